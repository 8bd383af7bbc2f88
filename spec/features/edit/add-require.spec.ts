import assert from 'node:assert/strict';
import { connectedHarness, Harness } from '../../support/harness';
import { JVM_PROTOCOLS, sharedEndpoint } from '../../support/servers';

/** What the ns form has after its name, on one line. */
async function required(harness, code, file = 'src/a.clj', namespace = 'a') {
  harness.open(`(ns ${namespace})\n${code}`, file);
  await harness.run('add-require');
  const text = harness.document.source().text;
  return text.slice(`(ns ${namespace}`.length, text.lastIndexOf(')\n')).trim().replace(/\s+/g, ' ');
}

describe('add-require without a REPL', () => {
  const files = {
    'src/b.clj': '(ns b (:require [my.text :as str] [x.json :as json]) (:import java.sql.Date))',
    'src/c.clj': '(ns c (:require [y.json :as json]))',
    'src/d.cljc': '(ns d (:require [y.json :as json]))',
    'src/ui.cljs': '(ns ui (:require [my.dom :as dom]))',
    'src/shop/line_item.clj': '(ns shop.line-item)\n(defrecord Line [])\n(defn total [])',
    'target/e.clj': '(ns e (:require [built.set :as set]))',
  };

  for (const [code, expected, file] of [
    ['(│str/join [])', '(:require [my.text :as str])'],
    ['(set/uni│on)', '(:require [clojure.set :as set])'],
    ['│::line-item/sku', '(:require [shop.line-item :as line-item])'],
    ['(│total)', '(:require [shop.line-item :refer [total]])'],
    ['(│deftest x)', '(:require [clojure.test :refer [deftest]])'],
    ['(│some.lib/f)', '(:require [some.lib])'],
    ['(│Date. 1)', '(:import (java.sql Date))'],
    ['(fn [^│File f])', '(:import (java.io File))'],
    ['(│Line.)', '(:require [shop.line-item]) (:import (shop.line_item Line))'],
    ['(│str/join [])', '(:require [clojure.string :as str])', 'src/a.cljs'],
    ['(│dom/div)', '(:require [my.dom :as dom])', 'src/a.cljs'],
    ['(│gobj/get o)', '(:require [goog.object :as gobj])', 'src/a.cljs'],
    ['(│io/file "")', '(:require #?(:clj [clojure.java.io :as io]))', 'src/a.cljc'],
  ]) {
    it(`gives ${code} in ${file ?? 'a.clj'} ${expected}`, async () => {
      assert.equal(await required(new Harness({ files }), code, file), expected);
    });
  }

  it('asks when the project disagrees, with the commonest first, and keeps the cursor', async () => {
    const harness = new Harness({ files });
    assert.equal(await required(harness, '(json/│read)'), '');
    assert.deepEqual(
      harness.asked[0].choices.map(({ label }) => label),
      ['[y.json :as json]', '[x.json :as json]'],
    );
    harness.answers.push('[x');
    assert.equal(await required(harness, '(json/│read)'), '(:require [x.json :as json])');
    assert.deepEqual(harness.document.selection()[0], [2, 6]);
    await harness.run('add-require');
    assert.equal(harness.messages.at(-1), 'The ns form already supplies json/read.');
  });

  it('says why it adds nothing', async () => {
    const harness = new Harness();
    for (const code of ['(│nope/f)', '(│.length s)', '│:a/b'])
      assert.equal(await required(harness, code), '');
    harness.open('(│str/join)');
    await harness.run('add-require');
    assert.deepEqual(harness.messages, [
      'Nothing is known that would supply nope/f.',
      '.length needs no require or import.',
      ':a/b needs no require or import.',
      'This file has no ns form to add a require to.',
    ]);
  });
});

for (const protocol of JVM_PROTOCOLS) {
  describe(`add-require over ${protocol}`, () => {
    const connect = async (files) => connectedHarness(await sharedEndpoint(protocol), { files });
    const namespace = `requiring.${protocol}`;

    it('takes the namespace that has the var, or a class, and evaluates the form', async () => {
      const harness = await connect({ 'b.clj': '(ns b (:require [clojure.spec.alpha :as walk]))' });
      const add = (code) => required(harness, code, 'a.clj', namespace);
      assert.equal(await add('(│walk/stringify-keys {})'), '(:require [clojure.walk :as walk])');
      assert.equal(await add('(│BitSet.)'), '(:import (java.util BitSet))');
      const code = '[(walk/stringify-keys {:a 1}) (str (BitSet.))]';
      assert.equal((await harness.ext.evaluate(code, { namespace })).text, '[{"a" 1} "{}"]');
    });

    it('adds nothing that is built in, or that the REPL could not load', async () => {
      const harness = await connect();
      for (const code of ['(│map)', '(│String/valueOf 1)', '(│jdbc/execute! db)'])
        assert.equal(await required(harness, code, 'a.clj', namespace), '');
      assert.deepEqual(harness.messages, [
        'map needs no require or import.',
        'String/valueOf needs no require or import.',
        'jdbc/execute! may be from next.jdbc, which the REPL cannot find. Add Library loads a dependency.',
      ]);
    });
  });
}
