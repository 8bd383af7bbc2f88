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
const { repositoryUrl } = require('./lib/repository');
const { installAndBuild } = require('./lib/setup');

const TAG = `v${version}`;

function git(args, options = {}) {
  return execFileSync('git', args, { cwd: ROOT, encoding: 'utf8', ...options }).trim();
}

function refuse(reason) {
  console.error(reason);
  process.exit(1);
}

/** The remote `origin`, or else the first one. */
function remoteName() {
  const names = git(['remote']).split('\n').filter(Boolean);
  return names.includes('origin') ? 'origin' : names[0];
}

/** With dist/ in the tag there is nothing to build, so installing needs no development packages. */
function releaseManifest(repository) {
  const manifest = structuredClone(require('../package.json'));
  manifest.repository ??= repository;
  delete manifest.devDependencies;
  delete manifest.scripts;
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

function releaseTree(repository) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'sodalite-release-'));
  const env = { ...process.env, GIT_INDEX_FILE: path.join(folder, 'index') };
  try {
    const manifest = git(['hash-object', '-w', '--stdin'], { input: releaseManifest(repository) });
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
const remote = remoteName();
const repository = remote && repositoryUrl(git(['remote', 'get-url', remote]));
installAndBuild();
const commit = git([
  'commit-tree',
  releaseTree(repository),
  '-p',
  'HEAD',
  '-m',
  `Release ${version}`,
]);
git(['tag', '--annotate', TAG, commit, '--message', `Sodalite ${version}`]);
if (repository) {
  // ppm reads the package.json of the folder that it runs in, and only the tag's names the repository.
  const publish = `git push ${remote} ${TAG} && git switch --detach ${TAG} && ppm publish --tag ${TAG}`;
  console.log(`Made the tag ${TAG}, for ${repository}. To publish it: ${publish}`);
} else {
  console.log(
    `Made the tag ${TAG}. ppm cannot publish it, because no git remote names a repository on a server. Add one, delete the tag, and run this again.`,
  );
}
