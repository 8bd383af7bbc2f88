import assert from 'node:assert/strict';
import net from 'node:net';
import { toDom } from '../../../lib/render/hiccup';
import '../../support/dom';
import { connectedHarness } from '../../support/harness';
import { evaluateRaw, JVM_PROTOCOLS, sharedEndpoint } from '../../support/servers';
import { waitFor } from '../../support/wait';
import { debugging, loaded } from './debugging';

const HANDLER = `(def ^:dynamic *user* nil)
(defn price [n] (* 2 n))
(defn handle [{:keys [n]}]
  (let [cost (price n)]
    │(str *user* cost)))
(defn who [] [*user* (.getName (Thread/currentThread))])
(defn on-thread [name n]
  (let [answer (promise)]
    (.start (Thread. #(deliver answer (binding [*user* name] (handle {:n n}))) name))
    answer))`;

const paused = (user) => user.status.get('paused')?.text;

describe('recording a function', () => {
  for (const protocol of JVM_PROTOCOLS) {
    it(`keeps the calls of any thread, and puts the function back, over ${protocol}`, async () => {
      const user = await loaded(HANDLER, protocol);
      await user.call('(def before [handle price])');
      await user.run('record-top-block');
      assert.deepEqual([user.messages, user.badges()], [[], ['4:0']]);
      assert.equal(await user.call('[@(on-thread "a" 1) @(on-thread "b" 2)]'), '["a2" "b4"]');
      await waitFor(() => user.badges().join() === '4:2');

      user.answers.push('call 1');
      await user.run('choose-call');
      assert.deepEqual(user.lines(), ['4: n 1']);
      assert.match(user.asked[0].choices[0].label, /^call 2 .* b$/);
      assert.equal(user.asked[0].choices[0].detail, '{n 2}');
      assert.deepEqual(
        [user.step(), ...(await user.steps('step-forward', 'step-forward'))],
        ['[{:keys [n]}] => [{:n 1}]', '[n] => [1]', '(* 2 n) => 2'],
      );
      await user.run('stop-recording');
      assert.deepEqual([user.badges(), user.step()], [[], undefined]);
      assert.equal(await user.call('(mapv identical? before [handle price])'), '[true true]');
    });
  }

  it('says when a function reaches more functions than are recorded with it', async () => {
    const chain = Array.from({ length: 310 }, (_, n) => `(defn f${n + 1} [] (f${n}))`);
    const user = await loaded(`(defn f0 [] 0)\n${chain.join('\n')}\n│(defn top [] (f310))`);
    await user.run('record-top-block');
    assert.equal(await user.call('(top)'), '0');
    await waitFor(() => user.badges().join() === '313:1');
    user.answers.push('call 1');
    await user.run('choose-call');
    const tree = toDom(user.inspected.at(-1).result.state.draw());
    assert.match(tree.textContent, /Anything further was not recorded: only the nearest 300/);
  });

  it('records a namespace, says what it skipped, and goes on after a redefinition', async () => {
    const user = await loaded(`${HANDLER}\n(def fast (memoize price))`);
    await user.run('record-namespace');
    assert.deepEqual(user.messages, ['Recording 4 of 5 functions.']);
    user.edit('(* 2 n)', '(* 3 n)');
    await user.at('(* 3', 'evaluate-top-block');
    assert.equal(await user.call('(handle {:n 1})'), '"3"');
    await waitFor(() => user.badges().join() === '3:1,4:1,7:0,8:0', user.badges);
  });

  it('goes on when the namespace is removed and made again', async () => {
    const user = await loaded(HANDLER);
    await user.run('record-top-block');
    await user.call(`(remove-ns '${user.namespace})`, { namespace: 'user' });
    await waitFor(() => /no longer defined/.test(user.document.marks()[0].style.tooltip));
    await user.load();
    await user.call('(handle {:n 1})');
    await waitFor(() => user.badges().join() === '4:1');
  });

  it('refuses code that has changed since it was evaluated', async () => {
    const user = await loaded(HANDLER);
    user.edit('(price n)', '(price 1)');
    await user.run('record-top-block');
    assert.match(user.messages.join(), /has changed since it was evaluated/);
    assert.deepEqual(user.badges(), []);
  });
});

describe('a breakpoint', () => {
  for (const protocol of JVM_PROTOCOLS) {
    it(`pauses the REPL's own thread, and evaluates on it, over ${protocol}`, async () => {
      const user = await loaded(HANDLER, protocol);
      await user.run('toggle-breakpoint');
      const running = user.call('(binding [*user* "me"] (handle {:n 4}))');
      assert.equal(await waitFor(user.step), '(str *user* cost) => {cost 8, n 4}');
      assert.equal(await user.at('(str *user*'), '"me8"');
      assert.deepEqual(await user.steps('step-back'), ['(price n) => 8']);
      assert.equal(await user.at('(price n'), '8');
      await user.run('continue');
      assert.deepEqual([await running, user.step(), paused(user)], ['"me8"', undefined, undefined]);
      await user.runAt('(str *user*', 'toggle-breakpoint');
      assert.deepEqual([await user.call('(handle {:n 1})'), user.badges()], ['"2"', []]);
    });

    it(`lets a thread go on Break and on a disconnect, over ${protocol}`, async () => {
      const user = await loaded(HANDLER, protocol);
      await user.call('(def before handle)');
      await user.run('toggle-breakpoint');
      await user.call('(def first-answer (on-thread "a" 1))');
      await waitFor(user.step);
      await user.run('break-evaluation');
      assert.equal(await user.call('@first-answer'), '"a2"');
      await waitFor(() => !paused(user));
      await user.call('(def second-answer (on-thread "b" 2))');
      await waitFor(user.step);
      await user.ext.disconnect();
      const check = `(in-ns '${user.namespace}) @second-answer (while (not= before handle)) :back`;
      assert.match(await evaluateRaw(await sharedEndpoint('socket'), check), /"b4"[^]*:back/);
    });
  }

  it('pauses only when its condition holds, and lists several threads', async () => {
    const user = await loaded(HANDLER);
    user.answers.push('(> costs 2)', '(> cost 2)');
    await user.run('set-breakpoint-condition');
    assert.match(user.messages.join(), /Unable to resolve symbol: costs/);
    await user.run('set-breakpoint-condition');
    assert.equal(await user.call('@(on-thread "a" 1)'), '"a2"');
    await user.call('(def answers [(on-thread "b" 2) (on-thread "c" 3)])');
    await waitFor(() => paused(user) === '2 threads paused' && user.step());
    user.answers.push('c', '(conj (who) cost)');
    await user.steps('choose-paused-thread', 'evaluate-at-step');
    assert.equal(user.resultText, '["c" "c" 6]');
    await user.run('continue');
    assert.match(user.note(), /^paused on b/);
    await user.run('stop-debugging');
    assert.equal(await user.call('(mapv deref answers)'), '["b4" "c6"]');
  });

  it('pauses in a threading macro after the steps before it, and stays through a reload', async () => {
    const user = await loaded('(defn f [x]\n  (-> x\n      inc\n      │str))');
    await user.run('toggle-breakpoint');
    await user.load();
    const running = user.call('(f 1)');
    await waitFor(user.step);
    assert.deepEqual(user.lines(), ['2: x 1', '4: 2']);
    await user.run('continue');
    assert.equal(await running, '"2"');
  });

  it('stops an endless evaluation on a paused thread on Break', async () => {
    const user = await loaded(HANDLER);
    await user.run('toggle-breakpoint');
    await user.call('(def answer (on-thread "a" 1))');
    await waitFor(user.step);
    user.answers.push('(do (println "asleep") (Thread/sleep 1000000))');
    const evaluating = user.run('evaluate-at-step');
    await waitFor(() => user.consoleText.includes('asleep'));
    await Promise.all([user.run('break-evaluation'), evaluating]);
    assert.equal(await user.call('@answer'), '"a2"');
  });

  it('lets a thread go when the connection is cut with no goodbye', async () => {
    const target = await sharedEndpoint('nrepl');
    const sockets = [];
    const relay = net.createServer((near) => {
      const far = net.connect(target);
      for (const socket of [near, far]) sockets.push(socket.on('error', () => {}));
      near.pipe(far).pipe(near);
    });
    await new Promise((resolve) => relay.listen(0, '127.0.0.1', resolve));
    const user = debugging(await connectedHarness({ ...target, port: relay.address().port }));
    user.open(`(ns debugged.cut)\n${HANDLER}`);
    await user.load();
    await user.run('toggle-breakpoint');
    await user.call('(def answer (on-thread "a" 1))');
    await waitFor(user.step);
    for (const socket of sockets) socket.destroy();
    relay.close();
    const answer = await evaluateRaw(
      await sharedEndpoint('socket'),
      '(deref debugged.cut/answer 15000 :paused)',
    );
    assert.equal(answer, '"a2"');
    await waitFor(() => !paused(user) && !user.step());
  });
});
