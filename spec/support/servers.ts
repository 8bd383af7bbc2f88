// Real REPL servers on loopback.

import { spawn } from 'node:child_process';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { makeFolder, ROOT } from './files';
import { waitFor } from './wait';

export const JVM_PROTOCOLS = ['nrepl', 'socket', 'prepl'];

export const JVM_FLAGS = [
  '-Xmx512m',
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  '-Djava.awt.headless=true',
  '-Dfile.encoding=UTF-8',
];

const running = new Set();
after(() => Promise.all([...running].map((server) => server.stop())));

/** The jars of Clojure and of the other libraries named in script/lib/servers.js. */
export function jars(...libraries) {
  const found = JSON.parse(process.env.SODALITE_JARS);
  return ['clojure', ...libraries].flatMap((name) => found[name]);
}

/** Starts a process, and waits until it prints something that matches `ready`. */
export async function startProcess(command, args, { ready, patience, ...options }) {
  const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'pipe'], ...options });
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (printed += text));
  const ended = new Promise((resolve) => child.on('close', resolve));
  const server = {
    pid: child.pid,
    folder: options.cwd,
    printed: () => printed,
    /** Gives the exit code, once the process is gone and all that it printed has been read. */
    ended,
    async stop() {
      running.delete(server);
      child.kill('SIGKILL');
      await ended;
    },
  };
  running.add(server);
  await waitFor(() => ready.test(printed) || child.exitCode !== null, server.printed, patience);
  if (!ready.test(printed)) throw new Error(`${command} ended:\n${printed}`);
  return Object.assign(server, { match: ready.exec(printed) });
}

/** One JVM that serves all three protocols. Its folder's src and test are on its classpath. */
export async function startJvm({
  files = {},
  libraries = [],
  folder = makeFolder(files),
  port = 0,
} = {}) {
  const sources = ['src', 'test'].map((name) => path.join(folder, name));
  for (const source of sources) fs.mkdirSync(source, { recursive: true });
  const classpath = [...jars('nrepl', ...libraries), ...sources].join(path.delimiter);
  const script = path.join(ROOT, 'spec/support/servers.clj');
  const server = await startProcess(
    'java',
    [...JVM_FLAGS, '-cp', classpath, 'clojure.main', script, String(port)],
    {
      cwd: folder,
      // The folder's name is not ASCII.
      env: { ...process.env, LC_ALL: 'C.UTF-8' },
      ready: /ports (\d+) (\d+) (\d+)\n/,
    },
  );
  const endpoints = JVM_PROTOCOLS.map((name, index) => [
    name,
    { host: '127.0.0.1', port: Number(server.match[index + 1]) },
  ]);
  return Object.assign(server, Object.fromEntries(endpoints));
}

export async function startNbb({ files = {}, folder = makeFolder(files) } = {}) {
  const args = [
    path.join(ROOT, 'node_modules/nbb/cli.js'),
    'nrepl-server',
    ':host',
    '127.0.0.1',
    ':port',
    '0',
  ];
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  const server = await startProcess(process.execPath, args, {
    cwd: folder,
    env,
    ready: /on port (\d+) /,
  });
  const port = Number(server.match[1]);
  await waitForPortFile(folder, port);
  return Object.assign(server, { nrepl: { host: '127.0.0.1', port } });
}

/** nbb announces its port before it writes the file, which is empty for a moment. */
export function waitForPortFile(folder, port) {
  const file = path.join(folder, '.nrepl-port');
  return waitFor(() => fs.existsSync(file) && fs.readFileSync(file, 'utf8') === String(port));
}

/** Evaluates on a socket REPL as any other client would, with no helper, and gives what it prints. */
export async function evaluateRaw(endpoint, code) {
  let printed = '';
  for await (const chunk of net.connect(endpoint).end(`${code}\n`)) printed += chunk;
  return printed.replaceAll('user=> ', '').trim();
}

let jvm;
let jvmWithoutHelper;
let nbb;

/** For specs that leave the server as they found it, apart from namespaces of their own. */
export function sharedJvm() {
  return (jvm ??= startJvm());
}

/** A JVM in which the helper cannot load. */
export function sharedJvmWithoutHelper() {
  return (jvmWithoutHelper ??= startJvm().then(async (server) => {
    // The helper requires this namespace, which Clojure 1.9 and earlier do not have.
    await evaluateRaw(server.socket, "(require 'clojure.datafy) (remove-ns 'clojure.datafy)");
    return server;
  }));
}

export function sharedNbb() {
  return (nbb ??= startNbb());
}

/** `nrepl`, `socket`, `prepl` or `nbb`. */
export async function sharedEndpoint(server) {
  return server === 'nbb' ? (await sharedNbb()).nrepl : (await sharedJvm())[server];
}
