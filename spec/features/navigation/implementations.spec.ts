import assert from 'node:assert/strict';
import { connectedHarness } from '../../support/harness';
import { JVM_PROTOCOLS, sharedEndpoint } from '../../support/servers';
import { visit, whereabouts } from '../../support/tooling';

const shapes = (prefix) => `(ns ${prefix}.shapes (:require [clojure.spec.alpha :as s]))
(s/def :geometry/side pos?)
(defprotocol Shape
  (area [shape])
  (edges [shape]))
(defprotocol Unused (unused [_]))
(defmulti draw :kind)
(defmulti erase :kind)
(defrecord Square [side]
  Object (toString [_] "square")
  Shape
  (area [_] (* side side))
  (edges [_] 4))
(defmethod draw ::square [_])
(comment (defmethod draw :never [_]))
`;

const more = (prefix) => `(ns ${prefix}.more (:require [${prefix}.shapes :as sh :refer [draw]]))
(extend-protocol sh/Shape
  nil
  (area [_] 0)
  String
  (area ([s] (count s)))
  (edges [_] 1))
(extend-type Long sh/Shape (area [n] n))
(defmethod draw [:circle String] [_])
(defmethod sh/erase (keyword "all") [_])
(defmacro drawn [kind] \`(defmethod draw ~kind [_#]))
(drawn :line)
(comment sh/Shape sh/edges sh/Unused sh/erase :geometry/side inc)
`;

for (const protocol of JVM_PROTOCOLS) {
  describe(`implementations over ${protocol}`, () => {
    async function loaded() {
      const prefix = `implementing.${protocol}`;
      const files = { 'shapes.clj': shapes(prefix), 'more.clj': more(prefix) };
      const harness = await connectedHarness(await sharedEndpoint(protocol), { files });
      // A multimethod keeps the methods of an earlier load, whose folder was another.
      await harness.ext.evaluate(`(run! remove-ns '[${prefix}.shapes ${prefix}.more])`);
      for (const file of Object.keys(files)) {
        await visit(harness, file);
        await harness.run('load-file');
        assert.equal(harness.result.state.type, 'value', harness.resultText);
      }
      return harness;
    }

    async function listed(harness, text, choice = undefined) {
      await visit(harness, 'more.clj', text);
      harness.answers.push(choice);
      await harness.run('go-to-implementation');
      return harness.asked.at(-1).choices.map(({ label, detail }) => `${label} ${detail}`);
    }

    it('lists those of a protocol, of one method and of a multimethod', async () => {
      const harness = await loaded();
      assert.deepEqual(await listed(harness, 'sh/Shape'), [
        'nil more.clj:3',
        'String more.clj:5',
        'Long more.clj:8',
        'Square shapes.clj:9',
      ]);
      assert.deepEqual(await listed(harness, 'draw]'), [
        '[:circle String] more.clj:9',
        '::square shapes.clj:14',
        ':line more.clj',
      ]);
      assert.deepEqual(await listed(harness, 'sh/edges', 'Square'), [
        'String more.clj:7',
        'Square shapes.clj:13',
      ]);
      assert.equal(whereabouts(harness), 'shapes.clj: (edges [_] 4))');
      await harness.run('go-back');
      assert.match(whereabouts(harness), /^more.clj: sh\/edges/);
    });

    it('goes straight to a single one, and says when there is none', async () => {
      const harness = await loaded();
      for (const text of ['sh/Unused', 'inc)', 'sh/erase :geo']) {
        harness.moveTo(text);
        await harness.run('go-to-implementation');
      }
      assert.deepEqual(harness.messages, [
        'Nothing that is loaded implements sh/Unused.',
        'inc is not a loaded protocol, protocol method or multimethod.',
      ]);
      assert.deepEqual(harness.asked, []);
      assert.equal(whereabouts(harness), 'more.clj: (defmethod sh/erase (keyword "all") [_])');
    });

    it("goes to a method's own line, and to a spec outside its keyword's namespace", async () => {
      const harness = await loaded();
      for (const [text, expected] of [
        ['sh/edges', 'shapes.clj: (edges [shape]))'],
        [':geometry/side', 'shapes.clj: (s/def :geometry/side pos?)'],
      ]) {
        await visit(harness, 'more.clj', text);
        await harness.run('go-to-var-definition');
        assert.equal(whereabouts(harness), expected);
      }
      harness.open('(ns unloaded)\n(s/def ::a int?)\n(defprotocol P\n (f [_]))\n(f │::a)');
      await harness.run('go-to-var-definition');
      assert.equal(whereabouts(harness), 'scratch.clj: (s/def ::a int?)');
      harness.moveTo('f ::a)');
      await harness.run('go-to-var-definition');
      assert.equal(whereabouts(harness), 'scratch.clj: (f [_]))');
    });
  });
}
