// Makes a release tag.
// npm run release
//
// Tags the current commit's tree with dist/ added, because Pulsar's registry installs a tag as it
// stands. The tag's commit is on no branch, so dist/ stays out of main. Nothing is pushed.

const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { version } = require('../package.json');
const { ROOT } = require('./lib/paths');
const { installAndBuild } = require('./lib/setup');

const TAG = `v${version}`;

function git(args, options = {}) {
  return execFileSync('git', args, { cwd: ROOT, encoding: 'utf8', ...options }).trim();
}

function refuse(reason) {
  console.error(reason);
  process.exit(1);
}

/** With dist/ in the tag there is nothing to build, so installing needs no development packages. */
function releaseManifest() {
  const manifest = structuredClone(require('../package.json'));
  delete manifest.devDependencies;
  delete manifest.scripts;
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

function releaseTree() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'sodalite-release-'));
  const env = { ...process.env, GIT_INDEX_FILE: path.join(folder, 'index') };
  try {
    const manifest = git(['hash-object', '-w', '--stdin'], { input: releaseManifest() });
    git(['read-tree', 'HEAD'], { env });
    git(['add', '--force', 'dist'], { env });
    git(['update-index', '--cacheinfo', `100644,${manifest},package.json`], { env });
    git(['update-index', '--force-remove', 'package-lock.json'], { env });
    return git(['write-tree'], { env });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

if (git(['status', '--porcelain']))
  refuse('Commit your changes first: a release is made from the last commit.');
if (git(['tag', '--list', TAG]))
  refuse(`The tag ${TAG} exists. Raise the version in package.json first.`);
installAndBuild();
const commit = git(['commit-tree', releaseTree(), '-p', 'HEAD', '-m', `Release ${version}`]);
git(['tag', '--annotate', TAG, commit, '--message', `Sodalite ${version}`]);
console.log(
  `Made the tag ${TAG}. To publish it: git push origin ${TAG} && ppm publish --tag ${TAG}`,
);
