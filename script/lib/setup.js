// Installs what `npm start` and `npm test` need. It must work before `npm install` has run.

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT, findCommand } = require('./paths');

/** Runs a command in the checkout, and gives true when it succeeds. */
function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) console.error(`${command}: ${error.message}`);
  return status === 0;
}

function runOrExit(command, args, options) {
  if (!run(command, args, options)) process.exit(1);
}

function modified(file) {
  return fs.statSync(path.join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function installAndBuild() {
  if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
    console.log('Installing the npm packages of package-lock.json into node_modules');
    runOrExit('npm', ['ci', '--ignore-scripts', '--include=dev'], {
      shell: process.platform === 'win32',
    });
  }
  runOrExit(process.execPath, ['script/build.js']);
}

/** Installs those of the Debian packages that are missing. Gives false where there is no apt. */
function installSystemPackages(names) {
  if (!findCommand('apt-get') || !findCommand('dpkg-query')) return false;
  const isInstalled = (name) =>
    spawnSync('dpkg-query', ['--show', '--showformat=${db:Status-Status}', name], {
      encoding: 'utf8',
    }).stdout === 'installed';
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return true;
  console.log(`Installing these system packages with apt-get: ${missing.join(' ')}`);
  const [command, ...prefix] = [
    ...(process.getuid() === 0 ? [] : ['sudo']),
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
  ];
  run(command, [...prefix, 'update', '--quiet']);
  runOrExit(command, [
    ...prefix,
    'install',
    '--yes',
    '--quiet',
    '--no-install-recommends',
    ...missing,
  ]);
  return true;
}

module.exports = { installAndBuild, installSystemPackages, run };
