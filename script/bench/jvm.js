// Starts a JVM that serves every protocol.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { ROOT } = require('../lib/paths');
const { pause } = require('./measure');

/** The JIT goes on compiling for a moment after a JVM has started. */
const SETTLE_MS = 1000;

function startJvm() {
  const { clojure, nrepl } = JSON.parse(process.env.SODALITE_JARS);
  const args = [
    // With a large heap, the collector's threads take the editor's core on a small machine.
    '-Xmx512m',
    '-XX:+UseSerialGC',
    '-cp',
    [...clojure, ...nrepl].join(path.delimiter),
    'clojure.main',
    path.join(ROOT, 'spec/support/servers.clj'),
    '0',
  ];
  const jvm = spawn('java', args, { stdio: ['pipe', 'pipe', 'inherit'] });
  return new Promise((resolve) => {
    jvm.stdout.once('data', (line) => {
      const ports = String(line).match(/\d+/g);
      const servers = ['nrepl', 'socket', 'prepl'].map((name, index) => [
        name,
        { host: '127.0.0.1', port: Number(ports[index]) },
      ]);
      resolve({ jvm, servers: Object.fromEntries(servers) });
    });
  });
}

/** Calls `work` with the servers of each of `count` JVMs that nothing has connected to. */
async function withNewJvms(count, work) {
  const started = await Promise.all(Array.from({ length: count }, startJvm));
  const ended = started.map(({ jvm }) => once(jvm, 'close'));
  try {
    await pause(SETTLE_MS);
    return await work(...started.map(({ servers }) => servers));
  } finally {
    for (const { jvm } of started) jvm.kill();
    await Promise.all(ended);
  }
}

module.exports = { startJvm, withNewJvms };
