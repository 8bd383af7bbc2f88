// Real shadow-cljs and Piggieback, each started once for all the specs that need it, and their runtimes.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { SourceMaps } from '../../lib/connection/cljs/source-maps';
import { openUpgraded } from '../../lib/connection/cljs/upgraded-session';
import { ShadowSession } from '../../lib/connection/shadow/session';
import { programOf } from '../../script/lib/optional-servers';
import { makeFolder, ROOT } from './files';
import { Harness } from './harness';
import { startClojure, startNrepl } from './optional-servers';
import { deadPort } from './stand-ins';
import { waitFor } from './wait';

/** Compiling cljs.core takes a minute, so what the compilers keep of it is kept between runs. */
const CACHE = path.join(ROOT, 'node_modules/.cache/sodalite-cljs');
const START_MS = 300_000;

const PRICES = `(ns shop.prices
  (:require [clojure.string :as str]))

(defn label [sku]
  (str/upper-case sku))

(defn price! [sku]
  (throw (ex-info "no price" {:sku sku})))
`;

/** The build `script` holds shop.script, `app` holds shop.page, both hold shop.prices, and none shop.extra. */
const FILES = {
  'src/shop/prices.cljc': PRICES,
  'src/shop/extra.cljs': '(ns shop.extra)\n\n(def rate 20)\n',
  'src/shop/script.cljs':
    '(ns shop.script (:require [shop.prices]))\n\n(defn main []\n  (js/setInterval (fn []) 60000))\n',
  'src/shop/page.cljs': '(ns shop.page (:require [shop.prices]))\n\n(defn init [])\n',
  'test/.keep': '',
  'public/index.html': '<!doctype html><title>shop</title><script src="/js/main.js"></script>',
};

function shadowConfig(http, page) {
  return `{:source-paths ["src" "test"]
 :http {:host "127.0.0.1" :port ${http}}
 :nrepl {:host "127.0.0.1" :port 0}
 :socket-repl false
 :dev-http {${page} {:root "public" :host "127.0.0.1"}}
 :builds {:script {:target :node-script :main shop.script/main :output-to "out/script.js"}
          :app {:target :browser :modules {:main {:init-fn shop.page/init}}}}}`;
}

async function withCache(name, folder, start) {
  const cache = path.join(CACHE, name);
  const options = { recursive: true, preserveTimestamps: true };
  const isCached = fs.existsSync(cache);
  if (isCached) fs.cpSync(cache, folder, options);
  const started = await start();
  if (isCached) return started;
  // Another process of the same run may be reading or writing the cache.
  const copy = `${cache}-${process.pid}`;
  fs.cpSync(folder, copy, options);
  if (fs.existsSync(cache)) fs.rmSync(copy, { recursive: true });
  else fs.renameSync(copy, cache);
  return started;
}

const runtimes = new Set();
after(() => Promise.all([...runtimes].map((runtime) => runtime.close())));

/** Starts a runtime, and waits until the server has it. */
async function startRuntime(shadow, build, command, args) {
  const watcher = await ShadowSession.open(shadow.address, new SourceMaps([]), undefined, 'none');
  const count = () => watcher.server.runtimes(build).length;
  const before = count();
  const NODE_PATH = [path.join(ROOT, 'node_modules'), process.env.NODE_PATH].join(path.delimiter);
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_PATH };
  const child = spawn(command, args, { cwd: shadow.folder, env, stdio: 'ignore' });
  const ended = once(child, 'exit');
  const runtime = {
    ended,
    async close() {
      runtimes.delete(runtime);
      child.kill('SIGKILL');
      await ended;
    },
  };
  runtimes.add(runtime);
  await waitFor(
    () => count() > before,
    () => `${build} got no runtime`,
    120_000,
  );
  await watcher.close();
  return runtime;
}

async function startShadow() {
  const [port, page] = [await deadPort(), await deadPort()];
  const folder = makeFolder({ ...FILES, 'shadow-cljs.edn': shadowConfig(port, page) });
  const args = ['-m', 'shadow.cljs.devtools.cli', 'watch', 'script', 'app'];
  const ready = /Build completed[^]*Build completed/;
  const server = await withCache('shadow', path.join(folder, '.shadow-cljs/builds'), () =>
    startClojure('shadow', args, { folder, ready }),
  );
  const read = (name) => fs.readFileSync(path.join(folder, '.shadow-cljs', name), 'utf8').trim();
  const shadow = Object.assign(server, {
    address: { host: '127.0.0.1', port, token: read('server.token') },
    nrepl: { host: '127.0.0.1', port: Number(read('nrepl.port')) },
    /** One more runtime of `script`, which is then its latest. It has `close` and `ended`. */
    openNode: () => startRuntime(shadow, 'script', process.execPath, ['out/script.js']),
    /** A runtime of `app`. The spec needs 'browser'. */
    openPage: () =>
      startRuntime(shadow, 'app', programOf('browser'), [
        ...['--headless', '--no-sandbox', '--disable-gpu', '--no-first-run', '--disable-sync'],
        ...['--disable-background-networking', '--disable-component-update'],
        ...['--remote-debugging-port=0', `--user-data-dir=${makeFolder()}`],
        `http://127.0.0.1:${page}/`,
      ]),
  });
  return Object.assign(shadow, { node: await shadow.openNode() });
}

const started = new Map();

function shared(name, start) {
  if (!started.has(name)) started.set(name, start());
  return started.get(name);
}

/** It watches `script`, which has a runtime, and `app`, which has none until `sharedPage` is called. */
export function sharedShadow() {
  return shared('shadow', startShadow);
}

export function sharedPage() {
  return shared('page', async () => (await sharedShadow()).openPage());
}

/** `piggieback` is release 0.7.0, and `piggieback-0.6` the one before. Its `form` starts a Node REPL. */
export function sharedPiggieback(name = 'piggieback') {
  return shared(name, async () => {
    const middleware = ['cider.piggieback/wrap-cljs-repl'];
    const server = await startNrepl(name, { middleware, files: FILES });
    const form = `(require 'cljs.repl.node)
      (cider.piggieback/cljs-repl (cljs.repl.node/repl-env :host "127.0.0.1" :port ${await deadPort()}))`;
    await withCache('node-repl', path.join(server.folder, '.cljs_node_repl'), async () =>
      (await upgradedSession(server, form)).close(),
    );
    return Object.assign(server, { form });
  });
}

/** Waits until the helper has loaded, or has failed to. */
export async function attached(session) {
  await session.evaluate({ code: 'nil', lane: 'aside' }, () => {});
  return session;
}

export async function upgradedSession({ nrepl, folder }, form) {
  const maps = new SourceMaps([folder]);
  return openUpgraded(nrepl, { form, maps, signal: new AbortController().signal, onOutput() {} });
}

/** The session, with a `close` that does nothing. */
export function lent(session) {
  const member = (key) => (key === 'close' ? async () => {} : session[key]);
  return new Proxy(session, {
    get: (_, key) => (typeof member(key) === 'function' ? member(key).bind(session) : member(key)),
  });
}

/**
 * Opens one session for all the specs of a `describe`, since that takes Piggieback several seconds.
 * The function that it gives lends the session, in its first namespace.
 */
export function sessionForAll(open) {
  let session;
  before(async function () {
    this.timeout(START_MS);
    session = await open();
  });
  after(() => session?.close());
  return async () => {
    await session.evaluate({ code: 'nil', namespace: 'user' }, () => {});
    return lent(session);
  };
}

const SELECT_SCRIPT = '(shadow.cljs.devtools.api/nrepl-select :script)';

async function overWebsocket(build) {
  const { address, folder } = await sharedShadow();
  return ShadowSession.open(address, new SourceMaps([folder]), undefined, build);
}

function route(name, protocol, needs, server, open, connect) {
  return {
    name,
    protocol,
    needs,
    server,
    /** For `before`. */
    async start() {
      this.timeout(START_MS);
      await server();
    },
    /** A session. */
    open: async () => attached(await open(await server())),
    /** A harness in the server's folder, connected to Clojure and to ClojureScript. */
    async harness() {
      const found = await server();
      const user = new Harness({ folder: found.folder });
      await user.ext.connect(found.nrepl);
      await connect(user, found);
      return user;
    },
  };
}

async function embed(user, build) {
  user.answers.push(build);
  await user.run('connect-embedded');
}

async function embedByForm(user, form) {
  user.editor.preferences.set('recipes', [{ name: 'cljs', 'cljs-repl': form }]);
  await user.ext.run_recipe('cljs');
}

/** Every way to compiled ClojureScript. A `describe` calls `needs(...route.needs)` and `before(route.start)`. */
export const COMPILED_ROUTES = [
  route(
    'shadow-cljs on Node',
    'shadow',
    ['shadow'],
    sharedShadow,
    () => overWebsocket('script'),
    (user) => embed(user, 'script'),
  ),
  route(
    'shadow-cljs in a browser',
    'shadow',
    ['shadow', 'browser'],
    () => sharedPage().then(sharedShadow),
    () => overWebsocket('app'),
    (user) => embed(user, 'app'),
  ),
  route(
    'shadow-cljs through nREPL',
    'shadow',
    ['shadow'],
    sharedShadow,
    (shadow) => upgradedSession(shadow, SELECT_SCRIPT),
    (user) => embedByForm(user, SELECT_SCRIPT),
  ),
  ...Object.entries({ piggieback: 'Piggieback 0.7', 'piggieback-0.6': 'Piggieback 0.6' }).map(
    ([id, name]) =>
      route(
        name,
        'nrepl',
        [id],
        () => sharedPiggieback(id),
        (server) => upgradedSession(server, server.form),
        (user, { form }) => embedByForm(user, form),
      ),
  ),
];
