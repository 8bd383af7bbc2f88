// The first completion, doc and error, three seconds after connecting to a new JVM, and evaluations
// while those are loaded ahead.

const path = require('node:path');
const { ROOT } = require('../../lib/paths');
const { withNewJvms } = require('../jvm');
const { median, pause } = require('../measure');
const { TRIVIAL } = require('../run');

const ROUNDS = 3;
const IDLE_MS = 3000;
const LATER = 9;

/** Loading ahead starts soon after connecting, and takes longer than this. */
const DURING_MS = [250, 1000];

/** Other parts have loaded the editor's modules, so in Pulsar the package starts afresh. */
async function restartPackage() {
  const { packages } = globalThis.atom ?? {};
  if (!packages) return;
  await packages.deactivatePackage('sodalite');
  packages.unloadPackage('sodalite');
  for (const file of Object.keys(require.cache))
    if (file.startsWith(path.join(ROOT, 'dist'))) delete require.cache[file];
  await packages.activatePackage(packages.loadPackage(ROOT).name);
}

async function timed({ before, work, check }) {
  await before();
  await pause(50);
  const start = performance.now();
  await work();
  const time = performance.now() - start;
  check?.();
  return time;
}

async function laterTime(kind) {
  const times = [];
  while (times.length < LATER) times.push(await timed(kind));
  return median(times);
}

async function kindsOfWork(run) {
  const { stage } = run;
  const shows = (text) => () => {
    if (!stage.shownText().includes(text)) throw new Error(`"${text}" is not shown.`);
  };
  // The stage without an editor shows only notes.
  const check = (text) => stage.complete && shows(text);
  const name = await run.command('reduce');
  return {
    ...(stage.complete && { completion: await stage.complete('(filt') }),
    doc: { ...name, work: () => stage.command('doc-for-var'), check: check('f should be a') },
    error: { ...(await run.command('(nth [1] 5)')), check: check('IndexOutOfBounds') },
  };
}

/** Calls `work` once connected, with what `prepare` gave before that. */
function onNewJvm({ stage }, prepare, work) {
  return withNewJvms(1, async (servers) => {
    await restartPackage();
    const prepared = await prepare();
    await stage.ext.connect(servers.nrepl);
    await work(prepared);
    await stage.ext.disconnect();
    await stage.reset();
  });
}

function addRow(run, work, pairs, limit) {
  const [value, base] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  run.rows.push({ work, value, unit: 'ms', base, limit });
}

async function firstUse(run) {
  const samples = {};
  const prepare = async () => [await run.command(TRIVIAL), await kindsOfWork(run)];
  const measure = async ([trivial, kinds]) => {
    await Promise.all([pause(IDLE_MS), timed(trivial)]);
    const first = {};
    for (const [name, kind] of Object.entries(kinds)) first[name] = await timed(kind);
    for (const [name, kind] of Object.entries(kinds))
      (samples[name] ??= []).push([first[name], await laterTime(kind)]);
  };
  for (let round = 0; round < ROUNDS; round++) await onNewJvm(run, prepare, measure);
  for (const [name, pairs] of Object.entries(samples))
    addRow(run, `The first ${name}, three seconds after connecting, beside a later one`, pairs, 5);
}

async function whileLoadingAhead(run) {
  const pairs = [];
  const measure = async (trivial) => {
    const start = performance.now();
    const idle = pause(IDLE_MS);
    await Promise.all([pause(DURING_MS[0]), timed(trivial)]);
    const during = [];
    while (performance.now() - start < DURING_MS[1]) during.push(await timed(trivial));
    await idle;
    pairs.push([median(during), await laterTime(trivial)]);
  };
  for (let round = 0; round < ROUNDS; round++)
    await onNewJvm(run, () => run.command(TRIVIAL), measure);
  addRow(run, 'A trivial form while those are loaded ahead, beside one afterwards', pairs);
}

module.exports = { 'first-use': firstUse, 'loading-ahead': whileLoadingAhead };
