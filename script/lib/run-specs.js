// Finds spec files, and runs each in Node or in Pulsar.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { ROOT, filesBelow } = require('./paths');
const { pulsarCommand, scratchHome } = require('./pulsar');
const { run } = require('./setup');

const PULSAR_SPECS = path.join(ROOT, 'spec/pulsar');

/** The spec files in or among `paths`, by where they run. */
function findSpecs(paths) {
  const files = paths
    .map((one) => path.resolve(one))
    .flatMap((one) => (fs.statSync(one).isDirectory() ? filesBelow(one, '.spec.ts') : [one]));
  const inPulsar = (file) => file.startsWith(PULSAR_SPECS + path.sep);
  return { node: files.filter((file) => !inPulsar(file)), pulsar: files.filter(inPulsar) };
}

/** The runner writes its counts to a file. A run that leaves none has crashed. */
function counted(start) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'sodalite-specs-'));
  const file = path.join(folder, 'counts.json');
  const succeeded = start(folder, { ...process.env, SODALITE_COUNTS: file });
  const counts = fs.existsSync(file)
    ? JSON.parse(fs.readFileSync(file, 'utf8'))
    : { passed: 0, failed: 0, skipped: 0 };
  fs.rmSync(folder, { recursive: true, force: true });
  return { ...counts, failed: Math.max(counts.failed, succeeded ? 0 : 1) };
}

function runInNode(files, grep = '') {
  return counted((_, env) =>
    run(process.execPath, ['spec/support/node-runner.js', ...files], {
      env: { ...env, SODALITE_GREP: grep },
    }),
  );
}

/** Pulsar's own TypeScript loader cannot take these files, so they are bundled first. */
function runInPulsar(pulsar, files, grep = '') {
  return counted((folder, env) => {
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
    const succeeded = run(command, args, { env: { ...env, ...settings }, timeout: 30 * 60_000 });
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    return succeeded;
  });
}

/** Runs each spec where it belongs, prints the totals, and gives true when none failed. */
function runSpecs(paths, pulsar, grep) {
  const specs = findSpecs(paths);
  const runs = [];
  if (specs.node.length > 0) runs.push(runInNode(specs.node, grep));
  if (specs.pulsar.length > 0 && pulsar) runs.push(runInPulsar(pulsar, specs.pulsar, grep));
  if (specs.pulsar.length > 0 && !pulsar) {
    console.log(
      `Skipped the ${specs.pulsar.length} files of spec/pulsar: there is no pulsar on PATH or in PULSAR.`,
    );
    runs.push({ passed: 0, failed: 0, skipped: specs.pulsar.length });
  }
  const total = (key) => runs.reduce((sum, counts) => sum + counts[key], 0);
  console.log(`${total('passed')} passed, ${total('failed')} failed, ${total('skipped')} skipped`);
  return total('failed') === 0;
}

module.exports = { runInPulsar, runSpecs };
