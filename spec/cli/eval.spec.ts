import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import net from 'node:net';
import path from 'node:path';
import { pipeline } from 'node:stream';
import { makeFolder, ROOT } from '../support/files';
import { Harness } from '../support/harness';
import { JVM_PROTOCOLS, sharedEndpoint } from '../support/servers';
import { deadPort, proxy } from '../support/stand-ins';

const SOURCE = '(ns cli.sums)\n(println "é")\n\n  (+ 1\n     2) (* 2 2)\n(comment\n  (str *ns*))\n';

function sodalite(files, args, input = '', nodeFlags = []) {
  return new Promise((resolve) => {
    const options = { cwd: makeFolder(files) };
    const child = execFile(
      process.execPath,
      [...nodeFlags, path.join(ROOT, 'bin/sodalite.js'), ...args],
      options,
      (error, out, err) => resolve({ status: error?.code ?? 0, out, err }),
    );
    child.stdin.end(input);
  });
}

describe('sodalite eval', () => {
  let port;
  before(async () => (port = String((await sharedEndpoint('nrepl')).port)));

  for (const protocol of JVM_PROTOCOLS) {
    it(`prints the result of every top-level form over ${protocol}`, async () => {
      const endpoint = await sharedEndpoint(protocol);
      const args = ['eval', 'a.clj', '--host', endpoint.host, '--port', String(endpoint.port)];
      assert.deepEqual(await sodalite({ 'a.clj': SOURCE }, args), {
        status: 0,
        out: 'nil\né\nnil\n3\n4\nnil\n',
        err: '',
      });
    });
  }

  it('connects to a Unix socket, as a script can', async () => {
    const socket = path.join(makeFolder(), 's');
    const relay = net.createServer((near) =>
      pipeline(near, net.connect(Number(port), '127.0.0.1'), near, () => {}),
    );
    await new Promise((resolve) => relay.listen(socket, resolve));
    try {
      const args = ['eval', 'a.clj', '--socket', socket];
      assert.deepEqual(await sodalite({ 'a.clj': '(+ 1 2)' }, args), {
        status: 0,
        out: '3\n',
        err: '',
      });
      assert.match((await sodalite({}, [...args, '--port', port])).err, /not both/);
      const { ext } = new Harness();
      assert.equal((await ext.connect({ socket })).socket, socket);
      await assert.rejects(ext.connect({ socket, port }), /not both/);
    } finally {
      relay.close();
    }
  });

  for (const [place, out] of [
    ['4', '3\n'],
    ['5:10', '4\n'],
    ['7', '"cli.sums"\n'],
  ]) {
    it(`prints the result of the top block at ${place}`, async () => {
      assert.equal(
        (await sodalite({ 'a.clj': SOURCE }, ['eval', `a.clj:${place}`, '--port', port])).out,
        out,
      );
    });
  }

  it("uses the project's port file, or else the built-in REPL", async () => {
    const files = { 'src/a.cljc': '#?(:clj :jvm :cljs :built-in)' };
    assert.equal(
      (await sodalite({ ...files, '.nrepl-port': port }, ['eval', 'src/a.cljc'])).out,
      ':jvm\n',
    );
    assert.equal((await sodalite(files, ['eval', 'src/a.cljc'])).out, ':built-in\n');
  });

  it('runs the tour', async () => {
    const { status, out } = await sodalite({}, [
      'eval',
      path.join(ROOT, 'examples/tour.clj'),
      '--port',
      String((await sharedEndpoint('nbb')).port),
    ]);
    assert.equal(status, 0);
    assert.match(out, /"HELLO, SODALITE"[^]*4 x Teacup[^]*\n50\n/);
  });

  it('gives the program its standard input', async () => {
    assert.equal(
      (
        await sodalite(
          { 'a.clj': '[(read-line) (read-line) (read-line)]' },
          ['eval', 'a.clj', '--port', port],
          'a\nb\n',
        )
      ).out,
      '["a" "b" nil]\n',
    );
  });

  it('exits with 1 when an evaluation fails, and goes on to the next form', async () => {
    assert.deepEqual(await sodalite({ 'a.clj': '(/ 1 0)\n2' }, ['eval', 'a.clj', '--port', port]), {
      status: 1,
      out: '2\n',
      err: 'ArithmeticException: Divide by zero\n  at user (top level) (a.clj:1)\n',
    });
  });

  const SAVED = {
    'a byte-order mark and CRLF': `\ufeff${SOURCE.replaceAll('\n', '\r\n')}`,
    'lone carriage returns': SOURCE.replaceAll('\n', '\r'),
    'UTF-16': Buffer.from(`\ufeff${SOURCE}`, 'utf16le'),
    'big-endian UTF-16 and no mark': Buffer.from(SOURCE, 'utf16le').swap16(),
  };
  for (const [how, contents] of Object.entries(SAVED)) {
    it(`gives the same for a file saved with ${how}`, async () => {
      assert.equal(
        (await sodalite({ 'ä b.clj': contents }, ['eval', 'ä b.clj', '--port', port])).out,
        'nil\né\nnil\n3\n4\nnil\n',
      );
    });
  }

  const REFUSALS = [
    [[], /Name a command/],
    [['eval'], /Name one file/],
    [['eval', 'a.clj', '--port', 'x'], /--port must be a number from 1 to 65535, not "x"/],
    [['eval', 'a.clj', '--colour'], /--colour/],
    [['eval', 'a.clj', '--host', 'localhost'], /--host needs --port/],
    [['eval', 'missing.clj'], /There is no file .*missing\.clj/],
    [['eval', 'a.clj:3'], /There is no form at a\.clj:3/],
    [['eval', 'a.clj:99'], /There is no form at a\.clj:99/],
    [['eval', 'latin.clj'], /latin\.clj is not valid UTF-8 at line 2/],
  ];
  for (const [args, cause] of REFUSALS) {
    it(`exits with 2 and the cause for: ${args.join(' ')}`, async () => {
      const { status, out, err } = await sodalite(
        { 'a.clj': SOURCE, 'latin.clj': Buffer.from(SOURCE, 'latin1') },
        args,
      );
      assert.deepEqual([status, out], [2, '']);
      assert.match(err, cause);
    });
  }

  describe('with its heap capped at 200 MB', () => {
    const CAP = ['--max-old-space-size=200'];

    for (const protocol of ['nrepl', 'socket']) {
      it(`refuses a reply that never ends, from a stand-in before ${protocol}`, async () => {
        const megabyte = Buffer.from(`1000000:${'x'.repeat(1e6)}`);
        const flooder = await proxy(await sharedEndpoint(protocol), (chunk, socket) => {
          if (!chunk.includes('FLOOD')) return socket.write(chunk);
          socket.write('d1:al');
          for (let sent = 0; sent < 300; sent++) socket.write(megabyte);
          return new Promise((resolve) => socket.on('close', resolve));
        });
        const args = ['eval', 'a.clj', '--port', String(flooder.endpoint.port)];
        const { status, err } = await sodalite({ 'a.clj': '(str "FLO" "OD")' }, args, '', CAP);
        await flooder.stop();
        assert.equal(status, 2);
        assert.match(err, /message of more than 64 MB/);
      });
    }

    it('prints the start of a value that is endless, or nested without end', async () => {
      const files = { 'a.clj': '(range) (nth (iterate list 1) 100000)' };
      const { status, out } = await sodalite(files, ['eval', 'a.clj', '--port', port], '', CAP);
      assert.equal(status, 0);
      assert.match(out, / 9999 \.\.\.\)\n\({101}\.\.\.\){101}\n$/);
    });
  });

  it('exits with 2, and runs the code nowhere else, when the port file is stale', async () => {
    const dead = await deadPort();
    const { status, out, err } = await sodalite({ 'a.clj': '1', '.nrepl-port': String(dead) }, [
      'eval',
      'a.clj',
    ]);
    assert.deepEqual([status, out], [2, '']);
    assert.match(err, new RegExp(`localhost:${dead}.*\\.nrepl-port`));
  });
});
