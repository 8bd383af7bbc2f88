// Servers that refuse, break off or misbehave, and a JVM in which the helper cannot load.

import assert from 'node:assert/strict';
import dns from 'node:dns/promises';
import { mock } from 'node:test';
import { encode } from '../../lib/connection/nrepl/message';
import { openSession } from '../../lib/connection/open-session';
import {
  JVM_PROTOCOLS,
  sharedEndpoint,
  startJvm,
  startNbb,
  sharedJvmWithoutHelper,
} from '../support/servers';
import { connect } from '../support/sessions';
import { deadPort, proxy, standIn } from '../support/stand-ins';
import { waitFor } from '../support/wait';

describe('connecting', () => {
  afterEach(() => mock.restoreAll());

  it('names the host, the port and the port file when nothing listens', async () => {
    const port = await deadPort();
    await assert.rejects(
      openSession({ host: 'localhost', port }, { portFile: '/shop/.nrepl-port' }),
      {
        message: `Cannot connect to localhost:${port}. Nothing is listening there. The port is from /shop/.nrepl-port, which may be left over from a REPL that has stopped.`,
      },
    );
  });

  it('reaches a server on 127.0.0.1 through a name that resolves to ::1 first', async () => {
    const { port } = await sharedEndpoint('nrepl');
    mock.method(dns, 'lookup', async () => [{ address: '::1' }, { address: '127.0.0.1' }]);
    for (const host of ['localhost', 'both-families.test'])
      assert.equal(await (await connect({ host, port })).text('1'), '1');
  });

  it('reaches a server on ::1 alone through localhost', async function () {
    const target = await sharedEndpoint('nrepl');
    const server = await proxy(target, undefined, '::1').catch(() => this.skip());
    assert.equal(
      await (await connect({ host: 'localhost', port: server.endpoint.port })).text('1'),
      '1',
    );
    await server.stop();
  });

  const NO_REPLS = {
    'answers as a web server': [
      (socket) => socket.end('HTTP/1.1 400 <b>Bad</b>\r\n\r\n'),
      /not an nREPL server.*it said "HTTP\/1.1 400 <b>Bad<\/b>"/,
    ],
    'greets as something else': [(socket) => socket.write('SSH-2.0-x\r\n'), /it said "SSH-2.0-x"/],
    'sends noise without end': [
      (socket) => socket.write(Buffer.alloc(1e6, 0xff)),
      /not an nREPL server/,
    ],
    'never answers': [() => {}, /never answered/],
    'hangs up': [(socket) => socket.destroy(), /closed the connection/],
    'hangs up in its first message': [(socket) => socket.end('d2:id'), /closed the connection/],
  };
  for (const [behaviour, [serve, cause]] of Object.entries(NO_REPLS)) {
    it(`says why, and leaves no socket, when a stand-in ${behaviour}`, async () => {
      const server = await standIn((socket) => serve(socket.resume()));
      const patience = /never|greets/.test(behaviour) ? 1000 : undefined;
      await assert.rejects(openSession(server.endpoint, { patience }), cause);
      await waitFor(() => server.sockets.size === 0);
      await server.stop();
    });
  }

  it('can be given up', async () => {
    const giveUp = new AbortController();
    const server = await standIn((socket) => socket.on('data', () => giveUp.abort()));
    await assert.rejects(openSession(server.endpoint, { signal: giveUp.signal }), /was closed/);
    await waitFor(() => server.sockets.size === 0);
    await server.stop();
  });
});

describe('a server that dies', () => {
  it('fails what is pending on every protocol, once, and a new one can be connected', async () => {
    const [jvm, nbb] = await Promise.all([startJvm(), startNbb()]);
    const repls = await Promise.all(
      [...JVM_PROTOCOLS.map((name) => jvm[name]), nbb.nrepl].map((endpoint) => connect(endpoint)),
    );
    const pending = repls.map((repl) =>
      repl.text(
        '(do (println "waiting") #?(:clj @(promise) :cljs (nbb.core/await (js/Promise. (fn [_])))))',
      ),
    );
    await waitFor(() => repls.every(({ out }) => out));
    await Promise.all([jvm.stop(), nbb.stop()]);
    for (const text of await Promise.all(pending))
      assert.equal(text, 'The connection was lost. The server closed the connection.');
    for (const { closes, session } of repls)
      assert.deepEqual([closes.length, session.busy], [1, false]);

    const again = await startJvm({ port: jvm.nrepl.port });
    assert.equal(await (await connect(jvm.nrepl)).text('(inc 1)'), '2');
    await again.stop();
  });

  for (const server of [...JVM_PROTOCOLS, 'nbb']) {
    it(`in the middle of a reply on ${server} fails the evaluation and leaves no socket`, async () => {
      const cutter = await proxy(await sharedEndpoint(server), (chunk, socket) => {
        const at = chunk.indexOf('CUT');
        return at < 0 ? socket.write(chunk) : socket.end(chunk.subarray(0, at));
      });
      const repl = await connect(cutter.endpoint);
      assert.match(await repl.text('(str "before" "C" "UT" "after")'), /^The connection was lost/);
      await waitFor(() => cutter.sockets.size === 0);
      await cutter.stop();
    });
  }

  it('is left, with the cause, when a stand-in announces a message past the limit', async () => {
    const server = await standIn((socket) => {
      socket.once('data', () => {
        socket.write(encode({ ops: { eval: {} }, versions: { other: {} }, status: ['done'] }));
        socket.once('data', () => socket.write('d5:value999999999:'));
      });
    });
    assert.match(
      await (await connect(server.endpoint)).text('1'),
      /lost\. It sent a message of more than 64 MB/,
    );
    await server.stop();
  });
});

describe('a JVM in which the helper cannot load', () => {
  let jvm;
  before(async () => (jvm = await sharedJvmWithoutHelper()));

  for (const protocol of JVM_PROTOCOLS) {
    it(`still gives bounded values, output and errors over ${protocol}`, async () => {
      const repl = await connect(jvm[protocol]);
      assert.equal(repl.session.helper, undefined);
      assert.match(repl.session.info.helperProblem, /clojure\.datafy/);
      assert.match(await repl.text('(do (println "a \\"b\\"") (range))'), /^\(0 1 .* 99 \.\.\.\)$/);
      assert.equal(repl.out, 'a "b"\n');
      assert.match(await repl.text('(/ 1 0)'), /^ArithmeticException: [^]*Divide by zero/);
      assert.match(await repl.text('(map #(/ 6 %) [3 0])'), /Divide by zero/);
      assert.equal(
        await repl.text('(def z 1) ; note', { namespace: `plain-${protocol}` }),
        `#'plain-${protocol}/z`,
      );
      assert.equal(await repl.text('(/ 5 15)'), '1/3');
    });
  }

  it('marks a value that nREPL cut at its quota, and takes input and interrupts', async () => {
    const repl = await connect(jvm.nrepl);
    assert.equal((await repl.value('(apply str (repeat 2000000 "x"))')).cut, true);
    const reading = repl.start('(read-line)');
    (await waitFor(() => reading.replies[0])).answer('kit\n');
    assert.equal((await reading.done).value.text, '"kit"');
    const sleeping = repl.start('(do (println "asleep") (Thread/sleep 600000))');
    await waitFor(() => repl.out);
    await repl.session.interrupt();
    assert.equal((await sleeping.done).type, 'interrupted');
  });
});

describe('a JVM that cannot stop a thread', () => {
  // A stand-in for Java 20 and later: this loop outlives being stopped, until it is told to end.
  const STUBBORN =
    '(def stubborn (atom true)) (do (println "started") (while @stubborn (try (Thread/sleep 20) (catch Throwable _))))';
  for (const protocol of JVM_PROTOCOLS) {
    it(`does not claim that the code stopped, and goes on, over ${protocol}`, async () => {
      const repl = await connect(await sharedEndpoint(protocol));
      const { done } = repl.start(STUBBORN);
      await waitFor(() => repl.out);
      await repl.session.interrupt();
      assert.equal((await done).type, 'interrupted');
      assert.match(repl.warnings.join(), /may still be running/);
      assert.equal(await repl.text('(reset! stubborn false)'), 'false');
    });
  }
});
