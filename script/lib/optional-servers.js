// Finds the real servers that neither Debian nor this package's dependencies have. Each comes from
// an environment variable, or else from the Clojure CLI or PATH.

const { spawnSync } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { findCommand } = require('./paths');

const NREPL = { 'nrepl/nrepl': '1.7.0' };
const CLOJURESCRIPT = { ...NREPL, 'org.clojure/clojurescript': '1.12.134' };

/** Each variable holds a whole classpath, with Clojure. The CLI fetches the artifacts instead. */
const CLASSPATHS = {
  cider: ['SODALITE_CIDER', { ...NREPL, 'cider/cider-nrepl': '0.62.2' }],
  'cider-0.59': ['SODALITE_CIDER_0_59', { ...NREPL, 'cider/cider-nrepl': '0.59.0' }],
  piggieback: ['SODALITE_PIGGIEBACK', { ...CLOJURESCRIPT, 'cider/piggieback': '0.7.0' }],
  'piggieback-0.6': ['SODALITE_PIGGIEBACK_0_6', { ...CLOJURESCRIPT, 'cider/piggieback': '0.6.0' }],
  shadow: ['SODALITE_SHADOW', { 'thheller/shadow-cljs': '3.4.6' }],
  'clj-reload': ['SODALITE_CLJ_RELOAD', { ...NREPL, 'io.github.tonsky/clj-reload': '1.0.0' }],
};

/** Each variable holds the path of a program. It is looked for on PATH by these names instead. */
const PROGRAMS = {
  clojure: ['SODALITE_CLOJURE', ['clojure']],
  bb: ['SODALITE_BB', ['bb']],
  squint: ['SODALITE_SQUINT', ['squint']],
  browser: ['SODALITE_BROWSER', ['chromium', 'chromium-browser', 'google-chrome']],
};

const found = new Map();

function once(name, find) {
  if (!found.has(name)) found.set(name, find());
  return found.get(name);
}

/** Debian's `clojure` only launches clojure.main, and would take the option for a file's name. */
function isClojureCli(program) {
  return spawnSync(program, ['-Sdescribe'], { encoding: 'utf8' }).stdout?.includes(':version');
}

/** The path of one of PROGRAMS, if it is at hand. */
function programOf(name) {
  return once(name, () => {
    const [variable, commands] = PROGRAMS[name];
    if (process.env[variable]) return process.env[variable];
    const program = commands.map(findCommand).find(Boolean);
    return name === 'clojure' && program && !isClojureCli(program) ? undefined : program;
  });
}

/** The entries of one of CLASSPATHS, if it is at hand. */
function classpathOf(name) {
  return once(name, () => {
    const [variable, artifacts] = CLASSPATHS[name];
    if (process.env[variable]) return process.env[variable].split(path.delimiter);
    if (!programOf('clojure')) return undefined;
    const deps = Object.entries(artifacts).map(([id, v]) => `${id} {:mvn/version "${v}"}`);
    const { stdout, status } = spawnSync(
      programOf('clojure'),
      ['-Sdeps', `{:paths [] :deps {${deps.join(' ')}}}`, '-Spath'],
      { encoding: 'utf8', cwd: os.tmpdir() },
    );
    return status === 0 ? stdout.trim().split(path.delimiter) : undefined;
  });
}

function isAtHand(name) {
  return Boolean(name in PROGRAMS ? programOf(name) : classpathOf(name));
}

module.exports = { classpathOf, isAtHand, programOf };
