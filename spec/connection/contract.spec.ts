// The contract that every session keeps, run against each kind in session-kinds.ts.

import assert from 'node:assert/strict';
import { openSession } from '../../lib/connection/open-session';
import { makeFolder } from '../support/files';
import { needs } from '../support/optional-servers';
import { evaluateRaw, startJvm } from '../support/servers';
import { connect, record } from '../support/sessions';
import { byteByByte, proxy } from '../support/stand-ins';
import { waitFor } from '../support/wait';
import { SESSION_KINDS } from './session-kinds';

const CAPABILITIES = [
  'paging',
  'interrupt',
  'input',
  'taps',
  'tools',
  'watch',
  'debug',
  'tracing',
  'load-in-namespace',
  'compiler',
  'upgrade',
];

/** Defines a case only when it applies to the kind. */
const itIf = (applies) => (applies ? it : () => {});

for (const kind of SESSION_KINDS) {
  const { samples } = kind;
  /** Keeps apart the namespaces of kinds that share a server. */
  const id = kind.name.toLowerCase().replace(/\W/g, '-');
  const keeps = (...parts) => parts.every((part) => !kind.gaps?.[part]);
  const can = (capability) => kind.capabilities.includes(capability) && keeps(capability);

  describe(`a session on ${kind.name}`, () => {
    needs(...(kind.needs ?? []));
    let repl;
    if (kind.start) before(kind.start);
    const open = kind.prepare?.() ?? kind.open;
    beforeEach(async () => {
      repl = record(await (open?.() ?? openSession(await kind.endpoint())));
    });

    it('detects the protocol and the runtime', () => {
      const { protocol, dialect, runtime } = repl.session.info;
      assert.equal(protocol, kind.info.protocol);
      assert.equal(dialect, kind.info.dialect);
      assert.match(runtime, kind.info.runtime);
      // The next runtime of a shadow-cljs build may take the helper, even if this one did not.
      const hasHelper = kind.hasHelper ?? (can('paging') || can('tools') || protocol === 'shadow');
      assert.equal(repl.session.helper !== undefined, hasHelper);
    });

    it('declares its capabilities', () => {
      const declared = CAPABILITIES.filter((capability) => repl.session.can(capability));
      assert.deepEqual(declared.sort(), [...kind.capabilities].sort());
    });

    it('gives values, also of text that is not ASCII', async () => {
      const [code, printed] = samples.collection;
      assert.equal(await repl.text(code), printed);
      assert.equal((await repl.value(samples.string('żółw🐢'))).content, 'żółw🐢');
    });

    it('reports a failure, and goes on', async () => {
      const { causes } = await repl.failure(samples.raise('no price'));
      assert.match(causes[0].message, /no price/);
      assert.equal(await repl.text(samples.increment(9)), '10');
    });

    itIf(keeps('unreadable code'))('reports code that cannot be read, and goes on', async () => {
      await repl.failure(samples.unbalanced);
      assert.equal(await repl.text(samples.increment(9)), '10');
    });

    itIf(keeps('last value'))("keeps the last value of the user's lane", async () => {
      await repl.value(samples.increment(20));
      assert.equal(await repl.text(samples.lastValue), '21');
    });

    it('evaluates on the aside lane', async () => {
      assert.equal(await repl.text(samples.increment(1), { lane: 'aside' }), '2');
    });

    it('runs evaluations in the order in which they were sent', async () => {
      const codes = [samples.defineList, samples.append(1), samples.append(2)];
      const runs = codes.map((code) => repl.text(code));
      assert.ok(repl.session.busy);
      assert.equal((await Promise.all(runs)).at(-1), samples.listOfTwo);
      assert.equal(repl.session.busy, false);
      assert.equal(await repl.session.interrupt(), 'idle');
    });

    itIf(keeps('output'))('keeps output apart from values', async () => {
      const code = samples.inOrder(samples.printLine('żółw🐢'), samples.increment(1));
      assert.equal(await repl.text(code), '2');
      assert.equal(repl.out, 'żółw🐢\n');
    });

    itIf(keeps('output', 'late output'))(
      'passes on output that comes after the evaluation is done',
      async () => {
        await repl.value(samples.printWhenReleased);
        assert.equal(repl.out, '');
        await repl.value(samples.release);
        await waitFor(() => repl.out === 'late\n');
      },
    );

    itIf(keeps('output'))('delivers a burst of output whole and in order', async () => {
      await repl.value(samples.printNumbers(20000));
      assert.equal(repl.out, Array.from({ length: 20000 }, (_, line) => `${line}\n`).join(''));
    });

    itIf(kind.endpoint && keeps('second client'))(
      'takes replies that arrive a byte at a time',
      async () => {
        const slow = await proxy(await kind.endpoint(), byteByByte);
        const through = await connect(slow.endpoint);
        assert.equal(
          await through.text(samples.inOrder(samples.printLine('żółw🐢'), samples.string('🐢é'))),
          '"🐢é"',
        );
        assert.equal(through.out, 'żółw🐢\n');
        await through.session.close();
        await slow.stop();
      },
    );

    itIf(keeps('closing'))(
      'ends pending evaluations when it is closed, and says so once',
      async () => {
        const pending = [repl.text(samples.waitForEver), repl.text('1')];
        await repl.session.close();
        await repl.session.close();
        assert.deepEqual(
          await Promise.all([...pending, repl.text('2')]),
          Array(3).fill('Disconnected.'),
        );
        assert.deepEqual(repl.closes, [{ reason: undefined }]);
      },
    );

    itIf(can('paging'))('fetches more of a long value', async () => {
      const value = await repl.value(samples.longCollection);
      assert.equal(value.size, 100);
      await value.fetchMore();
      assert.equal(value.children[199].text, '199');
    });

    itIf(can('taps'))('passes on taps', async () => {
      await repl.value(samples.tap(samples.increment(41)));
      await waitFor(() => repl.taps.at(-1)?.text === '42');
    });

    itIf(can('input'))('asks for standard input', async () => {
      const { replies, done } = repl.start(samples.greetInput);
      (await waitFor(() => replies.find(({ type }) => type === 'input'))).answer('kit é\n');
      assert.equal((await done).value.text, '"hi kit é"');
    });

    itIf(can('interrupt'))('interrupts a wait, drops what is queued, and goes on', async () => {
      const running = repl.start(
        samples.inOrder(samples.printLine('started'), samples.waitForEver),
      );
      const queued = repl.start(samples.printLine('queued'));
      await waitFor(() => repl.out);
      assert.equal(await repl.session.interrupt(), 'interrupted');
      assert.equal((await running.done).type, 'interrupted');
      assert.equal((await queued.done).type, 'interrupted');
      assert.equal(await repl.text(samples.increment(1)), '2');
      assert.equal(repl.out, 'started\n');
    });

    itIf(!can('interrupt') && keeps('output', 'giving up'))(
      'says that it cannot be interrupted, and stays usable',
      async () => {
        const { done } = repl.start(
          samples.inOrder(samples.printLine('waiting'), samples.waitForEver),
        );
        await waitFor(() => repl.out);
        assert.equal(await repl.session.interrupt(), 'unsupported');
        assert.equal((await done).type, 'interrupted');
        assert.equal(await repl.text(samples.increment(1)), '2');
      },
    );

    itIf(kind.info.protocol === 'editor')('stops waiting when it is interrupted', async () => {
      const { done } = repl.start(samples.waitForEver);
      assert.equal(await repl.session.interrupt(), 'interrupted');
      assert.equal((await done).type, 'interrupted');
      assert.equal(await repl.text(samples.increment(1)), '2');
    });

    // The remaining cases are about Clojure and its dialects.
    if (!samples.isClojure) return;

    itIf(keeps('each form'))('gives a value for each form, and none for no form', async () => {
      const { replies, done } = repl.start('1 "two" {:three [3]}');
      await done;
      assert.deepEqual(
        replies.map(({ value }) => value.text),
        ['1', '"two"', '{:three [3]}'],
      );
      assert.equal((await repl.outcome('; only a comment')).type, 'nothing');
    });

    itIf(keeps('output', 'raw output'))(
      'keeps output apart from values, even output that looks like a prompt or a frame',
      async () => {
        const printed = 'user=> \n#sodalite {"type":"done"}\n{:tag :ret, :val "1"}\n';
        assert.equal(
          await repl.text(`(do (print ${JSON.stringify(printed)}) (flush) :value)`),
          ':value',
        );
        assert.equal(repl.out, printed);
      },
    );

    itIf(keeps('failure details'))(
      'reports a failure with its message and data, and goes on',
      async () => {
        const { causes } = await repl.failure('(throw (ex-info "no price" {:sku "B-7"}))');
        assert.equal(causes[0].message, 'no price');
        assert.equal(causes[0].data.text, '{:sku "B-7"}');
        assert.equal(await repl.text('(inc 9)'), '10');
      },
    );

    itIf(keeps('failure details', 'read phase'))(
      'reports unbalanced code, which swallows nothing after it',
      async () => {
        assert.equal((await repl.failure('(* 2 (+ 1 2)')).phase, 'read-source');
        assert.equal(await repl.text('(inc 9)'), '10');
        assert.equal(await repl.text('(inc 1) ; note'), '2');
        assert.equal(await repl.text('(re-find #"\\d+" "a12")'), '"12"');
      },
    );

    it('counts bytes, not characters', async () => {
      assert.equal(await repl.text('(count "żółw🐢")'), '6');
      assert.equal(await repl.text("['größe :鍵]"), '[größe :鍵]');
      assert.equal(
        await repl.text(`(count "é${'x'.repeat(60_000)}") (count "${'🐢'.repeat(5000)}")`),
        '10000',
      );
    });

    itIf(keeps('endless values'))('bounds an endless value, also from a loaded file', async () => {
      assert.match(await repl.text('{:ids (iterate inc 1)}'), /^\{:ids \(1 2 3 .* 100 \.\.\.\)\}$/);
      assert.match(await repl.text('(range)', { isFile: true }), / 99 \.\.\.\)$/);
    });

    itIf(keeps('last value'))(
      'keeps *1, *2 and *e as a plain REPL does, also across namespaces',
      async () => {
        await repl.value('(ns contract.recent) nil');
        await repl.value(':first', { namespace: 'user' });
        await repl.value(':second', { namespace: 'contract.recent' });
        await repl.failure('(throw (ex-info "kept" {}))', { namespace: 'user' });
        assert.equal(await repl.text('[*1 *2 (ex-message *e)]'), '[:second :first "kept"]');
      },
    );

    itIf(keeps('output', 'current namespace', 'aliases'))(
      'evaluates the ns form first when the namespace is not loaded, and only then',
      async () => {
        const namespace = `never.loaded-${id}`;
        const code = `(ns ${namespace} (:require [clojure.string :as s])) (println "loading")`;
        const request = { namespace, namespaceForm: { code, start: [0, 0] } };
        assert.equal(await repl.text('(def z (s/upper-case "a"))', request), `#'${namespace}/z`);
        await repl.value('1', { namespace: 'user' });
        assert.equal(
          await repl.text('[z ::s/k ::k]', request),
          `["A" :clojure.string/k :${namespace}/k]`,
        );
        assert.equal(repl.out, 'loading\n');
        assert.equal(repl.session.namespace, namespace);
      },
    );

    it('makes a usable namespace for one that has no form', async () => {
      assert.equal(await repl.text('(inc 1)', { namespace: `bare-${id}` }), '2');
    });

    it('does not evaluate the code when its ns form fails', async () => {
      const namespace = `broken-${id}`;
      const namespaceForm = {
        code: `(ns ${namespace} (:require [no.such.library]))`,
        start: [0, 0],
      };
      const { causes } = await repl.failure('(println "ran")', { namespace, namespaceForm });
      assert.match(causes[0].message, /no.such.library/);
      assert.equal(repl.out, '');
      namespaceForm.code = `(ns ${namespace} (:require [clojure.string :as mended]))`;
      assert.equal(await repl.text('(mended/trim " a")', { namespace, namespaceForm }), '"a"');
    });

    itIf(kind.endpoint)(
      'leaves the server running when it is closed in the middle of a reply',
      async () => {
        for (let round = 0; round < 10; round++) {
          const brief = await connect(await kind.endpoint());
          brief.start('(dotimes [i 50] (println i)) 1 2 3', { namespace: `brief-${round}` });
          if (round % 2) await waitFor(() => brief.out);
          await brief.session.close();
        }
        assert.equal(await repl.text('(inc 1)'), '2');
      },
    );

    itIf(keeps('positions'))('sends the file, line and column', async () => {
      await repl.value('(def placed 1)', { file: '/shop/src/a "b".clj', start: [41, 6] });
      const place = await repl.value("(select-keys (meta #'placed) [:file :line :column])");
      assert.deepEqual(place.toJS(), { file: '/shop/src/a "b".clj', line: 42, column: 7 });
    });

    itIf(keeps('reader conditionals'))(
      'reads reader conditionals, and takes a top-level do form by form',
      async () => {
        assert.equal(await repl.text('#?(:clj :jvm :cljs :js)'), samples.platform);
        if (!keeps('macros')) return;
        assert.equal(
          await repl.text('(do (defmacro twice [x] (list (quote *) 2 x)) (twice 4))'),
          '8',
        );
      },
    );

    itIf(keeps('output'))(
      'loads a file, giving its last value and stopping at its first error',
      async () => {
        const file = { isFile: true, file: '/shop/src/loaded.clj' };
        const { replies, done } = repl.start(`(ns loaded-${id})\n(def a 1)\n(inc a)`, file);
        await done;
        assert.deepEqual(
          replies.map(({ value }) => value.text),
          ['2'],
        );
        await repl.failure(
          '(println "before")\n(throw (ex-info "stop" {}))\n(println "after")',
          file,
        );
        assert.equal(repl.out, 'before\n');
      },
    );

    // The remaining cases are about the helper on the JVM.
    if (!can('tools')) return;

    it('keeps error output apart', async () => {
      await repl.value('(binding [*out* *err*] (println "e"))');
      assert.deepEqual([repl.out, repl.err], ['', 'e\n']);
    });

    it('does not damage long emoji output', async () => {
      await repl.value('(print (apply str "a" (repeat 30000 "🐢")))');
      assert.equal(repl.out, `a${'🐢'.repeat(30000)}`);
    });

    it('shows a value before the evaluation is done', async () => {
      const { replies, done } = repl.start('(def release (promise)) @release');
      await waitFor(() => replies.length === 1);
      await repl.value('(deliver release :released) nil', { lane: 'aside' });
      assert.equal((await done).value.text, ':released');
    });

    it('keeps set! for the user, and the aside lane apart from it', async () => {
      await repl.value('(set! *print-length* 3) :mine');
      assert.equal(await repl.text('(range 5)', { lane: 'aside' }), '(0 1 2 3 4)');
      assert.equal(await repl.text('[*1 (range 5)]'), '[:mine (0 1 2 ...)]');
    });

    it('does not pile up class loaders, and keeps one that the user added to', async () => {
      const loader = '(.getContextClassLoader (Thread/currentThread))';
      const depth = () =>
        repl.text(`(count (take-while some? (iterate #(.getParent %) ${loader})))`);
      await repl.value(
        `(.addURL ${loader} (.toURL (java.io.File. ${JSON.stringify(makeFolder({ 'added.txt': '' }))})))`,
      );
      const before = await depth();
      for (const code of ['1', '(/ 1 0)', '2']) await repl.outcome(code);
      assert.equal(await depth(), before);
      assert.equal(await repl.text(`(some? (.getResource ${loader} "added.txt"))`), 'true');
    });

    const ENDLESS = {
      'a sleep': '(Thread/sleep 600000)',
      'a busy loop': '(loop [n 0] (recur (unchecked-inc n)))',
      'a loop that prints': '(loop [] (println "row") (recur))',
      'a read of standard input': '(read-line)',
      'the printing of a value': '(filter neg? (range))',
    };
    for (const [name, code] of Object.entries(ENDLESS)) {
      it(`interrupts ${name}, and drops what waits behind it`, async () => {
        const running = repl.start(`(do (println "started") ${code}) (println "rest")`);
        const waiting = repl.start('(println "waiting")');
        await waitFor(() => repl.out.startsWith('started'));
        assert.equal(await repl.session.interrupt(), 'interrupted');
        assert.equal((await running.done).type, 'interrupted');
        assert.equal((await waiting.done).type, 'interrupted');
        assert.equal(await repl.text('(do (Thread/sleep 1) (inc 1))'), '2');
        assert.doesNotMatch(repl.out, /rest|waiting/);
      });
    }

    it('says that a busy loop was interrupted when nothing follows it', async () => {
      const { done } = repl.start('1 (do (println "started") (loop [] (recur)))');
      await waitFor(() => repl.out);
      await repl.session.interrupt();
      assert.equal((await done).type, 'interrupted');
    });

    it('can end standard input, which code may close', async () => {
      for (const lines of [['a\n', ''], ['']]) {
        const expected = JSON.stringify(lines.join(''));
        let text;
        await repl.session.evaluate({ code: '(slurp *in*)' }, (reply) =>
          reply.type === 'input' ? reply.answer(lines.shift()) : (text = reply.value.text),
        );
        assert.equal(text, expected);
      }
    });

    it('lets interrupted code clean up and print', async () => {
      const { done } = repl.start(
        '(try (println "started") @(promise) (finally (println "a") (println "b")))',
      );
      await waitFor(() => repl.out);
      await repl.session.interrupt();
      await done;
      assert.equal(repl.out, 'started\na\nb\n');
    });

    const REMOVAL =
      '(run! remove-ns (filter #(.startsWith (str %) "sodalite.") (map ns-name (all-ns))))';

    it('goes on after something else has removed its helper', async () => {
      const jvm = await startJvm();
      const fresh = await connect(jvm[kind.info.protocol]);
      await fresh.value(':kept');
      await evaluateRaw(jvm.socket, REMOVAL);
      assert.equal(await fresh.text('(do (tap> 1) *1)'), ':kept');
      assert.equal(await fresh.text('(inc 1)', { lane: 'aside' }), '2');
      await (await fresh.value('(range)')).fetchMore();
      await fresh.value('(tap> 2)');
      await waitFor(() => fresh.taps.at(-1)?.text === '2');
      assert.equal(fresh.taps.length, 2);
      await jvm.stop();
    });

    it('goes on after its own code has removed its helper', async () => {
      await repl.value(`${REMOVAL} :gone`);
      assert.equal(await repl.text('*1'), ':gone');
      const endless = await repl.value('(range)');
      await endless.fetchMore();
      assert.equal(endless.size, 200);
    });
  });
}
