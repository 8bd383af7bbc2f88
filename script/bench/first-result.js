// Connects a build of Sodalite to a REPL, and prints the milliseconds until the first result.
// node first-result.js PACKAGE_FOLDER PORT

const path = require('node:path');
const { TRIVIAL } = require('./run');

async function firstResult(folder, port) {
  // Every commit's own stage knows how to start its app.
  const stage = require(path.join(folder, 'script/bench/file-stage.js')).fileStage();
  const start = performance.now();
  await stage.ext.connect({ host: '127.0.0.1', port });
  const { text } = await stage.ext.evaluate(TRIVIAL);
  const time = performance.now() - start;
  const { value } = await stage.ext.evaluate('(range)');
  if (text !== '1221' || !value)
    throw new Error(`The helper did not answer. The result was ${text}`);
  console.log(time);
  process.exit();
}

firstResult(process.argv[2], Number(process.argv[3]));
