// Starts the servers of script/lib/optional-servers.js. Without one, its specs are skipped.

import path from 'node:path';
import { classpathOf, isAtHand, programOf } from '../../script/lib/optional-servers';
import { makeFolder } from './files';
import { JVM_FLAGS, startProcess } from './servers';

/** Call it first in a `describe`. It skips those specs unless all that is named is at hand. */
export function needs(...names) {
  before(function () {
    this.timeout(300_000);
    if (!names.every(isAtHand)) this.skip();
  });
}

/** Runs clojure.main on a named classpath, with the folder's src and test, until it prints `ready`. */
export function startClojure(name, args, { files = {}, folder = makeFolder(files), ready, env }) {
  const classpath = ['src', 'test', ...classpathOf(name)].join(path.delimiter);
  return startProcess('java', [...JVM_FLAGS, '-cp', classpath, 'clojure.main', ...args], {
    cwd: folder,
    env: { ...process.env, LC_ALL: 'C.UTF-8', ...env },
    patience: 240_000,
    ready,
  });
}

function withEndpoint(server, protocol) {
  const endpoint = { host: '127.0.0.1', port: Number(server.match[1]) };
  return Object.assign(server, { [protocol]: endpoint });
}

/** An nREPL server on a named classpath. Its endpoint is `nrepl`. */
export async function startNrepl(name, { middleware = [], ...options } = {}) {
  const args = ['-m', 'nrepl.cmdline', '--bind', '127.0.0.1', '--port', '0'];
  const server = await startClojure(name, [...args, '--middleware', `[${middleware.join(' ')}]`], {
    ready: /on port (\d+) /,
    ...options,
  });
  return withEndpoint(server, 'nrepl');
}

/** babashka's `nrepl` or `socket` server, with its endpoint under that name. */
async function startBabashka(protocol, { files = {}, folder = makeFolder(files) } = {}) {
  const command = protocol === 'nrepl' ? 'nrepl-server' : 'socket-repl';
  const server = await startProcess(programOf('bb'), ['-cp', 'src', command, '127.0.0.1:0'], {
    cwd: folder,
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
    ready: /at \S+:([1-9]\d*)\s/,
  });
  return withEndpoint(server, protocol);
}

export async function startSquint({ files = {}, folder = makeFolder(files) } = {}) {
  const args = ['nrepl-server', '--host', '127.0.0.1', '--port', '0'];
  const ready = /on port (\d+) /;
  return withEndpoint(
    await startProcess(programOf('squint'), args, { cwd: folder, ready }),
    'nrepl',
  );
}

const babashkas = {};

/** For specs that leave the server as they found it, apart from namespaces of their own. */
export function sharedBabashka(protocol) {
  return (babashkas[protocol] ??= startBabashka(protocol));
}

const ciders = {};

/** The same, for `cider` or `cider-0.59`. */
export function sharedCider(name) {
  return (ciders[name] ??= startNrepl(name, { middleware: ['cider.nrepl/cider-middleware'] }));
}
