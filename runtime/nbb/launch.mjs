// Starts nbb's nREPL server as the built-in REPL: node launch.mjs URL-OF-NBB'S-CLI

import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Worker } from 'node:worker_threads';
import './only-nrepl.cjs';

// nbb would overwrite the port file of the project's own REPL.
const { writeFileSync } = fs;
fs.writeFileSync = (file, ...rest) => {
  if (file !== '.nrepl-port') writeFileSync(file, ...rest);
};
syncBuiltinESMExports();

// A throw in a timer or a promise would end the server. Once the helper is loaded, it reports them.
for (const event of ['uncaughtException', 'unhandledRejection']) {
  process.on(event, (error) => {
    if (process.listenerCount(event) === 1) console.error(error?.stack ?? error);
  });
}

// Another thread watches the editor, because a busy loop in this one would outlive it.
const watchParent = `
  setInterval(() => {
    try {
      process.kill(${process.ppid}, 0);
    } catch {
      process.kill(process.pid, 'SIGKILL');
    }
  }, 500);`;
new Worker(watchParent, { eval: true }).unref();

// Programs that the user's code starts should not inherit this.
delete process.env.ELECTRON_RUN_AS_NODE;

const cli = process.argv[2];
process.argv.splice(2, Infinity, 'nrepl-server', ':host', '127.0.0.1', ':port', '0');
await import(cli);
