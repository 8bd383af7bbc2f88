// The JVM helper's functions start as stubs, and are compiled at their first call.

import assert from 'node:assert/strict';
import {
  runtimeForm,
  runtimeName,
  stubbedModules,
} from '../../lib/connection/helper/clojure-runtime';
import { modulePieces } from '../../lib/connection/helper/module-pieces';
import { allForms, itemsOf, operatorOf, textOf } from '../../lib/languages/clojure/form';
import { readForms } from '../../lib/languages/clojure/reader';
import { SourceText } from '../../lib/model/text';
import { evaluateRaw, startJvm } from '../support/servers';
import { connect } from '../support/sessions';
import { waitFor } from '../support/wait';

describe('a module of the JVM helper, cut into pieces', () => {
  it('has the forms, lines, requires and imports that the reader finds', () => {
    assert.ok(stubbedModules().has('evaluation'));
    for (const [file, source] of stubbedModules()) {
      const [header, ...forms] = readForms(source);
      const [requires, imports, ...pieces] = modulePieces(source);
      const clauses = itemsOf(header).filter(({ kind }) => kind === 'list');
      const words = (text) => text.match(/[^\s[\]]+/g) ?? [];
      const clause = (name) =>
        clauses
          .filter((form) => operatorOf(form, source) === name)
          .flatMap((form) => itemsOf(form).slice(1))
          .map((form) => words(textOf(form, source)));
      for (const form of clauses) assert.match(operatorOf(form, source), /^:(require|import)$/);
      assert.deepEqual(words(requires), clause(':require').flat(), file);
      assert.deepEqual(
        imports,
        clause(':import').flatMap(([folder, ...names]) => names.map((name) => `${folder}.${name}`)),
      );
      const text = new SourceText(source);
      // Such a string would lose its indentation.
      for (const [piece, , name] of pieces.filter((one) => one[2])) {
        const leaves = [...allForms(readForms(piece))].filter((form) => !form.children.length);
        assert.ok(!leaves.some((form) => /^#?"[^]*\n/.test(textOf(form, piece))), name);
      }
      assert.deepEqual(
        pieces.map(([piece, line]) => [line, readForms(piece).length]),
        forms
          .filter((form) => !textOf(form, source).includes('(set! *warn-on-reflection*'))
          .map(({ start }) => [text.pointAt(start)[0] + 1, 1]),
        file,
      );
    }
  });

  it('does not syntax-quote `fn` or `let` as a name, since stubs have their own', () => {
    for (const [file, source] of stubbedModules())
      assert.doesNotMatch(source, /`(fn|let)[\s)\]}]/, file);
  });

  it('makes a stub only of a function that its callers can be compiled without', () => {
    const stubOf = (form) => modulePieces(`(ns a)\n${form}`)[2].slice(2);
    assert.deepEqual(stubOf('(defn- f\n  "Has [x]."\n  ^String [x] x)'), ['f', 'String']);
    assert.deepEqual(stubOf('(defn f\n  ([] 1)\n  ([x] x))'), ['f', undefined]);
    for (const form of [
      '(def f (fn [x] x))',
      '(defmacro f [x] x)',
      '(defn ^:dynamic f [x] x)',
      '(defn f {:inline g} [x] x)',
      '(defn f [^long x] x)',
      '(defn f ^ints [x] x)',
      '(defn f\n  ([] 1)\n  (^String [x] x))',
    ])
      assert.deepEqual(stubOf(form), [], form);
  });
});

describe('a JVM that has compiled little of the helper', () => {
  let jvm;
  before(async () => (jvm = await startJvm()));
  after(() => jvm.stop());

  it('compiles it apart from the bindings and the interrupt of the code that needs it', async () => {
    const repl = await connect(jvm.nrepl);
    const code = `(binding [*read-eval* :unknown, *unchecked-math* :warn-on-boxed, *data-readers* nil]
                    (.interrupt (Thread/currentThread))
                    (println "first")
                    (Thread/interrupted))`;
    assert.equal(await repl.text(code), 'true');
    assert.deepEqual([repl.out, repl.err], ['first\n', '']);
  });

  it("does not count the compiler's time against a value's", async () => {
    const repl = await connect(jvm.socket);
    const evaluate = runtimeName('stubs/evaluate');
    await repl.value(`(alter-var-root #'${evaluate}
                        (fn [plain] (fn [namespace file piece]
                                      (when (= "ref-shape" (get piece 2)) (Thread/sleep 1200) (def slowed true))
                                      (plain namespace file piece))))`);
    assert.equal(await repl.text('[(doto (delay 1) deref)]'), '[#delay[:ready 1]]');
    assert.equal(await repl.text('slowed'), 'true');
  });

  it('loads a module without a lock that compiling needs', async () => {
    const repl = await connect(jvm.socket);
    // A second editor that connects meanwhile has the half-loaded namespace remembered.
    await repl.value(`(def locked (atom []))
      (add-watch @#'clojure.core/*loaded-libs* :locked
                 (fn [& _]
                   (swap! locked into (map str) (filterv #(Thread/holdsLock %) (all-ns)))
                   (${runtimeName('anchor/remember!')})))`);
    await repl.session.helper.call('output/listen', { editor: 'spec', wants: false });
    await repl.value("(remove-watch @#'clojure.core/*loaded-libs* :locked)");
    assert.equal(await repl.text('@locked'), '[]');
  });

  it('compiles for a caller that holds such a lock, and keeps its interrupt', async () => {
    const repl = await connect(jvm.socket);
    const code = `(locking (the-ns '${runtimeName('anchor')})
                    (.interrupt (Thread/currentThread))
                    [(${runtimeName('history/operator')} '(a b)) (Thread/interrupted)])`;
    assert.equal(await repl.text(code), '[a true]');
  });

  it('is not put back over a new copy that has begun to load', async () => {
    const own = await startJvm();
    const repl = await connect(own.nrepl);
    // The old copy compiles a stub, and so restores itself, after each module of the new one.
    await evaluateRaw(
      own.socket,
      `(let [old (filterv #(.startsWith (str %) "sodalite.") (all-ns))
             restore! @(resolve '${runtimeName('anchor/restore!')})]
         (def kept (fn [] (mapv str (filter (set old) (all-ns)))))
         (run! #(%) ${runtimeName('stubs/stubs')})
         (add-watch @#'clojure.core/*loaded-libs* :restore (fn [& _] (restore!)))
         (run! (comp remove-ns ns-name) old))`,
    );
    await repl.value('(tap> 1) (tap> 2)');
    await waitFor(() => repl.taps.at(-1)?.text === '2');
    assert.deepEqual([await repl.text('(user/kept)'), repl.taps.length], ['[]', 2]);
    await own.stop();
  });

  it('runs code once when it is put back just after nREPL found it missing', async () => {
    const own = await startJvm();
    const repl = await connect(own.nrepl);
    await evaluateRaw(
      own.socket,
      `(def runs (atom 0))
       (let [stub @#'${runtimeName('history/operator')}]
         (alter-var-root #'nrepl.misc/requiring-resolve
                         (fn [plain] (fn [& args] (or (apply plain args) (stub nil)))))
         (run! remove-ns (filter #(.startsWith (str %) "sodalite.") (map ns-name (all-ns)))))`,
    );
    assert.equal(await repl.text('(swap! user/runs inc)'), '1');
    assert.equal(await repl.text('@user/runs'), '1');
    await own.stop();
  });

  it("loads a module that needs no stubs, as Piggieback's does", async () => {
    const loading = `(${runtimeForm('load')} nil [["lone" "lone.clj" "(ns lone) (def n 7)"]])`;
    assert.equal(await evaluateRaw(jvm.socket, `${loading} lone/n`), 'nil\n7');
  });

  it('can compile every stub, callers first, without reflection', async () => {
    const repl = await connect(jvm.prepl);
    for (const module of ['ahead', 'output', 'nrepl'])
      await assert.rejects(repl.session.helper.call(`${module}/none`), /has no operation/);
    const compileAll = `(binding [*warn-on-reflection* true] (count (mapv #(%) (reverse ${runtimeName('stubs/stubs')}))))`;
    assert.ok(Number(await repl.text(compileAll)) > 200);
    assert.equal(repl.err, '');
  });
});
