import assert from 'node:assert/strict';
import path from 'node:path';
import { parseEndpoint } from '../../../lib/connection/endpoint';
import { writeFiles } from '../../support/files';
import { Harness } from '../../support/harness';
import { sharedJvm, sharedNbb, startNbb } from '../../support/servers';
import { deadPort, standIn } from '../../support/stand-ins';
import { waitFor } from '../../support/wait';

const ports = (user) => user.app.connections.all().map(({ session }) => session.info.port);
const labels = ({ choices }) => choices.map(({ label }) => label);

describe('connecting from port files', () => {
  for (const [file, protocol] of [
    ['.nrepl-port', 'nrepl'],
    ['.socket-repl-port', 'socket'],
    ['.shadow-cljs/socket-repl.port', 'socket'],
    ['.prepl-port', 'prepl'],
  ]) {
    it(`evaluates with no question, given ${file}`, async () => {
      const user = new Harness({ files: { [file]: String((await sharedJvm())[protocol].port) } });
      assert.equal(await user.evaluate('(* 6 7)', undefined, 'src/a/b.clj'), '42');
      assert.equal(user.app.connections.current().session.info.protocol, protocol);
      assert.deepEqual([user.asked, user.messages], [[], []]);
    });
  }

  for (const [how, save] of Object.entries({
    'a byte-order mark': (port) => `\ufeff${port}`,
    'CRLF and blanks': (port) => `\r\n  ${port} \t\r\n\r\n`,
    'UTF-16': (port) => Buffer.from(`\ufeff${port}\r\n`, 'utf16le'),
    'UTF-16 without a mark': (port) => Buffer.from(`${port}\n`, 'utf16le'),
    'big-endian UTF-16': (port) => Buffer.from(`\ufeff${port}`, 'utf16le').swap16(),
  })) {
    it(`reads one that was saved with ${how}`, async () => {
      const { port } = (await sharedNbb()).nrepl;
      const user = new Harness({ files: { '.nrepl-port': save(port) } });
      await user.run('connect');
      assert.deepEqual([ports(user), user.messages], [[port], []]);
    });
  }

  for (const [text, cause] of [
    ['', 'is empty'],
    ['port <b>7888</b>', 'holds "port <b>7888</b>"'],
    ['70000', 'holds "70000"'],
  ]) {
    it(`names one that ${cause}, and then asks`, async () => {
      const user = new Harness({ files: { '.nrepl-port': text } });
      await user.run('connect');
      const file = path.join(user.folder, '.nrepl-port');
      assert.deepEqual(user.messages, [`${file} should hold a port number, but ${cause}.`]);
      assert.match(user.asked[0].prompt, /Host and port/);
    });
  }

  it('takes the nearest first, and the next one on the next command', async () => {
    const [outer, inner] = [(await sharedJvm()).nrepl.port, (await sharedNbb()).nrepl.port];
    const user = new Harness({
      files: { '.nrepl-port': `${outer}`, 'web/.nrepl-port': `${inner}` },
    });
    user.open('1', 'web/src/a.cljs');
    await user.run('connect');
    await user.run('connect');
    assert.deepEqual(ports(user), [inner, outer]);
  });

  it('connects once to a process that wrote several', async () => {
    const { nrepl, socket } = await sharedJvm();
    const files = { '.nrepl-port': `${nrepl.port}`, '.socket-repl-port': `${socket.port}` };
    const user = new Harness({ files });
    await user.run('connect');
    await user.run('connect');
    assert.deepEqual(ports(user), [nrepl.port]);
    assert.match(user.asked[0].prompt, /^Already connected: clj/);
  });

  it('names the host, port and file of a stale one, and reads it again next time', async () => {
    const stale = await deadPort();
    const user = new Harness({ files: { '.nrepl-port': `${stale}` } });
    await user.run('connect');
    assert.match(
      user.messages[0],
      new RegExp(`localhost:${stale}. Nothing is listening.*\\.nrepl-port`),
    );
    writeFiles(user.folder, { '.nrepl-port': `${(await sharedNbb()).nrepl.port}` });
    assert.equal(await user.evaluate('(inc 1)'), '2');
  });

  it('passes over a stale one to one that works', async () => {
    const { port } = (await sharedJvm()).socket;
    const files = { '.nrepl-port': `${await deadPort()}`, '.socket-repl-port': `${port}` };
    const user = new Harness({ files });
    await user.run('connect');
    assert.deepEqual([ports(user), user.messages], [[port], []]);
  });
});

describe('connecting by address', () => {
  it('reads the ways in which people write one', () => {
    const written = ['5555', ' box:5555 ', 'box 5555', '[::1]:5555', 'nrepl://box:5555', ':5555'];
    assert.deepEqual(
      written.map((text) => parseEndpoint(text).host),
      ['localhost', 'box', 'box', '::1', 'box', 'localhost'],
    );
    assert.deepEqual(['', 'box', 'box:0', 'box:65536', '55.5'].filter(parseEndpoint), []);
  });

  it('asks when there is no port file, and offers that answer next time', async () => {
    const { port } = (await sharedNbb()).nrepl;
    const user = new Harness();
    user.answers.push(`127.0.0.1:${port}`);
    await user.run('connect');
    assert.deepEqual(ports(user), [port]);
    assert.match(user.asked[0].validate('box'), /port from 1 to 65535/);
    await user.run('connect-to-address');
    assert.equal(user.asked[1].initial, `127.0.0.1:${port}`);
  });

  it('can be cancelled while the server is silent', async () => {
    const silent = await standIn(() => {});
    const user = new Harness();
    user.answers.push(`${silent.endpoint.port}`);
    const connecting = user.run('connect');
    await waitFor(() => silent.sockets.size > 0);
    assert.match(user.status.get('connection').text, /^Connecting to localhost:\d+…/);
    await user.run('disconnect');
    await connecting;
    assert.deepEqual([user.messages, user.status.get('connection')], [[], undefined]);
    await silent.stop();
  });
});

describe('evaluating while disconnected', () => {
  it('offers the built-in REPL, and then evaluates', async () => {
    const user = new Harness();
    user.answers.push('Start the built-in');
    assert.equal(await user.evaluate('(inc 1)'), '2');
    assert.equal(labels(user.asked[0])[0], 'Start the built-in REPL');
  });

  it('offers jack-in first in a project, and leaves nothing when declined', async () => {
    const user = new Harness({ files: { 'project.clj': '(defproject a "1")' } });
    user.open('(inc 1)');
    await user.run('evaluate-top-block');
    assert.deepEqual(user.asked[0].choices[0].detail, 'Starts Leiningen in the project');
    assert.deepEqual([user.document.results(), user.messages], [[], []]);
  });

  it("offers Ruby's jack-in for a Ruby file, and not the built-in REPL", async () => {
    const user = new Harness();
    user.answers.push('Jack in');
    assert.equal(await user.evaluate('6 * 7', undefined, 'a.rb'), '42');
    assert.deepEqual(user.asked.map(labels), [['Jack in', 'Connect to a host and port']]);
  });

  it('makes one connection for evaluations that come together', async () => {
    const user = new Harness({ files: { '.nrepl-port': `${(await sharedNbb()).nrepl.port}` } });
    user.open('(inc 1)');
    await Promise.all([user.run('evaluate-top-block'), user.run('evaluate-top-block')]);
    assert.equal(ports(user).length, 1);
  });
});

describe('a server that dies', () => {
  it('fails what is pending, gives one notice, and is found again at its new port', async () => {
    const user = new Harness();
    const first = await startNbb({ folder: user.folder });
    user.open('(while true)');
    const evaluating = user.run('evaluate-top-block');
    await waitFor(() => user.app.connections.current()?.session.busy);
    await first.stop();
    await evaluating;
    assert.match(user.resultText, /^The connection was lost/);
    assert.equal(user.notices.length, 1);
    assert.deepEqual(
      [user.status.get('lost').text, user.status.get('connection').text],
      ['cljs lost', 'No REPL'],
    );

    const second = await startNbb({ folder: user.folder });
    user.notices[0].actions.find(({ label }) => label === 'Reconnect').run();
    await waitFor(() => ports(user)[0] === second.nrepl.port);
    // The endless loop would hang this server too, had it been sent again.
    assert.equal(await user.evaluate('(inc 1)'), '2');
    assert.deepEqual([user.notices.length, user.status.get('lost')], [1, undefined]);
    await user.ext.disconnect();
    await second.stop();
  });
});
