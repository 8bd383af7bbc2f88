// Specifies what Clojure's tooling learns from source text alone.

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { callAt, parameterFor, receiverAt } from '../../../../lib/languages/clojure/tooling/calls';
import { declaredAt } from '../../../../lib/languages/clojure/tooling/declared';
import { definitionsIn } from '../../../../lib/languages/clojure/tooling/definitions';
import { layOut } from '../../../../lib/languages/clojure/tooling/layout';
import { localsAt } from '../../../../lib/languages/clojure/tooling/locals';
import { nameAt, prefixAt } from '../../../../lib/languages/clojure/tooling/places';
import { SourceText } from '../../../../lib/model/text';
import { withoutCursor } from '../../../support/files';

function at(marked) {
  const { text, offset } = withoutCursor(marked);
  return [new SourceText(text), offset];
}

function table(title, read, cases) {
  describe(title, () => {
    for (const [marked, expected] of cases)
      it(`in ${marked.replaceAll('\n', ' ')}`, () => assert.deepEqual(read(marked), expected));
  });
}

table(
  'the locals in scope',
  (marked) =>
    localsAt(...at(marked))
      .map(({ name }) => name)
      .sort()
      .join(' '),
  [
    ['(let [a 1 b (f │) c 3])', 'a'],
    ['(let [a │', ''],
    ['(let [a 1] (let [b 2]) │)', 'a'],
    ['(let [a 1])│', ''],
    ['(let [[a [b] & c :as d] x] │)', 'a b c d'],
    [
      '(let [{:keys [a n/b :c] :n/keys [d] :strs [e] {f :f} :g :or {a z} :as h} x] │)',
      'a b c d e f h',
    ],
    ['(let [#:n{:keys [a]} x ^String b y #_#_c 1] │)', 'a b'],
    ['(if-let [a 1] a │)', ''],
    ['(for [a as :let [b 1] :when c d ds] │)', 'a b d'],
    ['(p/let [a 1] │)', 'a'],
    ['(defn f "Doc." {:m 1} [a & {:keys [b]}] │)', 'a b'],
    ['(defn f ([a] 1) ([b c] │))', 'b c'],
    ['(s/defn f :- [s/Int] [a :- s/Int] │)', 'a'],
    ['(defmethod f [:x :y] [a] │)', 'a'],
    ['(fn self [a] #(│))', '% %& %1 %2 %3 a self'],
    ['(letfn [(f [a] 1) (g [b] │)])', 'b f g'],
    ['(defrecord R [a] P (m [this b] │) (n [c]))', 'a b this'],
    ['(try 1 (catch Exception e │))', 'e'],
    ['(as-> 1 x (inc │))', 'x'],
    ['(defn f [a]\n  (let [b 1]\n    (g │\n(defn other [c])', 'a b'],
  ],
);

table('the prefix to complete', (marked) => prefixAt(...at(marked)), [
  ['(str/jo│in)', 'str/jo'],
  ["@#'a.b/c?│", 'a.b/c?'],
  ['(f ::a│(g))', '::a'],
  ['(f │)', ''],
  ['"a ma│"', undefined],
  ['(f ; ma│\n)', undefined],
  ['(f ";" ma│)', 'ma'],
  ['12│', undefined],
]);

table(
  'the parameter at the cursor',
  (marked) => {
    const call = callAt(...at(marked));
    return ['[a]', '[a {:keys [b]}]', '[a b c & more]']
      .map((text) => {
        const span = parameterFor(text, call);
        return span ? text.slice(span.start, span.end) : '-';
      })
      .join(' ');
  },
  [
    ['(f│)', '- - -'],
    ['(f │)', 'a a a'],
    ['(f x│ y)', '- a a'],
    ['(f x [1 │2])', '- {:keys [b]} b'],
    ['(f x #_y (g) │', '- - c'],
    ['(f 1 2 3 4 │5)', '- - more'],
    ['(-> x (f │))', '- {:keys [b]} b'],
    ['(-> (f │) g)', 'a a a'],
    ['(->> x (f │))', '- a a'],
    ['(some->> x (f y │))', '- - b'],
    ['(cond-> x (f │) (g))', 'a a a'],
    ['(cond-> x t (f │))', '- {:keys [b]} b'],
    ['(-> x (cond-> t (f │)))', '- {:keys [b]} b'],
    ['(doto x (f y │))', '- - c'],
    ['(-> x (g (f │)))', 'a a a'],
    ['(-> x f│)', 'a a a'],
  ],
);

describe("a macro's grammar", () => {
  it('is marked only up to its first optional part', () => {
    const mark = (marked) => parameterFor('[name doc? [params*] body]', callAt(...at(marked)));
    assert.deepEqual([mark('(defn f│)'), mark('(defn f [] │)')], [{ start: 1, end: 5 }, undefined]);
  });
});

table('the receiver of a member', (marked) => receiverAt(...at(marked)), [
  ['(.a│ ^File x)', { class: 'File' }],
  ['(fn [^File x] (let [y x] (.a│ y)))', { class: 'File' }],
  ['(doto (new File "a") (.b) (.a│))', { class: 'File' }],
  ['(-> (File. "a") (.b) (.a│))', undefined],
  ['(doseq [c "text"] (.a│ c))', undefined],
  ['(.a│ pool)', { var: 'pool' }],
]);

describe('what an ns form declares', () => {
  it('includes prefix lists, renames and reader conditionals', () => {
    const [source, offset] = at(`(ns ^:x a "Doc."
      (:require [b :as bb :refer [c d] :rename {d e}] (f [g :as gg] h) ["npm" :as npm] [i :refer :all]
                #?(:clj [j :as-alias jj]) #?@(:cljs [[k :as kk]]) #_[l :as ll])
      (:use m [n :only [o]])
      (:import p.Q [r S T]))│`);
    assert.deepEqual(declaredAt({ source, offset, namespace: 'a' }), {
      namespace: 'a',
      aliases: [
        ['bb', 'b'],
        ['gg', 'f.g'],
        ['jj', 'j'],
        ['kk', 'k'],
      ],
      refers: [
        ['c', 'b', 'c'],
        ['e', 'b', 'd'],
        ['o', 'n', 'o'],
      ],
      uses: ['i', 'm'],
      imports: ['p.Q', 'r.S', 'r.T'],
      excludes: [],
    });
  });

  it('gives a name the meaning that it has on the platform', () => {
    const [source, offset] = at(`(ns a
      (:refer-clojure :exclude [map #?(:cljs uuid)])
      (:require #?(:cljs [cljs.reader :as edn] :clj [clojure.edn :as edn])
                [b :refer [f] :refer-macros [m]]))│`);
    const on = (platform) => declaredAt({ source, offset }, platform);
    assert.deepEqual(on('clj').aliases, [['edn', 'clojure.edn']]);
    assert.deepEqual(on('cljs').aliases, [['edn', 'cljs.reader']]);
    assert.deepEqual([on('clj').excludes, on('cljs').excludes], [['map'], ['map', 'uuid']]);
    assert.deepEqual(
      on('cljs').refers.map(([local]) => local),
      ['f', 'm'],
    );
  });
});

describe('laying out printed code', () => {
  it('pairs bindings, indents bodies and aligns arguments', () => {
    const [a, b] = ['a'.repeat(34), 'b'.repeat(34)];
    assert.equal(
      layOut(`(let* [x ${a} y ${b}] (if x (call ${a} ${b}) {:k ${a} :l ${b}}))`),
      [
        `(let* [x ${a}`,
        `       y ${b}]`,
        '  (if x',
        `    (call ${a} ${b})`,
        `    {:k ${a}`,
        `     :l ${b}}))`,
      ].join('\n'),
    );
  });
});

describe('any text', () => {
  const pieces = [
    ...'()[]{} \n"\'^#;',
    'let ',
    'fn ',
    'defn ',
    '-> ',
    'a ',
    '.m ',
    ':keys ',
    '#_',
    '#?@',
    'ns ',
    ':require ',
    'x'.repeat(50),
  ];
  const texts = fc
    .array(fc.constantFrom(...pieces), { maxLength: 40 })
    .map((some) => some.join(''));

  it('can be asked about at any offset', () => {
    const property = fc.property(texts, fc.nat(), (text, number) => {
      const [source, offset] = [new SourceText(text), number % (text.length + 1)];
      for (const ask of [localsAt, callAt, receiverAt, nameAt, definitionsIn]) ask(source, offset);
      declaredAt({ source, offset });
      assert.ok(text.slice(0, offset).endsWith(prefixAt(source, offset) ?? ''));
    });
    fc.assert(property, { seed: 5, numRuns: 2000 });
  });

  it('can be asked about at any depth', () => {
    const [source, offset] = at(`${'(-> (let [a '.repeat(20_000)}(.m│`);
    assert.equal(callAt(source, offset).argument, -1);
    assert.equal(receiverAt(source, offset), undefined);
    assert.deepEqual(localsAt(source, offset), []);
  });
});
