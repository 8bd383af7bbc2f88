// Finds the benchmark's parts and runs them. Each file in parts/ exports functions of a Run, by name.

const fs = require('node:fs');
const path = require('node:path');
const { Run } = require('./run');

const FOLDER = path.join(__dirname, 'parts');

/** `only` is a pattern for the parts' names. `report` gets the rows as each part ends. */
async function runParts(stage, servers, only = '', report) {
  const run = new Run(stage, servers);
  const parts = fs
    .readdirSync(FOLDER)
    .filter((file) => file.endsWith('.js'))
    .sort()
    .flatMap((file) => Object.entries(require(path.join(FOLDER, file))));
  const chosen = parts.filter(([name]) => new RegExp(only).test(name));
  if (chosen.length === 0) {
    throw new Error(`No part matches. There are: ${parts.map(([name]) => name).join(', ')}`);
  }
  for (const [, part] of chosen) {
    await part(run);
    report(run.rows.splice(0));
  }
  if (run.freezes.length > 0) run.freeze('in the other rows', Math.max(...run.freezes));
  report(run.rows);
}

module.exports = { runParts };
