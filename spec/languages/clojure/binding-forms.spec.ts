// Checks that locals, watch points and code layout agree on Clojure's binding forms.

import assert from 'node:assert/strict';
import { bindsPairs } from '../../../lib/languages/clojure/binding-forms';
import { layOut } from '../../../lib/languages/clojure/tooling/layout';
import { localsAt } from '../../../lib/languages/clojure/tooling/locals';
import { watching } from '../../../lib/languages/clojure/watching';
import { SourceText } from '../../../lib/model/text';
import { withoutCursor } from '../../support/files';

const MAKE_LOCALS = `let let* p/let loop loop* go-loop a/go-loop for doseq dotimes if-let when-let
  if-some when-some when-first with-open with-local-vars`.split(/\s+/);
const REBIND_VARS = ['binding', 'with-redefs'];

function at(marked) {
  const { text, offset } = withoutCursor(marked);
  return [new SourceText(text), offset];
}

function locals(marked) {
  return localsAt(...at(marked)).map(({ name }) => name);
}

describe('a binding form', () => {
  for (const operator of [...MAKE_LOCALS, ...REBIND_VARS]) {
    describe(operator, () => {
      const makesLocals = MAKE_LOCALS.includes(operator);

      it(makesLocals ? 'makes a local' : 'makes no local', () =>
        assert.deepEqual(locals(`(${operator} [a 1] │)`), makesLocals ? ['a'] : []),
      );

      it('cannot be watched on its binding vector', () =>
        assert.throws(
          () => watching.siteAt(...at(`(defn f [] (${operator} [│a 1] a))`)),
          /it names locals/,
        ));

      it('is laid out with one pair on each line', () => {
        const [first, second] = ['a', 'b'].map((name) => `${name} ${name.repeat(40)}`);
        const lines = layOut(`(${operator} [${first} ${second}] a)`).split('\n');
        assert.deepEqual(
          lines.map((line) => line.trim()),
          [`(${operator} [${first}`, `${second}]`, 'a)'],
        );
      });
    });
  }

  it('has no pairs when it is a letfn, or only starts like a binding form', () =>
    assert.deepEqual(['letfn', 'format', 'letter', ''].filter(bindsPairs), []));

  for (const marked of ['(definline f [│a] a)', '(specify! (make) P (m [│a] a))']) {
    it(`has parameters, which are locals and cannot be watched, in ${marked}`, () => {
      assert.deepEqual(locals(marked.replace('│a] a', 'a] │a')), ['a']);
      assert.throws(() => watching.siteAt(...at(marked)), /it names locals/);
    });
  }
});

describe("the locals of libraries' forms and of reader conditionals", () => {
  for (const [marked, expected] of [
    ['(GET "/u/:name" [name] (str name│))', 'name'],
    ['(c/POST ["/u/:id" :id #"\\d+"] [id :<< as-int & more :as request] │)', 'id more request'],
    ['(context "/u" {{:keys [id]} :params} (ANY "/" request │))', 'id request'],
    ['(GET "/u/│" [name] name)', ''],
    ['(match [x y] [_ a] 1 [b (c :guard even?)] │ :else 2)', 'b c'],
    ["(m/match x {:k v 'quoted 'w} │)", 'v'],
    ['(match [x] [([1 & more] :seq)] 1 [(([a] :seq) :as all)] (f │))', 'a all'],
    ['(match x a 1 :else │)', ''],
    ['(defn f [a #?(:clj b :cljs c)] │)', 'a b c'],
    ['(defn f [a #?(:clj b :cljs c)] #?(:cljs (g │)))', 'a c'],
    ['(defn f #?(:clj [^long a] :cljs [b]) │)', 'a b'],
    ['(defn f #?@(:clj [([a] 1) ([a b] │)]))', 'a b'],
    ['(let [a #?(:clj 1 :cljs 2) #?@(:default [b 2])] │)', 'a b'],
    ['(#?(:clj let :cljs p/let) [a 1] │)', 'a'],
    ['(try 1 (catch #?(:clj Exception :cljs :default) e │))', 'e'],
  ]) {
    it(`are ${expected || 'none'} in ${marked}`, () => {
      assert.equal(locals(marked).sort().join(' '), expected);
    });
  }

  it('do not include a local that a pattern only compares with', () => {
    const found = localsAt(...at('(let [a 1] (match x a │))'));
    assert.deepEqual(
      found.map(({ start }) => start),
      [6],
    );
  });
});
