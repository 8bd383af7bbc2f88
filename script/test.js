// Runs every check for `npm test`: lint, types and specs.

const path = require('node:path');
const { ROOT } = require('./lib/paths');
const { prepare } = require('./lib/prepare');
const { runSpecs } = require('./lib/run-specs');
const { run } = require('./lib/setup');

function check(title, script, args) {
  console.log(title);
  const passed = run(process.execPath, [path.join(ROOT, 'node_modules', script), ...args]);
  if (!passed) console.error(`${title} failed`);
  return passed;
}

const pulsar = prepare();
const outcomes = [
  check('ESLint', 'eslint/bin/eslint.js', ['--max-warnings', '0', '.']),
  check('tsc', 'typescript/bin/tsc', []),
  check('Import circles', 'dependency-cruiser/bin/dependency-cruise.mjs', ['lib']),
  runSpecs([path.join(ROOT, 'spec')], pulsar),
];
process.exitCode = outcomes.every(Boolean) ? 0 : 1;
