// Connecting to a new JVM until the first result, beside an earlier commit. Both run in child
// processes, without drawing, and take turns on fresh JVMs.

const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const { ROOT } = require('../../lib/paths');
const { withNewJvm } = require('../jvm');
const { median } = require('../measure');

const EARLIER = '336ee49';
const ROUNDS = 5;
const PROTOCOLS = ['nrepl', 'socket'];

const execute = promisify(execFile);

/** Inside Pulsar, `process.execPath` is the editor. */
const node = (...args) => execute('node', args);

/** Gives false where the history lacks the commit. */
async function buildEarlier(folder) {
  const archive = path.join(folder, 'source.tar');
  try {
    await execute('git', ['archive', '--output', archive, EARLIER], { cwd: ROOT });
  } catch {
    return false;
  }
  await execute('tar', ['-xf', 'source.tar'], { cwd: folder });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  await node(path.join(folder, 'script/build.js'));
  return true;
}

function firstResult(folder, protocol) {
  return withNewJvm(async (servers) => {
    const script = path.join(__dirname, '../first-result.js');
    return Number((await node(script, folder, servers[protocol].port)).stdout);
  });
}

async function connecting(run) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'sodalite-earlier-'));
  try {
    const isBuilt = await buildEarlier(folder);
    for (const protocol of PROTOCOLS) {
      const work = `Connecting to a new JVM until the first result, ${protocol}, beside commit ${EARLIER}`;
      if (!isBuilt) {
        run.rows.push({ work, skipped: 'the git history lacks that commit' });
        continue;
      }
      const [ours, earlier] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        earlier.push(await firstResult(folder, protocol));
        ours.push(await firstResult(ROOT, protocol));
      }
      run.rows.push({ work, value: median(ours), unit: 'ms', base: median(earlier), limit: 0.5 });
    }
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = { connecting };
