// Runs the benchmark and prints its report.
// npm run bench -- [--only PATTERN] [--no-editor]. The pattern picks among script/bench/parts.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const readline = require('node:readline');
const { parseArgs } = require('node:util');
const { fileStage } = require('./bench/file-stage');
const { startJvm } = require('./bench/jvm');
const { runParts } = require('./bench/run-parts');
const { prepare } = require('./lib/prepare');
const { pulsarCommand, scratchHome } = require('./lib/pulsar');

async function readReport(listener, report) {
  const [input] = await once(listener, 'connection');
  for await (const text of readline.createInterface({ input })) {
    const { rows, error } = JSON.parse(text);
    if (!rows) return error;
    report(rows);
  }
  return 'Pulsar ended early.';
}

async function measureInPulsar(pulsar, servers, only, report) {
  const home = scratchHome();
  fs.writeFileSync(
    path.join(home, 'init.js'),
    `require(${JSON.stringify(path.join(__dirname, 'bench/pulsar-stage.js'))});`,
  );
  const listener = net.createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const settings = JSON.stringify({ servers, only, reportPort: listener.address().port });
  const editor = spawn(
    ...pulsarCommand(pulsar, ['--foreground', '--js-flags=--expose-gc'], { headless: true }),
    { env: { ...process.env, ATOM_HOME: home, SODALITE_BENCH: settings }, stdio: 'ignore' },
  );
  const ended = once(editor, 'close').then(() => 'Pulsar ended early.');
  const error = await Promise.race([readReport(listener, report), ended]);
  await ended;
  listener.close();
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  if (error) throw new Error(error);
}

function line({ work, value, unit, base, limit, most, skipped }) {
  if (skipped) return `| ${work} | Skipped: ${skipped} | | | |`;
  const amount = (number) =>
    `${number.toFixed(unit && Math.abs(number) < 100 ? 1 : 0)} ${unit}`.trim();
  const met = limit === undefined ? value <= (most ?? Infinity) : value <= base * limit;
  const target =
    limit === undefined ? (most === undefined ? '' : `${most} ${unit}`.trim()) : `${limit}x`;
  const cells = [
    work,
    amount(value),
    base ? amount(base) : '',
    base ? `${(value / base).toFixed(2)}x` : '',
    met ? target : `${target}: missed`,
  ];
  return `| ${cells.join(' | ')} |`;
}

async function bench() {
  const { values } = parseArgs({
    options: { only: { type: 'string' }, 'no-editor': { type: 'boolean' } },
  });
  const installed = prepare();
  const pulsar = values['no-editor'] ? undefined : installed;
  const { jvm, servers } = await startJvm();
  console.log(
    `${pulsar ? 'In Pulsar' : 'Without Pulsar, so nothing is drawn'}; ${os.cpus().length} cores, ${os.cpus()[0].model}\n`,
  );
  console.log('| Work | Sodalite | Beside | Ratio | Target |\n|---|---|---|---|---|');
  const report = (rows) => rows.forEach((row) => console.log(line(row)));
  try {
    if (pulsar) await measureInPulsar(pulsar, servers, values.only, report);
    else await runParts(fileStage(), servers, values.only, report);
  } finally {
    jvm.kill();
  }
}

bench();
