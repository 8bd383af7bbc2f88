// Real servers that neither Debian nor this package's dependencies have. Each comes from an
// environment variable, or else from the Clojure CLI or PATH. Without it, its specs are skipped.

import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { findCommand } from '../../script/lib/paths';
import { makeFolder } from './files';
import { JVM_FLAGS, startProcess } from './servers';

const NREPL = { 'nrepl/nrepl': '1.7.0' };
const CLOJURESCRIPT = { ...NREPL, 'org.clojure/clojurescript': '1.12.134' };

/** Each variable holds a whole classpath, with Clojure. The CLI fetches the artifacts instead. */
const CLASSPATHS = {
  cider: ['SODALITE_CIDER', { ...NREPL, 'cider/cider-nrepl': '0.62.2' }],
  'cider-0.59': ['SODALITE_CIDER_0_59', { ...NREPL, 'cider/cider-nrepl': '0.59.0' }],
  piggieback: ['SODALITE_PIGGIEBACK', { ...CLOJURESCRIPT, 'cider/piggieback': '0.7.0' }],
  'piggieback-0.6': ['SODALITE_PIGGIEBACK_0_6', { ...CLOJURESCRIPT, 'cider/piggieback': '0.6.0' }],
  shadow: ['SODALITE_SHADOW', { 'thheller/shadow-cljs': '3.4.6' }],
  'clj-reload': ['SODALITE_CLJ_RELOAD', { ...NREPL, 'io.github.tonsky/clj-reload': '1.0.0' }],
};

/** Each variable holds the path of a program. It is looked for on PATH by these names instead. */
const PROGRAMS = {
  clojure: ['SODALITE_CLOJURE', ['clojure']],
  bb: ['SODALITE_BB', ['bb']],
  squint: ['SODALITE_SQUINT', ['squint']],
  browser: ['SODALITE_BROWSER', ['chromium', 'chromium-browser', 'google-chrome']],
};

const found = new Map();

function once(name, find) {
  if (!found.has(name)) found.set(name, find());
  return found.get(name);
}

/** Debian's `clojure` only launches clojure.main, and would take the option for a file's name. */
function isClojureCli(program) {
  return spawnSync(program, ['-Sdescribe'], { encoding: 'utf8' }).stdout?.includes(':version');
}

/** The path of one of PROGRAMS, if it is at hand. */
export function programOf(name) {
  return once(name, () => {
    const [variable, commands] = PROGRAMS[name];
    if (process.env[variable]) return process.env[variable];
    const program = commands.map(findCommand).find(Boolean);
    return name === 'clojure' && program && !isClojureCli(program) ? undefined : program;
  });
}

/** The entries of one of CLASSPATHS, if it is at hand. */
export function classpathOf(name) {
  return once(name, () => {
    const [variable, artifacts] = CLASSPATHS[name];
    if (process.env[variable]) return process.env[variable].split(path.delimiter);
    if (!programOf('clojure')) return undefined;
    const deps = Object.entries(artifacts).map(([id, v]) => `${id} {:mvn/version "${v}"}`);
    const { stdout, status } = spawnSync(
      programOf('clojure'),
      ['-Sdeps', `{:paths [] :deps {${deps.join(' ')}}}`, '-Spath'],
      { encoding: 'utf8', cwd: makeFolder() },
    );
    return status === 0 ? stdout.trim().split(path.delimiter) : undefined;
  });
}

/** Call it first in a `describe`. It skips those specs unless all that is named is at hand. */
export function needs(...names) {
  before(function () {
    this.timeout(300_000);
    if (!names.every((name) => (name in PROGRAMS ? programOf(name) : classpathOf(name))))
      this.skip();
  });
}

/** Runs clojure.main on one of CLASSPATHS, with the folder's src and test, until it prints `ready`. */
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

/** An nREPL server on one of CLASSPATHS. Its endpoint is `nrepl`. */
export async function startNrepl(name, { middleware = [], ...options } = {}) {
  const args = ['-m', 'nrepl.cmdline', '--bind', '127.0.0.1', '--port', '0'];
  const server = await startClojure(name, [...args, '--middleware', `[${middleware.join(' ')}]`], {
    ready: /on port (\d+) /,
    ...options,
  });
  return withEndpoint(server, 'nrepl');
}

/** babashka's `nrepl` or `socket` server, with its endpoint under that name. */
export async function startBabashka(protocol, { files = {}, folder = makeFolder(files) } = {}) {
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
