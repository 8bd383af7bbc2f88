// Specifies where the loading of ClojureScript may be paused.

import assert from 'node:assert/strict';
import { piecesOf } from '../../lib/ext/sci/pieces';

/** Long enough for each form to be a piece of its own. */
const SPACE = `\n;${'-'.repeat(1000)}\n`;

describe('the pieces of a config file', () => {
  // Two spaces separate forms, and │ marks each place where a piece starts.
  for (const [what, marked] of [
    ['plain forms', '(def a 1)  │(println a)  │(defn f [])'],
    ['a discarded form', '(def a 1)  #_  (oops)  │(def b 2)'],
    ['promises inside functions', '(defn f [] (p/do 1))  │(editor/on :tap #(p/do %))  │(prn 1)'],
    ['new names after a timer', '(js/setTimeout f)  │(defn g [])  │(def h {:a 1})'],
    ['a declared name', '(declare f)  │(p/do (f))  (defn g [])  (defn f [])  │(defn h [])'],
    ['a change after a promise', '(.then x f)  (defn g [])  (reset! a 1)  │(defn h [])'],
    ['a new method', '(js/setTimeout f)  (defmethod f :a [])'],
    ['a function that starts a timer', '(defn- f [] (js/setTimeout g))  │(f)  (reset! a 1)'],
    ['an alias of promesa', "(require '[promesa.core :as go])  │(go/do 1)  (reset! a 1)"],
  ]) {
    it(`never let a callback see a half-loaded file: ${what}`, () => {
      const code = marked.replaceAll('│', '').replaceAll('  ', SPACE);
      const pieces = piecesOf(code).map(({ start, end }) => code.slice(start, end));
      assert.equal(pieces.join('│').replaceAll(SPACE, '  '), marked);
    });
  }
});
