import assert from 'node:assert/strict';
import { writeFiles } from '../support/files';
import { evaluateRaw, sharedEndpoint, startJvm } from '../support/servers';
import { connect } from '../support/sessions';
import { waitFor } from '../support/wait';

const PROTOCOLS = ['nrepl', 'socket'];
const POS = '(fn [n] {:pre [(pos? n)]} n)';
const CIRCLE = '(let [a (Exception. "a") b (Exception. "b" a)] (.initCause a b) a)';

for (const protocol of PROTOCOLS) {
  describe(`awkward values over ${protocol}`, () => {
    let repl;
    beforeEach(async () => (repl = await connect(await sharedEndpoint(protocol))));

    const SHOWN = [
      ['{:ok 1 :rows (reify clojure.lang.Sequential)}', /^\{:ok 1, :rows #object\[.*\]\}$/],
      ['[(reify java.util.Collection) 1]', /^\[#object\[.*\] 1\]$/],
      [`{:lines (map ${POS} [0]) :ok 1}`, /^\{:lines \(AssertionError: .*\), :ok 1\}$/],
      ['[(reify Object (toString [this] (str this))) 1]', /StackOverflowError"\] 1\]$/],
      ['(with-meta [7] (sorted-map "unit" "kg"))', /^\[7\]$/],
      ['(with-meta \'a (sorted-map "unit" "kg"))', /^a$/],
      [CIRCLE, /^#error \{:cause "b", :via \[/],
    ];
    for (const [code, expected] of SHOWN)
      it(`show ${code}`, async () => assert.match(await repl.text(code), expected));

    it('count a long range without walking it', async () => {
      const value = await repl.value('(range 3000000000)');
      assert.deepEqual([value.size, value.cut], [100, true]);
      // From Clojure 1.12 such a range has no count.
      assert.ok([3_000_000_000, undefined].includes(value.total));
    });

    it("take a map type's own print-method, whatever its seq holds", async () => {
      const value = await repl.value(`(deftype Db []
          clojure.lang.IPersistentMap (count [_] 1) (seq [_] (seq [[1 :name "Ann"]])))
        (defmethod print-method Db [db w] (.write w "#app/db ") (print-method {:datoms (vec (seq db))} w))
        (->Db)`);
      assert.deepEqual([value.tag, value.toJS()], ['app/db', { datoms: [[1, 'name', 'Ann']] }]);
    });

    it('follow *print-meta*', async () => {
      await repl.value('(set! *print-meta* true)');
      assert.equal(await repl.text('^{:unit :kg} [7]'), '^{:unit :kg} [7]');
      assert.equal(await repl.text("['^String a]"), '[^String a]');
    });

    it('still have their error when they are fetched whole', async () => {
      const value = await repl.value(`{:lines (map ${POS} [0]) :more (range 200)}`);
      assert.match((await value.whole()).get(':lines').text, /AssertionError/);
    });

    it('wait for a slow result, and leave a blocked part unharmed for later', async () => {
      assert.equal(await repl.text('(map #(do (Thread/sleep 20) %) [1 2 3])'), '(1 2 3)');
      const value = await repl.value('(def gate (promise)) {:late (map deref [gate]) :ok 1}');
      assert.equal(value.text, '{:late (...), :ok 1}');
      await repl.value('(deliver gate 5)');
      await value.get(':late').fetchMore();
      assert.equal(value.text, '{:late (5), :ok 1}');
    });

    it("never replace the user's exception", async () => {
      const [{ message, data }] = (
        await repl.failure(
          `(throw (ex-info "order rejected" {:lines (map ${POS} [0]) :s (map deref [(promise)])}))`,
        )
      ).causes;
      assert.equal(message, 'order rejected');
      assert.match(data.text, /^\{:lines \(AssertionError: .*\), :s \(\.\.\.\)\}$/);

      // That sequence is locked by the thread that still waits for it.
      const blocked = repl.start(':started (:s (ex-data *e))');
      await waitFor(() => blocked.replies.length > 0);
      await repl.session.interrupt();
      assert.equal((await blocked.done).type, 'interrupted');
      assert.equal(await repl.text('(+ 1 2)'), '3');
    });

    const THROWN = [
      [`(throw ${CIRCLE})`, ['b', 'a']],
      [`(lazy-seq (throw ${CIRCLE}))`, ['b', 'a']],
      ['(throw (ex-info "sorted" (sorted-map "a" 1) (Error. "root")))', ['root', 'sorted']],
      ['(throw (proxy [Exception] ["own"] (getCause [] (throw (Error.)))))', ['own']],
      ['(throw (proxy [Exception] [] (getMessage [] (throw (Error.)))))', ['']],
      ['(throw (ThreadDeath.))', ['']],
    ];
    for (const [code, messages] of THROWN) {
      it(`report ${code}`, async () => {
        const { causes } = await repl.failure(code);
        assert.deepEqual(
          causes.map(({ message }) => message),
          messages,
        );
        assert.equal(await repl.text('(+ 1 2)'), '3');
      });
    }

    it('can be interrupted while their failure is described', async () => {
      const run = repl.start('(throw (ex-info "x" {:s (lazy-seq (println "stuck") @(promise))}))');
      await waitFor(() => repl.out);
      await repl.session.interrupt();
      assert.equal((await run.done).type, 'interrupted');
      assert.equal(await repl.text('(+ 1 2)'), '3');
    });

    it("are not realised on Clojure's tap thread", async () => {
      const threads = await repl.value(`(let [realiser (promise), tapper (promise)
              own (fn [_] (deliver tapper (Thread/currentThread)))]
          (add-tap own)
          (tap> (lazy-seq (deliver realiser (Thread/currentThread)) @(promise)))
          (tap> :next)
          (try (identical? @realiser @tapper) (finally (remove-tap own))))`);
      assert.equal(threads.text, 'false');
      await waitFor(() => repl.taps.length === 2);
      assert.deepEqual(
        repl.taps.map(({ text }) => text),
        ['(...)', ':next'],
      );
    });
  });
}

describe('the helper', () => {
  let jvm;
  before(async () => {
    jvm = await startJvm();
    await evaluateRaw(
      jvm.socket,
      `(binding [*err* (java.io.StringWriter.)]
         (doseq [local (keys (ns-publics 'clojure.core)) :when (not ('#{ns in-ns} local))]
           (ns-unmap 'user local)
           (intern 'user local "AAPL")))`,
    );
  });
  after(() => jvm.stop());

  for (const protocol of PROTOCOLS) {
    const complete = async ({ session }, prefix) => {
      const query = { context: { namespace: 'user' }, prefix };
      return (await session.helper.call('completion/complete', query)).map(({ text }) => text);
    };

    it(`loads over ${protocol} when \`user\` has redefined every core name`, async () => {
      const repl = await connect(jvm[protocol]);
      assert.equal(await repl.text('[symbol (clojure.core/+ 1 2)]'), '["AAPL" 3]');
      assert.deepEqual(await complete(repl, 'java.util.Map$E'), ['java.util.Map$Entry']);
    });

    it(`sees a library that was added at run time over ${protocol}`, async () => {
      const repl = await connect(jvm[protocol]);
      const name = `added${protocol}`;
      writeFiles(jvm.folder, {
        [`${name}/${name}/core_test.clj`]: `(ns ${name}.core-test (:use clojure.test)) (deftest a (is true))`,
      });
      assert.deepEqual(await complete(repl, `${name}.c`), []);
      await repl.value(`(ns adding)
        (let [loaders (iterate #(.getParent %) (.getContextClassLoader (Thread/currentThread)))]
          (.addURL (last (take-while #(instance? clojure.lang.DynamicClassLoader %) loaders))
                   (.toURL (.toURI (java.io.File. "${name}")))))`);
      assert.deepEqual(await complete(repl, `${name}.c`), [`${name}.core-test`]);
      const selection = { type: 'namespaces', names: [`${name}.core-test`] };
      assert.equal((await repl.session.helper.call('testing/run', selection)).passes, 1);
    });
  }
});
