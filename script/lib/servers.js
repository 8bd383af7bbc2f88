// Installs or locates the real REPL servers that the specs and the benchmark use.

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT, findCommand } = require('./paths');
const { installSystemPackages } = require('./setup');

const DEBIAN_JARS = '/usr/share/java';

/** For each library: its Debian package and jar, and its Maven coordinates. */
const LIBRARIES = {
  clojure: ['clojure', 'clojure.jar', 'org.clojure/clojure', '1.11.1'],
  nrepl: ['libnrepl-clojure', 'nrepl.jar', 'nrepl/nrepl', '1.0.0'],
  'tools.namespace': [
    'libtools-namespace-clojure',
    'tools.namespace.jar',
    'org.clojure/tools.namespace',
    '0.2.11',
  ],
  schema: ['libprismatic-schema-clojure', 'schema.jar', 'prismatic/schema', '1.2.0'],
};

/** For each command: its Debian packages. */
const COMMANDS = {
  java: ['default-jre-headless'],
  lein: ['leiningen'],
  ruby: ['ruby', 'ruby-minitest'],
  bundle: ['bundler'],
};

/** The web apps of the Ruby specs, which are skipped where these gems are missing. */
const GEMS = [
  'ruby-sinatra',
  'ruby-railties',
  'ruby-activerecord',
  'ruby-actionpack',
  'ruby-actionview',
  'ruby-sqlite3',
  'puma',
  'rake',
];

function fromClojureCli(name) {
  const [, , artifact, version] = LIBRARIES[name];
  const deps = `{:deps {${artifact} {:mvn/version "${version}"}}}`;
  const { stdout, stderr, status } = spawnSync('clojure', ['-Srepro', '-Sdeps', deps, '-Spath'], {
    encoding: 'utf8',
    cwd: ROOT,
  });
  if (status !== 0) throw new Error(`The Clojure CLI could not fetch ${artifact}: ${stderr}`);
  return stdout
    .trim()
    .split(path.delimiter)
    .filter((entry) => entry.endsWith('.jar'));
}

function jarsOf(name) {
  const debian = path.join(DEBIAN_JARS, LIBRARIES[name][1]);
  return fs.existsSync(debian) ? [debian] : fromClojureCli(name);
}

/** Installs what is missing, or says what to install. Leaves the jars in SODALITE_JARS. */
function prepareServers(morePackages = []) {
  const missingCommands = () => Object.keys(COMMANDS).filter((command) => !findCommand(command));
  const packages = [
    ...Object.values(LIBRARIES).map(([name]) => name),
    ...Object.entries(COMMANDS).flatMap(([command, names]) => (findCommand(command) ? [] : names)),
    ...GEMS,
  ];
  const hasApt = installSystemPackages([...packages, ...morePackages]);
  const missing = [
    ...missingCommands(),
    ...(hasApt || findCommand('clojure') ? [] : ['clojure (the Clojure CLI)']),
  ];
  if (missing.length > 0) {
    console.error(
      `The specs run against real REPLs. Install these, and put them on PATH: ${missing.join(', ')}`,
    );
    process.exit(1);
  }
  process.env.SODALITE_JARS = JSON.stringify(
    Object.fromEntries(Object.keys(LIBRARIES).map((name) => [name, jarsOf(name)])),
  );
}

module.exports = { prepareServers };
