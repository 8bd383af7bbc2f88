// Loading a config file. Each size gets a new Pulsar window, whose first load is therefore cold.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('../../lib/paths');
const { findPulsar, pulsarCommand, scratchHome } = require('../../lib/pulsar');

const MAX_FREEZE_MS = 100;
const WINDOW_MS = 120_000;
const NAMES = /\b(wrapped|tap-block|count-publics|run-interactive|swatch|colour)\b/g;

/** examples/config.cljs several times over, each copy with names of its own. */
function exampleTimes(copies) {
  const example = fs.readFileSync(path.join(ROOT, 'examples/config.cljs'), 'utf8');
  const copy = (_, index) => example.replace(NAMES, `$1-${index}`);
  return Array.from({ length: copies }, copy).join('\n');
}

async function measureInNewWindow(text) {
  const home = scratchHome();
  const at = (name) => path.join(home, name);
  const script = JSON.stringify(path.join(__dirname, '../config-window.js'));
  fs.writeFileSync(at('init.js'), `require(${script})(${JSON.stringify(text)});`);
  // Two Pulsars cannot share Electron's own folder.
  fs.mkdirSync(at('electronUserData'));
  // Compiling Pulsar's own grammars and styles again would take half a minute.
  fs.cpSync(path.join(process.env.ATOM_HOME, 'compile-cache'), at('compile-cache'), {
    recursive: true,
  });
  try {
    const editor = spawn(...pulsarCommand(findPulsar(), ['--foreground'], { headless: true }), {
      env: { ...process.env, ATOM_HOME: home },
      stdio: 'ignore',
      timeout: WINDOW_MS,
    });
    await once(editor, 'close');
    const { error, ...loads } = JSON.parse(fs.readFileSync(at('report.json'), 'utf8'));
    if (error) throw new Error(error);
    return loads;
  } finally {
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

async function configFile(run) {
  if (!run.stage.activation)
    return run.rows.push({ work: 'Loading a config file', skipped: 'it needs Pulsar' });
  for (const [name, copies] of [
    ['the example config file', 1],
    ['ten times that file', 10],
  ]) {
    const { first, save } = await measureInNewWindow(exampleTimes(copies));
    for (const [work, { time, freeze }] of [
      [`The first load of ${name}`, first],
      [`A save of ${name}`, save],
    ])
      run.rows.push(
        { work, value: time, unit: 'ms' },
        { work: 'Longest freeze meanwhile', value: freeze, unit: 'ms', most: MAX_FREEZE_MS },
      );
  }
}

module.exports = { 'config-file': configFile };
