// Builds dist/ after an install that left out the development packages. Pulsar runs ppm with
// NODE_ENV=production, and its npm 6 then installs none of them and skips `prepare`.

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.resolve(__dirname, '..');

function has(file) {
  return fs.existsSync(path.join(ROOT, file));
}

function runNode(args) {
  const env = { ...process.env, NODE_ENV: 'development' };
  // npm hands its own settings to a script, and these would leave the packages out again.
  for (const name of Object.keys(env))
    if (/^npm_config_(production|only|omit)$/i.test(name)) delete env[name];
  const { status } = spawnSync(process.execPath, args, { cwd: ROOT, env, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

// A packed release has dist/ and no sources. With the development packages, `prepare` builds.
if (has('lib') && !has('node_modules/esbuild')) {
  console.log('Installing the packages that build Sodalite');
  runNode([process.env.npm_execpath, 'install', '--ignore-scripts', '--no-save', '--no-audit']);
  runNode(['script/build.js']);
}
