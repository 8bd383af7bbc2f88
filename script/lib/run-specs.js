// Finds spec files, and runs each in Node or in Pulsar.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { runJob } = require('./job');
const { ROOT, filesBelow } = require('./paths');
const { pulsarCommand, scratchHome } = require('./pulsar');

const PULSAR_SPECS = path.join(ROOT, 'spec/pulsar');

/** Each process starts its own shared servers, which pays only for a good number of files. */
const FILES_PER_PROCESS = 20;
const MAX_PROCESSES = 4;

/** The spec files in or among `paths`, by where they run. */
function findSpecs(paths) {
  const files = paths
    .map((one) => path.resolve(one))
    .flatMap((one) => (fs.statSync(one).isDirectory() ? filesBelow(one, '.spec.ts') : [one]));
  const inPulsar = (file) => file.startsWith(PULSAR_SPECS + path.sep);
  return { node: files.filter((file) => !inPulsar(file)), pulsar: files.filter(inPulsar) };
}

/** The runner writes its counts to a file. A run that leaves none has crashed. */
async function counted(start) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'sodalite-specs-'));
  const file = path.join(folder, 'counts.json');
  const succeeded = await start(folder, { ...process.env, SODALITE_COUNTS: file });
  const counts = fs.existsSync(file)
    ? JSON.parse(fs.readFileSync(file, 'utf8'))
    : { passed: 0, failed: 0, skipped: 0 };
  fs.rmSync(folder, { recursive: true, force: true });
  return { ...counts, failed: Math.max(counts.failed, succeeded ? 0 : 1) };
}

/** Deals the files out to processes. There is one more than cores, because specs often wait. */
function runInNode(files, grep = '') {
  const wanted = Math.ceil(files.length / FILES_PER_PROCESS);
  const count = Math.min(wanted, os.availableParallelism() + 1, MAX_PROCESSES);
  return Array.from({ length: count }, (_, share) => {
    const title = count > 1 ? `Specs in Node, ${share + 1} of ${count}` : 'Specs in Node';
    const own = files.filter((_, index) => index % count === share);
    return counted((_, env) =>
      runJob(title, process.execPath, ['spec/support/node-runner.js', ...own], {
        env: { ...env, SODALITE_GREP: grep },
      }),
    );
  });
}

/** Pulsar's own TypeScript loader cannot take these files, so they are bundled first. */
function runInPulsar(pulsar, files, grep = '') {
  return counted(async (folder, env) => {
    const bundle = path.join(folder, 'specs.js');
    require('esbuild').buildSync({
      stdin: {
        contents: files.map((file) => `require(${JSON.stringify(file)});`).join('\n'),
        resolveDir: ROOT,
      },
      outfile: bundle,
      bundle: true,
      platform: 'node',
      target: 'node18',
      external: ['atom', 'electron'],
    });
    const home = scratchHome();
    const [command, args] = pulsarCommand(pulsar, ['--test', PULSAR_SPECS], { headless: true });
    const settings = {
      ATOM_HOME: home,
      SODALITE_ROOT: ROOT,
      SODALITE_SPECS: bundle,
      SODALITE_GREP: grep,
    };
    const succeeded = await runJob('Specs in Pulsar', command, args, {
      env: { ...env, ...settings },
      timeout: 30 * 60_000,
    });
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    return succeeded;
  });
}

/** Runs each spec where it belongs, prints the totals, and gives true when none failed. */
async function runSpecs(paths, pulsar, grep) {
  const specs = findSpecs(paths);
  const runs = runInNode(specs.node, grep);
  if (specs.pulsar.length > 0 && pulsar) runs.push(runInPulsar(pulsar, specs.pulsar, grep));
  if (specs.pulsar.length > 0 && !pulsar) {
    console.log(
      `Skipped the ${specs.pulsar.length} files of spec/pulsar: there is no pulsar on PATH or in PULSAR.`,
    );
    runs.push({ passed: 0, failed: 0, skipped: specs.pulsar.length });
  }
  const all = await Promise.all(runs);
  const total = (key) => all.reduce((sum, counts) => sum + counts[key], 0);
  console.log(`${total('passed')} passed, ${total('failed')} failed, ${total('skipped')} skipped`);
  return total('failed') === 0;
}

module.exports = { runSpecs };
