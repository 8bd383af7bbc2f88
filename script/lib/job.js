// Runs a command beside others, without mixing their output.

const { spawn } = require('node:child_process');
const { ROOT } = require('./paths');

let isPrinting = false;
const finished = [];

/**
 * Gives true when the command succeeds. One job at a time prints as it goes. The output of any
 * other is kept until that job has ended.
 */
function runJob(title, command, args, options = {}) {
  const child = spawn(command, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const kept = [`${title}\n`];
  let hasTurn = false;
  const flush = (pieces) => pieces.splice(0).forEach((piece) => process.stdout.write(piece));
  const print = (piece) => {
    kept.push(piece);
    if (!isPrinting) isPrinting = hasTurn = true;
    if (hasTurn) flush(kept);
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', print);
  child.on('error', (error) => print(`${command}: ${error.message}\n`));
  return new Promise((resolve) => {
    child.on('close', (status) => {
      finished.push(...kept, status === 0 ? '' : `${title} failed\n`);
      if (hasTurn) isPrinting = false;
      if (!isPrinting) flush(finished);
      resolve(status === 0);
    });
  });
}

module.exports = { runJob };
