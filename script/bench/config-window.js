// Runs as the init.js of a new Pulsar window, for parts/config-file.js. A load ends when the command
// that the file defines last is in the palette.

const fs = require('node:fs');
const path = require('node:path');
const { compare, pause } = require('./measure');

const LOAD_MS = 20_000;

async function commandAppears(name) {
  const deadline = performance.now() + LOAD_MS;
  while (!atom.commands.registeredCommands[`sodalite:${name}`]) {
    if (performance.now() > deadline) throw new Error('The config file did not load.');
    await pause(5);
  }
}

async function measure(text, file) {
  let version = 0;
  const nextText = () => `${text}\n(defn version-${++version} [])\n`;
  const timeOf = async (rounds, before, start) => {
    const work = () => start().then(() => commandAppears(`version-${version}`));
    return (await compare({ load: { before, work } }, { rounds, warmUps: 0 })).load;
  };

  // Pulsar's own start has longer freezes, so the package starts again once that is over.
  await atom.packages.activatePackage('sodalite');
  await pause(3000);
  await atom.packages.deactivatePackage('sodalite');
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, nextText());
  const first = await timeOf(
    1,
    () => pause(300),
    () => atom.packages.activatePackage('sodalite'),
  );

  const editor = await atom.workspace.open(file);
  await editor.getBuffer().getLanguageMode().ready;
  const edit = () => (editor.getBuffer().setTextViaDiff(nextText()), pause(1000));
  return { first, save: await timeOf(3, edit, () => editor.save()) };
}

module.exports = async (text) => {
  const at = (name) => path.join(atom.getConfigDirPath(), name);
  const report = await measure(text, at('sodalite/config.cljs')).catch((error) => ({
    error: error.stack,
  }));
  fs.writeFileSync(at('report.json'), JSON.stringify(report));
  for (const editor of atom.workspace.getTextEditors()) editor.destroy();
  atom.close();
};
