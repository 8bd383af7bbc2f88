// A small ClojureScript project, for the specs of the tools.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { COMPILED_ROUTES, lent } from './cljs-servers';
import { writeFiles } from './files';
import { connectedHarness, Harness } from './harness';
import { needs } from './optional-servers';
import { sharedEndpoint } from './servers';

const TOOLS_PROJECT = {
  'src/tools/price.cljs': `(ns tools.price
  "What things cost."
  (:require-macros [tools.price]))

(def ^:private secret {::amount 3 :gold-plated true})

(defn lookup
  "The price of one item."
  ([sku] (lookup secret sku))
  ([prices sku] (or (get prices sku) (throw (ex-info "no price" {:sku sku})))))

(defrecord Item [sku])
`,
  'src/tools/price.clj': `(ns tools.price)

(defmacro doubled
  "Twice a number, if there is one."
  [n]
  \`(let [n# ~n] (when n# (* 2 n#))))
`,
  'src/tools/cart.cljs': `(ns tools.cart
  (:require [clojure.string] [tools.price :as price]))

(defn total [skus]
  (reduce + (map price/lookup skus)))
`,
  'src/tools/dormant.cljs': '(ns tools.dormant)\n\n(defn wake-up [])\n',
};

/** Evaluates in the ClojureScript REPL, and gives the printed value. */
export function printed(harness, code) {
  return harness.evaluate(`│${code}`, undefined, 'printed.cljs');
}

/** Piggieback starts a runtime for each session, so the specs of a route share one. */
const sessions = new Map();

export function closeSessions() {
  const open = [...sessions.values()];
  sessions.clear();
  return Promise.all(open.map(async (session) => (await session).close()));
}

/**
 * A harness in a route's folder, which has the project. The compiler has compiled `tools.cart`.
 * Its `describe` calls `after(closeSessions)`, so that later specs have the runtime to themselves.
 */
export async function toolsHarness(route) {
  const { folder } = await route.server();
  if (!fs.existsSync(path.join(folder, 'src/tools'))) writeFiles(folder, TOOLS_PROJECT);
  if (!sessions.has(route)) sessions.set(route, route.open());
  const harness = new Harness({ folder });
  harness.app.connections.add(lent(await sessions.get(route)), { root: folder });
  assert.equal(await printed(harness, "(require 'tools.cart)"), 'nil');
  harness.notices.length = 0;
  return harness;
}

/** Describes some specs once for each way to a compiler. `connect()` gives a harness. */
export function onEachCompiler(title, specs) {
  for (const route of COMPILED_ROUTES) {
    describe(`${title} on ${route.name}`, function () {
      // The first spec waits while the compiler compiles what it requires.
      this.timeout(240_000);
      needs(...route.needs);
      before(route.start);
      // A JVM runs one Node REPL at a time, and other specs open their own.
      after(closeSessions);
      specs(() => toolsHarness(route), route.needs.includes('browser') ? 'browser' : 'node');
    });
  }
}

/** The same, and once more for nbb. */
export function onEachRuntime(title, specs) {
  describe(`${title} on nbb`, () =>
    specs(async () => connectedHarness(await sharedEndpoint('nbb')), 'nbb'));
  onEachCompiler(title, specs);
}
