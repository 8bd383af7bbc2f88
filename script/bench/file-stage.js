// Runs the benchmark without Pulsar, which measures everything but drawing.

const os = require('node:os');
const path = require('node:path');
const v8 = require('node:v8');
const vm = require('node:vm');
const { pause } = require('./measure');

function fileStage() {
  const { FileDocument } = require('../../dist/cli/file-document');
  const { FileEditor } = require('../../dist/cli/file-editor');
  const { createExt } = require('../../dist/ext');
  const { COMMANDS, startApp } = require('../../dist/features');

  let files = 0;
  const nothing = async () => {};
  const editor = new FileEditor({ out() {}, err() {}, readLine: nothing }, []);
  // The terminal's inspector would draw what it is given.
  editor.inspector.add = () => {};
  const app = startApp(editor);
  const run = (wanted) => COMMANDS.find(({ name }) => name === wanted).run(app);
  v8.setFlagsFromString('--expose-gc');
  const collect = vm.runInNewContext('gc');
  return {
    ext: createExt(() => app),
    run,
    command: run,
    shownText: () =>
      editor.workspace
        .activeDocument()
        .results()
        .map(({ note }) => note)
        .join(),
    async open(text, extension = 'clj') {
      const document = editor.workspace.activate(
        new FileDocument(path.join(os.tmpdir(), `bench_${++files}.${extension}`), text),
      );
      const end = document.source().pointAt(text.length);
      document.select([end, end]);
      return {
        activate: async () => editor.workspace.activate(document),
        moveToEnd: () => document.select([end, end]),
        async moveAndWaitForHint(point) {
          document.select([point, point]);
          while (document.hints.size === 0) await pause(5);
        },
        edit: async () =>
          document.replace(
            [
              [0, 1],
              [0, 1],
            ],
            ';',
            end,
          ),
        evaluate: () => run('evaluate-block'),
        showPlain: (answer) => answer,
      };
    },
    clearConsole: nothing,
    consoleShows: nothing,
    heap: async () => (collect(), process.memoryUsage().heapUsed),
    reset: async () => editor.workspace.documents().forEach((document) => document.close()),
  };
}

module.exports = { fileStage };
