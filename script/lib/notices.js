// Collects the licence notices of the bundled libraries.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('./paths');

function noticeOf(folder) {
  const manifest = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const file = fs.readdirSync(folder).find((name) => /^(licen[sc]e|copying|epl)/i.test(name));
  const repository = manifest.repository?.url ?? manifest.repository ?? manifest.homepage;
  return [
    `${manifest.name} ${manifest.version}`,
    manifest.license && `Licence: ${manifest.license}`,
    repository && `Source: ${repository}`,
    file && `\n${fs.readFileSync(path.join(folder, file), 'utf8').trim()}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** The licence of every package that these bundled files come from. */
function notices(inputs) {
  const folders = inputs
    .map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input.replaceAll('\\', '/'))?.[0])
    .filter(Boolean)
    .map((folder) => path.resolve(ROOT, folder));
  const sections = [...new Set(folders)].sort().map(noticeOf);
  return `${['Sodalite bundles these libraries in dist/vendor.', ...sections].join(`\n\n${'-'.repeat(78)}\n\n`)}\n`;
}

module.exports = { notices };
