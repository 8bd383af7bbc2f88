import assert from 'node:assert/strict';
import path from 'node:path';
import { connectedHarness } from '../../support/harness';
import { JVM_PROTOCOLS, startJvm } from '../../support/servers';
import { waitFor } from '../../support/wait';

const FILES = {
  'src/shop/db/core.cljc':
    '(ns shop.db.core)\n\n(defn fetch [id]\n  (throw (ex-info "no row" {:id id})))\n',
  'src/shop/api/core.clj':
    '(ns shop.api.core\n  (:require [shop.db.core :as db] [shop.web.core :as web]))\n(load "parts/deep/extra")\n(defn handle []\n  (web/wrap #(extra)))\n',
  'src/shop/web/core.clj': '(ns shop.web.core)\n(defn wrap [f] (f) nil)\n',
  'src/shop/api/parts/deep/extra.clj': "(in-ns 'shop.api.core)\n(defn extra [] (db/fetch 7) nil)\n",
  'src/shop/bad.clj': '(ns shop.bad)\n\n  (nope)\n',
};

describe('errors', () => {
  let jvm;
  before(async () => (jvm = await startJvm({ files: FILES })));
  after(() => jvm.stop());

  for (const protocol of JVM_PROTOCOLS) {
    describe(`over ${protocol}`, () => {
      let harness;
      beforeEach(
        async () => (harness = await connectedHarness(jvm[protocol], { folder: jvm.folder })),
      );

      async function failureOf(marked, command, name) {
        await harness.evaluate(marked, command, name);
        assert.equal(harness.result.state.type, 'failure', harness.resultText);
        return harness.result.state.failure;
      }

      async function placeOf(source) {
        const { path: file, entry, line } = await harness.result.host.locate(source);
        return `${entry ?? path.relative(jvm.folder, file)}:${line}`;
      }

      const own = ({ frames }) => frames.filter(({ origin }) => origin === 'project');
      const places = (failure) => Promise.all(own(failure).map(({ source }) => placeOf(source)));

      it('put the root cause first, each cause with its data', async () => {
        const { causes, phase } = await failureOf(
          '(throw (ex-info "outer" {:a 1} (ex-info "root" {:ids (range)})))│',
        );
        assert.deepEqual(
          [phase, ...causes.map(({ message }) => message)],
          ['execution', 'root', 'outer'],
        );
        await causes[0].data.get(':ids').fetchMore();
        assert.equal(causes[0].data.get(':ids').size, 200);
      });

      it('leave one frame of (/ 1 0) unfolded', async () => {
        assert.equal(
          await harness.evaluate('\n(/ 1 0)│'),
          'ArithmeticException: Divide by zero\n  at user (top level) (scratch.clj:2)',
        );
      });

      const POINTED = {
        'an unknown symbol': ['\n(inc\n  (nope│))', 'compile-syntax-check', 3, 3],
        'a bare unknown symbol': ['\n  nope│', 'compile-syntax-check', 2, 3],
        'a bad macro call': ['\n (let [a]│ a)', 'macro-syntax-check', 2, 2],
        'a bad token': ['\n[1\n 2x]│', 'read-source', 3, 4],
        'an unclosed form': ['(a)\n (inc│ [1)', 'read-source', 2, 7],
      };
      for (const [name, [code, ...expected]] of Object.entries(POINTED)) {
        it(`point at the line and column of ${name}`, async () => {
          const { phase, source } = await failureOf(code);
          assert.deepEqual(
            [phase, source.line, source.column, source.file],
            [...expected, harness.document.path],
          );
        });
      }

      it('point at the line of a bad token that ends its line, or the code', async () => {
        for (const [code, command] of [
          ['\n2x│', undefined],
          ['\n[2x\n 1]│', undefined],
          ['│(ns tokens)\n2x\n\n', 'load-file'],
          ['│\n2x\n\n', 'load-file'],
        ])
          assert.equal((await failureOf(code, command)).source.line, 2, code);
      });

      it('point into a required file that does not compile, and into a loaded one', async () => {
        assert.equal(
          await placeOf((await failureOf("(require 'shop.bad :reload)│")).source),
          'src/shop/bad.clj:3',
        );
        assert.equal(
          await placeOf((await failureOf('│(ns loaded)\n\n(nope)', 'load-file')).source),
          'scratch.clj:3',
        );
        assert.deepEqual(await places(await failureOf('│(ns loaded)\n\n(/ 1 0)', 'load-file')), [
          'scratch.clj:3',
        ]);
      });

      it('link twin file names, .cljc files and files brought in by load', async () => {
        const failure = await failureOf(
          "(do (require 'shop.api.core) ((resolve 'shop.api.core/handle)))│",
        );
        assert.deepEqual(await places(failure), [
          'src/shop/db/core.cljc:4',
          'src/shop/api/parts/deep/extra.clj:2',
          'src/shop/api/core.clj:5',
          'src/shop/web/core.clj:2',
          'src/shop/api/core.clj:5',
          'scratch.clj:1',
        ]);
      });

      it('link functions that were defined from the editor, under demunged names', async () => {
        const name = `notes/"odd" name/${protocol}.clj`;
        await harness.evaluate(
          `(ns my-shop.cart)${'\n'.repeat(39)}(defn ->valid?! [] (mapv (fn [x] (/ x 0)) [1]))│`,
          undefined,
          name,
        );
        const failure = await failureOf('(my-shop.cart/->valid?!)│');
        assert.match(own(failure)[0].name, /^my-shop.cart\/->valid\?!\/fn--\d+$/);
        assert.deepEqual(await places(failure), [`${name}:40`, `${name}:40`, 'scratch.clj:1']);
      });

      it('give no link for a function that has no file', async () => {
        await harness.ext.evaluate('(defn nowhere [] (/ 1 0))', { namespace: 'user' });
        const [frame] = own(await failureOf('(nowhere)│'));
        assert.deepEqual([frame.name, frame.source], ['user/nowhere', undefined]);
      });

      it('keep their message beside a hint, which knows the namespace of a loaded file too', async () => {
        assert.match(
          await harness.evaluate('(1 2)│'),
          /^ClassCastException: .*IFn.*\n {2}A number was called as a function\./,
        );
        const { hint } = await failureOf('│(ns hinted)\n(def total 1)\n(inc totla)', 'load-file');
        assert.equal(hint, 'Did you mean total?');
        // The names of this namespace say nothing about those of a required file.
        assert.equal((await failureOf("(require 'shop.bad :reload)│")).hint, undefined);
      });

      it('may have frames with no file name at all', async () => {
        assert.equal(
          (await failureOf('((load-string "(fn [] (/ 1 0))"))│')).causes[0].message,
          'Divide by zero',
        );
      });

      it('open a frame inside a jar', async () => {
        const { frames } = await failureOf('(clojure.string/upper-case nil)│');
        const { origin, source, line } = frames.find(
          ({ name }) => name === 'clojure.string/upper-case',
        );
        assert.equal(origin, 'library');
        harness.result.host.open(source);
        await waitFor(() => harness.document.path.endsWith('.jar!/clojure/string.clj'));
        assert.equal(harness.document.selection()[0][0], line - 1);
        assert.match(harness.document.source().line(line - 1), /toUpperCase/);
      });

      it('take a Windows path as text', async () => {
        const request = {
          code: '(defn windows [] (/ 1 0)) (windows)',
          file: 'D:\\new\\util.clj',
          isFile: true,
        };
        let failure;
        await harness.app.connections
          .current()
          .session.evaluate(request, (reply) => ({ failure } = reply));
        assert.deepEqual(
          [own(failure)[0].fileName, own(failure)[0].source.file],
          ['util.clj', 'D:\\new\\util.clj'],
        );
      });

      it('collapse a recursion', async () => {
        const failure = await failureOf('(do (defn down [n] (inc (down n))) (down 1))│');
        assert.ok(failure.frames.length < 10 && own(failure).some(({ repeats }) => repeats > 100));
      });

      it('mark the lines of the trace in open editors, until the result goes', async () => {
        const rows = (document) => document.marks().map(({ range }) => range[0][0]);
        const { workspace } = harness.editor;
        const early = await workspace.open({
          path: path.join(jvm.folder, 'src/shop/db/core.cljc'),
        });
        await failureOf("(do (require 'shop.api.core) ((resolve 'shop.api.core/handle)))│");
        const origin = harness.document;
        await waitFor(() => rows(early).length > 0);
        const late = await workspace.open({ path: path.join(jvm.folder, 'src/shop/web/core.clj') });
        assert.deepEqual([rows(early), rows(late)], [[3], [1]]);
        origin.clearResults();
        assert.deepEqual([rows(early), rows(late), rows(origin)], [[], [], []]);
      });

      it('can be shown again with get-last-exception, which leaves *1 alone', async () => {
        assert.equal(
          await harness.evaluate('│', 'get-last-exception'),
          'There has been no exception.',
        );
        await harness.evaluate(':kept│');
        await failureOf('(throw (ex-info "again" {}))│');
        assert.equal((await failureOf('│', 'get-last-exception')).causes[0].message, 'again');
        assert.equal(await harness.evaluate('*1│'), ':kept');
      });

      const PRINTERS = {
        printStackTrace: '(.printStackTrace e (java.io.PrintWriter. *out* true))',
        pst: '(clojure.repl/pst e)',
        'clojure.stacktrace': '(clojure.stacktrace/print-stack-trace e)',
        prn: '(prn e)',
      };
      for (const [name, printer] of Object.entries(PRINTERS)) {
        it(`link the frames that ${name} prints`, async () => {
          await harness.ext.evaluate("(require 'shop.api.core 'clojure.repl 'clojure.stacktrace)");
          await harness.evaluate(`(try (shop.api.core/handle) (catch Exception e ${printer}))│`);
          const frames = harness.consoleText.split('\n').flatMap(harness.result.host.printedFrames);
          const found = await Promise.all(frames.slice(0, 8).map(({ source }) => placeOf(source)));
          for (const place of [
            'src/shop/db/core.cljc:4',
            'src/shop/api/parts/deep/extra.clj:2',
            'src/shop/web/core.clj:2',
          ])
            assert.ok(found.includes(place), `${place} in ${found}`);
        });
      }

      it("link the place in clojure.test's report", async () => {
        const name = `test/${protocol}_test.clj`;
        await harness.evaluate(
          `│(ns ${protocol}-test (:require [clojure.test :as t]))\n(t/deftest a\n  (t/is (= 1 2)))\n(a)`,
          'load-file',
          name,
        );
        const [{ source }] = harness.consoleText
          .split('\n')
          .flatMap(harness.result.host.printedFrames);
        assert.equal(await placeOf(source), `${name}:3`);
      });

      describe('of clojure.spec', () => {
        const problems = (list) =>
          list.map(({ context, mark, expectations }) => {
            const marked = `${context.slice(0, mark.start)}«${context.slice(mark.start, mark.end)}»${context.slice(mark.end)}`;
            return [
              marked,
              ...expectations.map(({ lead, items }) => `${lead} ${items.join(', ')}`.trim()),
            ].join(' | ');
          });
        beforeEach(() =>
          harness.ext.evaluate(
            "(require '[clojure.spec.alpha :as s] '[clojure.spec.test.alpha :as stest]) (s/def ::age pos-int?)",
          ),
        );

        it('explain explain-data', async () => {
          await harness.evaluate(
            '(s/explain-data (s/coll-of (s/keys :req-un [::age ::name ::id])) [{:age -1}])│',
          );
          assert.deepEqual(problems(harness.result.state.value.specProblems), [
            '[{:age «-1»}] | should satisfy pos-int?',
            '[«{:age -1}»] | should contain the keys :name, :id',
          ]);
        });

        it('explain an instrumented call', async () => {
          await harness.ext.evaluate(
            '(defn grow [name age] age) (s/fdef grow :args (s/cat :name string? :age ::age)) (stest/instrument `grow)',
          );
          assert.deepEqual(problems((await failureOf('(grow "kit" :old)│')).specProblems), [
            '(grow "kit" «:old») | should satisfy pos-int?',
          ]);
        });

        it('explain a bad let and a bad ns', async () => {
          assert.deepEqual(problems((await failureOf('(let [a 1 2 b]│ a)')).specProblems), [
            '(let [a 1 «2» b] a) | should satisfy one of simple-symbol?, vector?, map?',
          ]);
          assert.match(
            problems((await failureOf('(ns bad (:require [a :as])│)')).specProblems)[0],
            /^\(ns bad .*«.*\[a :as\].*».*\| (should|is extra)/,
          );
        });
      });
    });
  }
});
