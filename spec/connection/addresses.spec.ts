// Unix sockets wherever an address is taken, and servers that ask for TLS.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isSameEndpoint, parseEndpoint } from '../../lib/connection/endpoint';
import { openSession } from '../../lib/connection/open-session';
import { readEndpoint } from '../../lib/connection/port-files';
import { makeFolder } from '../support/files';
import { Harness } from '../support/harness';
import { javaCommand } from '../support/projects';
import { sharedEndpoint } from '../support/servers';
import { connect } from '../support/sessions';
import { standIn, unixProxy } from '../support/stand-ins';

describe('the address of a Unix socket', () => {
  const ADDRESSES = {
    'nrepl+unix:/run/a%20b.sock': '/run/a b.sock',
    'nrepl+unix:///run/a.sock': '/run/a.sock',
    'unix:a.sock': '/shop/a.sock',
    ' /run/100%.sock\n': '/run/100%.sock',
    './a.sock': '/shop/a.sock',
    '~/a.sock': path.join(os.homedir(), 'a.sock'),
    'unix:5555': undefined,
  };
  for (const [text, socket] of Object.entries(ADDRESSES))
    it(`is ${socket} in ${JSON.stringify(text)}`, () =>
      assert.equal(parseEndpoint(text, '/shop').socket, socket));

  it('differs from that of another socket', () => {
    assert.equal(isSameEndpoint(parseEndpoint('/a'), parseEndpoint('/b')), false);
    assert.equal(isSameEndpoint(parseEndpoint('/a'), parseEndpoint('unix:/a')), true);
  });

  it('may stand in a port file, and another host may not', async () => {
    const folder = makeFolder({ near: 'nrepl+unix:a.sock\n', far: 'example.test:7888' });
    assert.equal(
      (await readEndpoint(path.join(folder, 'near'))).socket,
      path.join(folder, 'a.sock'),
    );
    await assert.rejects(readEndpoint(path.join(folder, 'far')), /should hold a port number/);
  });

  it('is named when nothing is there', async () => {
    const socket = path.join(makeFolder(), 'gone');
    await assert.rejects(openSession(parseEndpoint(socket)), {
      message: `Cannot connect to ${socket}. There is no such socket.`,
    });
  });
});

describe('a server at a Unix socket', () => {
  it("is reached at the address that nREPL announces, and by a recipe's socket", async () => {
    const user = new Harness();
    const command = javaCommand('-m', 'nrepl.cmdline', '--socket', 'repl.sock');
    user.editor.preferences.set('recipes', [
      { name: 'started', command, env: { LC_ALL: 'C.UTF-8' } },
      { name: 'reached', socket: 'repl.sock' },
    ]);
    for (const name of ['started', 'reached']) {
      await user.ext.run_recipe(name);
      const { session } = user.app.connections.named(name);
      assert.deepEqual(
        [session.info.socket, session.can('tools')],
        [path.join(user.folder, 'repl.sock'), true],
      );
    }
    assert.equal(await user.evaluate('(inc 1)'), '2');
  });

  it('gets the further connections of a socket REPL there too', async () => {
    const socket = path.join(makeFolder(), 's');
    const proxy = await unixProxy(await sharedEndpoint('socket'), socket);
    const repl = await connect(parseEndpoint(socket));
    assert.equal(await repl.text('(inc 1)', { lane: 'aside' }), '2');
    proxy.stop();
  });

  it('is reached from a port file, the dialog and a script', async () => {
    const folder = makeFolder();
    const socket = path.join(folder, 's');
    const proxy = await unixProxy(await sharedEndpoint('nbb'), socket);
    const ways = [
      (user) => user.ext.connect({ socket: 's' }),
      (user) => (user.answers.push('./s'), user.run('connect')),
      (user) => (
        fs.writeFileSync(path.join(folder, '.nrepl-port'), `nrepl+unix:${socket}`),
        user.run('connect')
      ),
    ];
    for (const way of ways) {
      const user = new Harness({ folder });
      await way(user);
      await user.run('reconnect');
      assert.equal(user.app.connections.all()[0].session.info.socket, socket);
    }
    proxy.stop();
  });
});

describe('a stand-in for a TLS server', () => {
  it('is named as one', async () => {
    // The alert with which Java answers what is no handshake.
    const server = await standIn((socket) =>
      socket.resume().end(Buffer.from('15030300020250', 'hex')),
    );
    await assert.rejects(
      openSession(server.endpoint),
      /It asks for TLS, which Sodalite does not speak/,
    );
    await server.stop();
  });
});
