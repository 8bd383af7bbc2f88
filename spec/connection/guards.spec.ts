// What keeps a session true and the editor responsive, whatever the server or the user's code does.

import assert from 'node:assert/strict';
import { parseFrame } from '../../lib/connection/helper/frames';
import {
  evaluateRaw,
  JVM_PROTOCOLS,
  sharedEndpoint,
  sharedJvmWithoutHelper,
  startJvm,
  startNbb,
} from '../support/servers';
import { connect } from '../support/sessions';
import { nreplMiddleware, nreplStandIn } from '../support/stand-ins';
import { waitFor } from '../support/wait';

/** Connects to a stand-in that answers every evaluation in the same way. */
function answering(evaluate, spec) {
  return async () => {
    const server = await nreplStandIn({ evaluate });
    await spec(await connect(server.endpoint)).finally(() => server.stop());
  };
}

describe('a stand-in that answers only `done`', () => {
  it(
    'fails code, and leaves "nothing" for what has no form',
    answering(
      () => {},
      async (repl) => {
        assert.match(await repl.text('(launch!)'), /server gave nothing for this code/);
        for (const code of [' ', '; note', '#_(launch!)', '#?(:cljr 1)'])
          assert.equal((await repl.outcome(code)).type, 'nothing');
      },
    ),
  );
});

describe('a stand-in for middleware that replaces the eval hook', () => {
  it('gets plain evaluation, with the cause', async () => {
    const server = await nreplMiddleware(await sharedEndpoint('nrepl'), (request) => ({
      ...request,
      eval: undefined,
    }));
    const repl = await connect(server.endpoint);
    assert.equal(repl.session.helper, undefined);
    assert.match(repl.session.info.helperProblem, /does not run the eval and print functions/);
    assert.equal(await repl.text('{:a (inc 1)}'), '{:a 2}');
    await repl.session.close();
    await server.stop();
  });
});

describe('a stand-in for middleware that takes over a session', () => {
  it('is warned of once, and its values are shown', async () => {
    const bypass = ({ op, id, session, code, ...rest }) => ({
      op,
      id,
      session,
      code,
      ...(code === ':elsewhere' ? {} : rest),
    });
    const server = await nreplMiddleware(await sharedEndpoint('nrepl'), bypass);
    const repl = await connect(server.endpoint);
    assert.deepEqual([await repl.text('1'), repl.warnings], ['1', []]);
    for (let round = 0; round < 2; round++)
      assert.equal(await repl.text(':elsewhere'), ':elsewhere');
    assert.equal(repl.warnings.filter((text) => text.includes(':cljs/quit')).length, 1);
    await repl.session.close();
    await server.stop();
  });
});

describe('an interrupt', () => {
  for (const protocol of ['nrepl', 'socket']) {
    it(`frees a lane that is held up in the reader, over ${protocol}`, async () => {
      const repl = await connect(await sharedEndpoint(protocol));
      const { replies, done } = repl.start(':before #=(java.lang.Thread/sleep 600000)');
      await waitFor(() => replies.length > 0);
      assert.equal(await repl.session.interrupt(), 'interrupted');
      assert.equal((await done).type, 'interrupted');
      assert.equal(await repl.text('(inc 1)'), '2');
    });
  }

  it('is not claimed when the server takes no other code', async () => {
    const nbb = await startNbb();
    const repl = await connect(nbb.nrepl);
    const { done } = repl.start('(do (js/console.log "started") (while true))');
    await waitFor(() => nbb.printed().includes('started\n'));
    assert.equal(await repl.session.interrupt(), 'unsupported');
    assert.match((await done).failure.causes[0].message, /still running, and nbb takes no other/);
    await nbb.stop();
  });
});

describe("the user's definitions", () => {
  const NAMES =
    'symbol fn let apply str first last doseq locking binding load-string find-ns eval read print println when-not';
  const SHADOWING = `(doseq [name '[${NAMES}]] (ns-unmap *ns* name) (intern *ns* name "AAPL")) (ns-unmap *ns* 'Throwable)`;

  it('reach none of the code that connects, with the helper or without it', async () => {
    const [jvm, plain] = await Promise.all([startJvm(), startJvm()]);
    await evaluateRaw(plain.socket, "(require 'clojure.datafy) (remove-ns 'clojure.datafy)");
    for (const server of [jvm, plain]) {
      await evaluateRaw(server.socket, SHADOWING);
      for (const protocol of JVM_PROTOCOLS) {
        const repl = await connect(server[protocol]);
        assert.equal(repl.session.can('tools'), server === jvm, protocol);
        assert.equal(await repl.text('[symbol (+ 1 2)]'), '["AAPL" 3]');
        assert.match(await repl.text('(/ 1 0)'), /Divide by zero/);
      }
      await server.stop();
    }
  });
});

describe('a socket REPL without the helper', () => {
  it('gives a frame at its line, and an end of input to code that reads', async () => {
    const repl = await connect((await sharedJvmWithoutHelper()).socket);
    const { frames } = await repl.failure('(inc\n (/ 1 0))', {
      file: '/shop/a.clj',
      start: [6, 0],
    });
    const { file, line } = frames.find(({ origin }) => origin === 'project').source;
    assert.deepEqual([file, line], ['/shop/a.clj', 8]);
    assert.equal(await repl.text('(read-line)'), 'nil');
  });
});

describe('a listener that throws', () => {
  const fail = () => assert.fail('a broken view');

  for (const server of ['nrepl', 'socket', 'nbb']) {
    it(`is reported, and ${server} stays connected for the other listeners`, async () => {
      const repl = await connect(await sharedEndpoint(server));
      let later = '';
      for (const event of ['output', 'change', 'warning']) repl.session.on(event, fail);
      repl.session.on('output', ({ text }) => (later += text));
      await repl.session.evaluate({ code: '(println "one") 2' }, fail);
      assert.match(repl.warnings[0], /could not be shown: a broken view/);
      assert.equal(await repl.text('(inc 1)'), '2');
      assert.deepEqual([later, repl.closes], ['one\n', []]);
    });
  }
});

describe('a flood from a stand-in', () => {
  const HUGE = 'x'.repeat(60_000_000);

  it(
    'of empty lists is refused',
    answering(
      (request, send, socket) => socket.write(`d5:valuel${'le'.repeat(10_000_000)}ee`),
      async (repl) =>
        assert.match(await repl.text('1'), /lost\. It sent a message of more than 200,000 items/),
    ),
  );

  it(
    'of digits is refused',
    answering(
      (request, send, socket) => socket.write(`d5:valuei${'1'.repeat(1000)}ee`),
      async (repl) => assert.match(await repl.text('1'), /not bencode/),
    ),
  );

  it(
    'in a value, in output or in an error is cut, and marked as cut',
    answering(
      ({ code }, send) =>
        send({ 1: { value: HUGE }, 2: { out: HUGE, value: 'nil' }, 3: { ex: HUGE } }[code]),
      async (repl) => {
        const value = await repl.value('1');
        assert.ok(value.cut && value.content.length <= 2_000_000);
        await repl.value('2');
        assert.equal(repl.out.slice(4_000_000), '… (56,000,000 more characters were left out)\n');
        const { causes } = await repl.failure('3');
        assert.equal(
          causes[0].message.slice(100_000),
          '… (59,900,000 more characters were left out)',
        );
      },
    ),
  );

  it('in a frame is refused, unless the brackets are only text', () => {
    const lists = `[${'[],'.repeat(2_000_000)}0]`;
    assert.throws(() => parseFrame(lists), /more than 2,000,000 items/);
    assert.equal(parseFrame(JSON.stringify({ text: `"${lists}` })).text.length, lists.length + 1);
  });
});
