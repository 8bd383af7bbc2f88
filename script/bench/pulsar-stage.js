// Runs as the init.js of a full Pulsar window. A time ends when the editor has laid out the result.

const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { ROOT } = require('../lib/paths');
const { compare, pause } = require('./measure');
const { runParts } = require('./run-parts');

const folder = atom.getConfigDirPath();
let files = 0;

function dispatch(name) {
  atom.commands.dispatch(
    atom.views.getView(atom.workspace.getActiveTextEditor() ?? atom.workspace),
    `sodalite:${name}`,
  );
}

function until(target, condition) {
  return new Promise((resolve) => {
    const observer = new MutationObserver(check);
    function check() {
      if (!condition()) return;
      observer.disconnect();
      resolve();
    }
    observer.observe(target, { attributes: true, childList: true, subtree: true });
    check();
  });
}

async function open(text, extension = 'clj') {
  const file = path.join(folder, `bench_${++files}.${extension}`);
  fs.writeFileSync(file, text);
  const editor = await atom.workspace.open(file);
  await editor.getBuffer().getLanguageMode().ready;
  editor.moveToBottom();
  const layOut = () => editor.getElement().getComponent().updateSync();
  const settle = async () => {
    await editor.getBuffer().getLanguageMode().atTransactionEnd?.();
    await pause(40);
  };
  let marker;
  return {
    async activate() {
      if (atom.workspace.getActiveTextEditor() === editor) return;
      await atom.workspace.open(editor);
      await settle();
    },
    moveToEnd: () => editor.moveToBottom(),
    moveAndWaitForHint(point) {
      editor.setCursorBufferPosition(point);
      return until(document.body, () => document.querySelector('.sodalite-signatures'));
    },
    async edit() {
      editor.getBuffer().insert([0, 1], ';');
      await settle();
    },
    async evaluate() {
      const item = await new Promise((resolve) => {
        const adding = editor.onDidAddDecoration((decoration) => {
          if (!decoration.isType('block')) return;
          adding.dispose();
          resolve(decoration.getProperties().item);
        });
        dispatch('evaluate-block');
      });
      await until(item, () => item.dataset.state !== 'pending');
      layOut();
    },
    async showPlain(answer) {
      const item = Object.assign(document.createElement('div'), { textContent: (await answer)[0] });
      marker?.destroy();
      marker = editor.markBufferPosition(editor.getCursorBufferPosition());
      editor.decorateMarker(marker, { type: 'block', position: 'after', item });
      layOut();
    },
  };
}

/** Loading and activating with nothing in the require cache, beside an empty package with the same styles. */
async function activation() {
  const empty = path.join(folder, 'empty');
  fs.cpSync(path.join(ROOT, 'styles'), path.join(empty, 'styles'), { recursive: true });
  fs.writeFileSync(
    path.join(empty, 'package.json'),
    JSON.stringify({ name: 'empty', version: '1.0.0', main: 'main.js' }),
  );
  fs.writeFileSync(path.join(empty, 'main.js'), 'exports.activate = () => {};');
  const kind = (name, location) => ({
    async before() {
      if (atom.packages.isPackageLoaded(name)) {
        await atom.packages.deactivatePackage(name);
        atom.packages.unloadPackage(name);
      }
      const sources = [path.join(ROOT, 'dist'), empty];
      for (const file of Object.keys(require.cache))
        if (sources.some((source) => file.startsWith(source))) delete require.cache[file];
      await pause(100);
    },
    work: () => atom.packages.activatePackage(atom.packages.loadPackage(location).name),
  });
  const { ours, base } = await compare(
    { base: kind('empty', empty), ours: kind('sodalite', ROOT) },
    { rounds: 15, warmUps: 1 },
  );
  await atom.packages.deactivatePackage('empty');
  return {
    work: 'Load and activate, beside an empty package',
    value: ours.time,
    unit: 'ms',
    base: base.time,
    limit: 3,
  };
}

const main = () => atom.packages.getActivePackage('sodalite').mainModule;

const stage = {
  get ext() {
    return main().ext;
  },
  open,
  activation,
  run: dispatch,
  async command(name) {
    await main().ext.run_command(name);
    atom.workspace.getActiveTextEditor().getElement().getComponent().updateSync();
  },
  shownText: () =>
    atom.workspace
      .getActiveTextEditor()
      .getDecorations({ type: 'block' })
      .map((decoration) => decoration.getProperties().item.textContent)
      .join(),
  async complete(prefix, extension) {
    const file = await open(prefix, extension);
    const editor = atom.workspace.getActiveTextEditor();
    const request = {
      editor,
      bufferPosition: editor.getCursorBufferPosition(),
      scopeDescriptor: editor.getRootScopeDescriptor(),
      prefix: '',
    };
    const provider = main().provideAutocomplete();
    const work = async () => {
      if (!(await provider.getSuggestions(request))?.length)
        throw new Error('There were no completions.');
    };
    return { before: () => file.activate(), work };
  },
  async clearConsole() {
    dispatch('clear-console');
    await pause(100);
  },
  consoleShows(text) {
    const last = () =>
      [...document.querySelectorAll('.sodalite-console .sodalite-output')].slice(-2);
    return until(document.body, () => last().some((run) => run.textContent.includes(text)));
  },
  async heap() {
    for (let round = 0; round < 3; round++) await pause(100).then(window.gc);
    return process.memoryUsage().heapUsed;
  },
  async reset() {
    for (const editor of atom.workspace.getTextEditors()) editor.destroy();
    await stage.clearConsole();
  },
};

/** Sends script/bench.js a line of JSON for each part's rows, and then one for the outcome. */
async function run() {
  const { servers, only, reportPort } = JSON.parse(process.env.SODALITE_BENCH);
  const socket = net.connect(reportPort, '127.0.0.1');
  const send = (message) => socket.write(`${JSON.stringify(message)}\n`);
  try {
    await atom.packages.activatePackage('sodalite');
    await pause(3000);
    await stage.reset();
    await runParts(stage, servers, only, (rows) => send({ rows }));
    send({});
  } catch (error) {
    send({ error: error.stack });
  }
  socket.end();
  for (const editor of atom.workspace.getTextEditors()) editor.destroy();
  atom.close();
}

run();
