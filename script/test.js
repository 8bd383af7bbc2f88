// Runs every check for `npm test`: lint, types and specs.

const path = require('node:path');
const { runJob } = require('./lib/job');
const { ROOT } = require('./lib/paths');
const { prepare } = require('./lib/prepare');
const { runSpecs } = require('./lib/run-specs');

function check(title, script, args) {
  return runJob(title, process.execPath, [path.join(ROOT, 'node_modules', script), ...args]);
}

async function test() {
  const pulsar = prepare();
  const checks = await Promise.all([
    check('ESLint', 'eslint/bin/eslint.js', ['--max-warnings', '0', '.']),
    check('tsc', 'typescript/bin/tsc', []),
    check('Import circles', 'dependency-cruiser/bin/dependency-cruise.mjs', ['lib']),
  ]);
  const passed = await runSpecs([path.join(ROOT, 'spec')], pulsar);
  if (checks.includes(false)) console.error('A check before the specs failed.');
  process.exitCode = passed && !checks.includes(false) ? 0 : 1;
}

test();
