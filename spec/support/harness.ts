// The app on the file-backed Editor, with dialogs that a spec answers and panels that it can read.

import assert from 'node:assert/strict';
import path from 'node:path';
import { FileDocument } from '../../lib/cli/file-document';
import { FileEditor } from '../../lib/cli/file-editor';
import { createExt } from '../../lib/ext';
import { COMMANDS, FEATURES, startApp } from '../../lib/features';
import { loadAheadFeature } from '../../lib/features/load-ahead/commands';
import { UserError } from '../../lib/model/errors';
import { disposable } from '../../lib/model/events';
import { ConsoleLog } from '../../lib/render/console-log';
import { stateText } from '../../lib/render/plain-text';
import { makeFolder, withoutCursor, writeFiles } from './files';

const open = new Set();
afterEach(async () => {
  for (const harness of open) await harness.app.dispose();
  open.clear();
});

/** Most specs would have ended before loading ahead was of any use to them. */
const WITHOUT_LOADING_AHEAD = FEATURES.filter((feature) => feature !== loadAheadFeature);

export class Harness {
  notices = [];
  /** The questions and lists shown so far. */
  asked = [];
  /** What the user will say: a text, the start of a choice's label, or a function of the question. */
  answers = [];
  status = new Map();
  inspected = [];
  palette = new Map();
  promptText = '';
  log = new ConsoleLog(() => 10_000);

  /** It is disposed after the spec that made it. `home` stands for the user's ATOM_HOME. */
  constructor({ files = {}, folder = makeFolder(files), home = makeFolder() } = {}) {
    Object.assign(this, { folder, home });
    const silent = { out() {}, err() {}, readLine: async () => undefined };
    this.editor = Object.assign(new FileEditor(silent, [folder], home), this.roles());
    this.app = startApp(this.editor, { features: WITHOUT_LOADING_AHEAD });
    this.app.subscriptions.add(disposable(() => this.log.clear()));
    this.ext = createExt(() => this.app);
    open.add(this);
  }

  roles() {
    const answer = async (question) => {
      this.asked.push(question);
      const next = this.answers.shift();
      return typeof next === 'function' ? next(question) : next;
    };
    return {
      dialogs: {
        notify: (notice) => (this.notices.push(notice), disposable(() => {})),
        ask: answer,
        pick: async (prompt, choices) => {
          const label = await answer({ prompt, choices });
          return label === undefined
            ? undefined
            : choices.find((choice) => choice.label.startsWith(label)).value;
        },
      },
      console: {
        print: (output, host) => this.log.print(output.stream, output.encoded ?? output.text, host),
        add: (result) => this.log.add(result),
        clear: () => this.log.clear(),
        open: async () => {},
        setPrompt: async (code) => void (this.promptText = code),
      },
      inspector: {
        add: (section, result) =>
          this.inspected.push({ section, result, retainer: result.retain() }),
        open: async () => {},
      },
      status: { set: (key, item) => this.status.set(key, item) },
      palette: {
        add: (name, title, run) => (
          this.palette.set(name, { title, run }),
          disposable(() => this.palette.delete(name))
        ),
      },
    };
  }

  get document() {
    return this.editor.workspace.activeDocument();
  }

  get messages() {
    return this.notices.map(({ message }) => message);
  }

  /** Saves a text in the project and makes it the active document, with the cursor at `│`. */
  open(marked, name = 'scratch.clj') {
    const { text, selection } = withoutCursor(marked);
    const file = path.join(this.folder, name);
    writeFiles(this.folder, { [name]: text });
    this.editor.workspace
      .documents()
      .find((other) => other.path === file)
      ?.close();
    const document = this.editor.workspace.activate(new FileDocument(file, text));
    document.select(selection);
    return document;
  }

  /** Puts the cursor at the start of some text in the active document. */
  moveTo(text) {
    const source = this.document.source();
    assert.ok(source.text.includes(text), `The document has no ${text}`);
    const point = source.pointAt(source.text.indexOf(text));
    this.document.select([point, point]);
  }

  /** Runs a command to its end. A UserError becomes a notice, and any other throw fails the spec. */
  async run(name) {
    const command = this.palette.get(name) ?? COMMANDS.find((one) => one.name === name);
    try {
      await command.run(this.app);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.app.report(error);
    }
  }

  /** The active document's latest inline result. */
  get result() {
    return this.document.results().at(-1);
  }

  get resultText() {
    assert.ok(this.result, `There is no result. Notices: ${JSON.stringify(this.notices)}`);
    return stateText(this.result.state);
  }

  get consoleText() {
    return [...this.log.entries]
      .map((entry) => entry.text ?? `${stateText(entry.result.state)}\n`)
      .join('');
  }

  /** Opens a text, runs a command at its cursor, and gives the inline result's text. */
  async evaluate(marked, command = 'evaluate-top-block', name = undefined) {
    this.open(marked, name);
    await this.run(command);
    return this.resultText;
  }
}

export async function connectedHarness(endpoint, options = {}) {
  const harness = new Harness(options);
  await harness.ext.connect(endpoint);
  return harness;
}
