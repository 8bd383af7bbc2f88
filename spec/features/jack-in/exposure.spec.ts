// What the servers that we start take from others, and what others can see of them.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { shadowWarnings } from '../../../lib/connection/jack-in/exposure';
import { makeFolder } from '../../support/files';
import { Harness } from '../../support/harness';
import { javaCommand, nbbCommand, setEnv, standInTool } from '../../support/projects';
import { evaluateRaw, jars } from '../../support/servers';
import { waitFor } from '../../support/wait';

const valueOf = async (user, code) => (await user.ext.evaluate(code)).value.toJS();

describe('an HTTP request', () => {
  const WRITE = {
    jvm: '(spit "ran" 1)',
    node: '(require (quote ["fs" :as fs])) (fs/writeFileSync "ran" "1")',
    ruby: 'File.write("ran", "1")',
  };
  const SERVERS = {
    'plain Java': [(user) => user.ext.jack_in({ type: 'java', classpath: jars() }), WRITE.jvm],
    nREPL: [
      (user) =>
        user.ext.jack_in({ command: javaCommand('-m', 'nrepl.cmdline', '--bind', '127.0.0.1') }),
      WRITE.jvm,
    ],
    nbb: [(user) => user.ext.jack_in({ type: 'nbb' }), WRITE.node],
    "the project's own nbb": [
      (user) => {
        const bin = path.join(user.folder, 'node_modules/.bin');
        fs.mkdirSync(bin, { recursive: true });
        fs.symlinkSync(nbbCommand()[1], path.join(bin, 'nbb'));
        return user.ext.jack_in({ type: 'nbb' });
      },
      WRITE.node,
    ],
    'the built-in REPL': [(user) => user.run('start-built-in-repl'), WRITE.node],
    Ruby: [(user) => user.ext.jack_in({ type: 'ruby' }), WRITE.ruby],
  };

  for (const [name, [start, code]] of Object.entries(SERVERS)) {
    it(`to ${name} is hung up on, runs nothing, and leaves the server running`, async () => {
      const user = new Harness();
      await start(user);
      const { port } = user.app.connections.all()[0].session.info;
      for (const body of [`${code}\n`, `d4:code${code.length}:${code}2:op4:evale`]) {
        const socket = net.connect({ host: '127.0.0.1', port }).on('error', () => {});
        socket
          .resume()
          .write(
            `POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
          );
        await waitFor(() => socket.destroyed);
      }
      assert.equal(await valueOf(user, '42'), 42);
      assert.ok(!fs.existsSync(path.join(user.folder, 'ran')));
      if (name === 'plain Java')
        assert.equal(await evaluateRaw({ host: '127.0.0.1', port }, '1 (inc\n 1)'), '1\n2');
    });
  }
});

describe('a process that we start', () => {
  it("has a recipe's variables, which no command line shows, and not Pulsar's", async () => {
    setEnv('NODE_ENV', 'production');
    setEnv('NODE_PATH', '/pulsar/exports');
    const secret = `secret-${process.pid}-${Date.now()}`;
    const user = new Harness();
    await user.ext.jack_in({ command: nbbCommand(), env: { TOKEN: secret } });
    const names = '["TOKEN" "NODE_ENV" "NODE_PATH" "ELECTRON_RUN_AS_NODE"]';
    assert.deepEqual(await valueOf(user, `(mapv #(aget js/process.env %) ${names})`), [
      secret,
      null,
      null,
      null,
    ]);
    assert.ok(
      !execFileSync('ps', ['-A', '-ww', '-o', 'args='], { encoding: 'utf8' }).includes(secret),
    );
  });
});

describe('jack-in to shadow-cljs', () => {
  const warningsOf = (version, config, isOwnSetting = false) =>
    shadowWarnings(
      makeFolder({
        'shadow-cljs.edn': config,
        'node_modules/shadow-cljs/package.json': JSON.stringify({ version }),
      }),
      isOwnSetting,
    );
  const LOCAL =
    '{:http {:host "localhost"} :nrepl {:host "127.0.0.1"} :dev-http {80 {:host "::1"}}}';

  it('warns of nothing that stays on loopback', async () => {
    assert.deepEqual(await warningsOf('3.10.0', '{}'), []);
    assert.deepEqual(await warningsOf('2.28.5', LOCAL, true), []);
  });

  it('warns of a release that ignores SHADOW_CLJS, and of each open HTTP server', async () => {
    const config =
      '{:dev-http {8280 "public" 8281 {:host "0.0.0.0"}} :builds {:app {:devtools {:http-port 1}}}}';
    const starts = (await warningsOf('3.3.8', config)).map((text) => text.split(' will listen')[0]);
    assert.deepEqual(starts, [
      'shadow-cljs 3.3.8',
      'The :dev-http server on port 8280',
      'The :dev-http server on port 8281',
      'The HTTP server of the build :app',
    ]);
  });

  it('shows the warning before the server starts', async () => {
    const user = new Harness({ files: { 'shadow-cljs.edn': '{:dev-http {8280 "public"}}' } });
    standInTool(path.join(user.folder, 'node_modules/.bin/shadow-cljs'), ['false']);
    await assert.rejects(user.ext.jack_in({ type: 'shadow' }), /ended with status 1/);
    assert.match(user.messages[0], /port 8280 will listen on every network address/);
  });
});
