// Connecting to a new JVM until the first result, beside an earlier commit. Both run in child
// processes, without drawing, and take turns on fresh JVMs.

const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const { ROOT } = require('../../lib/paths');
const { withNewJvms } = require('../jvm');
const { median, pause } = require('../measure');

const EARLIER = '336ee49';
const ROUNDS = 7;

/** Long enough for the first JVM's JIT to fall idle. */
const BETWEEN_MS = 700;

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

async function firstResult(folder, { port }) {
  return Number((await node(path.join(__dirname, '../first-result.js'), folder, port)).stdout);
}

async function connecting(run, protocol) {
  const work = `Connecting to a new JVM until the first result, ${protocol}, beside commit ${EARLIER}`;
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'sodalite-earlier-'));
  try {
    if (!(await buildEarlier(folder)))
      return void run.rows.push({ work, skipped: 'the git history lacks that commit' });
    const [ours, earlier] = [ROOT, folder].map((build) => ({ build, times: [] }));
    for (let round = 0; round < ROUNDS; round++) {
      const [first, second] = round % 2 ? [ours, earlier] : [earlier, ours];
      await withNewJvms(2, async (one, other) => {
        first.times.push(await firstResult(first.build, one[protocol]));
        await pause(BETWEEN_MS);
        second.times.push(await firstResult(second.build, other[protocol]));
      });
    }
    const [value, base] = [median(ours.times), median(earlier.times)];
    run.rows.push({ work, value, unit: 'ms', base, limit: 0.5 });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = {
  'connecting-nrepl': (run) => connecting(run, 'nrepl'),
  'connecting-socket': (run) => connecting(run, 'socket'),
};
