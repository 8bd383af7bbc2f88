// Runs some or all of the specs.
// npm run spec -- [--grep PATTERN] [FILE-OR-FOLDER...]

const { parseArgs } = require('node:util');
const { prepare } = require('./lib/prepare');
const { runSpecs } = require('./lib/run-specs');

const { values, positionals } = parseArgs({
  options: { grep: { type: 'string' } },
  allowPositionals: true,
});
runSpecs(positionals.length > 0 ? positionals : ['spec'], prepare(), values.grep).then(
  (passed) => (process.exitCode = passed ? 0 : 1),
);
