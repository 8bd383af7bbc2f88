// Real Ruby web apps on loopback, in copies of the folders in ./apps.

import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { makeFolder, ROOT } from './files';
import { Harness } from './harness';
import { RUBY_SERVER } from './ruby';
import { startProcess } from './servers';
import { watcher } from './watching';

const GEMS = 'sinatra railties activerecord actionpack actionview sqlite3 puma rake'.split(' ');
let hasGems;

/** Call it first in a `describe`. It skips those specs where a gem is missing. */
export function needsGems() {
  before(function () {
    hasGems ??= spawnSync('ruby', ['-e', 'ARGV.each { gem _1 }', ...GEMS]).status === 0;
    if (!hasGems) this.skip();
  });
}

export function copyOfApp(name, files = {}) {
  const folder = makeFolder(files);
  fs.cpSync(path.join(ROOT, 'spec/support/apps', name), folder, { recursive: true });
  return folder;
}

function get(port, route, headers) {
  return new Promise((resolve, reject) => {
    const options = { host: '127.0.0.1', port, path: route, headers, agent: false };
    const request = http.get(options, async (response) =>
      resolve(Buffer.concat(await response.toArray()).toString()),
    );
    request.on('error', reject);
  });
}

async function startApp(folder, [program, ...args], ready) {
  const env = { ...process.env, SODALITE_SERVER: RUBY_SERVER, LC_ALL: 'C.UTF-8' };
  const server = await startProcess(program, args, { cwd: folder, env, ready });
  const portAfter = (pattern) => Number(pattern.exec(server.printed())[1]);
  const endpoint = { host: '127.0.0.1', port: portAfter(/nREPL server started on port (\d+)/) };
  return Object.assign(server, {
    endpoint,
    get: (route, headers) => get(portAfter(/http:\/\/127.0.0.1:(\d+)/), route, headers),
    /** A user who is connected, and has one of the app's files open. */
    async user(file) {
      const user = watcher(new Harness({ folder }));
      await user.ext.connect(endpoint);
      await user.editor.workspace.open({ path: path.join(folder, file) });
      // Tracing is on by the first result.
      await user.call('nil');
      return user;
    },
  });
}

export function startSinatra() {
  return startApp(copyOfApp('sinatra'), ['ruby', 'app.rb'], /Use Ctrl-C/);
}

export function startPuma(folder, options = [], ready = /Use Ctrl-C/) {
  return startApp(folder, ['puma', '--bind', 'tcp://127.0.0.1:0', ...options], ready);
}

let rails;

/** For specs that leave its files and its rows as they found them. */
export function sharedRails() {
  return (rails ??= startPuma(copyOfApp('rails')));
}
