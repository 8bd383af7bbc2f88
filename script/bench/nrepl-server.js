// Runs an nREPL server other than the JVM's, in a folder of its own.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { ROOT, writeIfChanged } = require('../lib/paths');

/** Calls `work` with the server's endpoint. `script` is a path in this checkout. */
async function withServer({ command: [program, script, ...args], files = {}, advice = '' }, work) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'sodalite-bench-'));
  for (const [name, text] of Object.entries(files)) writeIfChanged(path.join(cwd, name), text);
  const server = spawn(program, [path.join(ROOT, script), ...args], {
    cwd,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  try {
    const [said] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
    const port = /on port (\d+)/.exec(said)?.[1];
    if (!port) throw new Error(`${script} did not start. ${advice}`.trim());
    await work({ host: '127.0.0.1', port: Number(port) });
  } finally {
    server.kill();
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}

module.exports = { withServer };
