// Runs the benchmark and prints its report.
// npm run bench -- [--only activation|trivial|sizes|output|flood|debug|memory] [--no-editor]

const { spawn } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { ROOT } = require('./lib/paths');
const { prepare } = require('./lib/prepare');
const { pulsarCommand, scratchHome } = require('./lib/pulsar');
const { run } = require('./lib/setup');

function startJvm() {
  const { clojure, nrepl } = JSON.parse(process.env.SODALITE_JARS);
  const args = [
    // With a large heap, the collector's threads take the editor's core on a small machine.
    '-Xmx512m',
    '-XX:+UseSerialGC',
    '-cp',
    [...clojure, ...nrepl].join(path.delimiter),
    'clojure.main',
    path.join(ROOT, 'spec/support/servers.clj'),
    '0',
  ];
  const jvm = spawn('java', args, { stdio: ['pipe', 'pipe', 'inherit'] });
  return new Promise((resolve) => {
    jvm.stdout.once('data', (line) => {
      const ports = String(line).match(/\d+/g);
      const servers = ['nrepl', 'socket', 'prepl'].map((name, index) => [
        name,
        { host: '127.0.0.1', port: Number(ports[index]) },
      ]);
      resolve({ jvm, servers: Object.fromEntries(servers) });
    });
  });
}

function measureInPulsar(pulsar, servers, only) {
  const home = scratchHome();
  const report = path.join(home, 'report.json');
  fs.writeFileSync(
    path.join(home, 'init.js'),
    `require(${JSON.stringify(path.join(__dirname, 'bench/pulsar-stage.js'))});`,
  );
  const env = {
    ...process.env,
    ATOM_HOME: home,
    SODALITE_BENCH: JSON.stringify({ servers, only, report }),
  };
  run(...pulsarCommand(pulsar, ['--foreground', '--js-flags=--expose-gc'], { headless: true }), {
    env,
    stdio: 'ignore',
  });
  const outcome = fs.existsSync(report)
    ? JSON.parse(fs.readFileSync(report, 'utf8'))
    : { error: 'Pulsar ended early.' };
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  if (outcome.error) throw new Error(outcome.error);
  return outcome;
}

function line({ work, value, unit, base, limit, most }) {
  const amount = (number) =>
    `${number.toFixed(unit && Math.abs(number) < 100 ? 1 : 0)} ${unit}`.trim();
  const met = limit === undefined ? value <= (most ?? Infinity) : value <= base * limit;
  const target =
    limit === undefined ? (most === undefined ? '' : `${most} ${unit}`.trim()) : `${limit}x`;
  const cells = [
    work,
    amount(value),
    base ? amount(base) : '',
    base ? `${(value / base).toFixed(1)}x` : '',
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
  try {
    const rows = pulsar
      ? measureInPulsar(pulsar, servers, values.only)
      : await require('./bench/scenarios').runScenarios(
          require('./bench/file-stage').fileStage(),
          servers,
          values.only,
        );
    console.log(
      [
        '| Work | Sodalite | Beside | Ratio | Target |',
        '|---|---|---|---|---|',
        ...rows.map(line),
      ].join('\n'),
    );
  } finally {
    jvm.kill();
  }
}

bench();
