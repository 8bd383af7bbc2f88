// The Editor for the command line: files stand in for the workspace, a terminal for the panels.

import os from 'node:os';
import path from 'node:path';
import type {
  Console,
  Dialogs,
  Editor,
  Inspector,
  Pages,
  Palette,
  Preferences,
  StatusBar,
  Workspace,
  WorkspaceEvents,
} from '../model/editor';
import { END_OF_INPUT } from '../model/editor';
import { UserError } from '../model/errors';
import { disposable, Emitter } from '../model/events';
import type { Settings } from '../model/settings';
import type { Location } from '../model/text';
import { stateText } from '../render/plain-text';
import { settingsSchema } from '../settings-schema';
import { readTextFile } from '../text-file';
import { FileDocument } from './file-document';

export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  /** Undefined at the end of the input. */
  readLine(): Promise<string | undefined>;
}

class FileWorkspace extends Emitter<WorkspaceEvents> implements Workspace {
  clipboard = '';
  private opened: FileDocument[] = [];

  constructor(private readonly roots: readonly string[]) {
    super();
  }

  activeDocument(): FileDocument | undefined {
    return this.opened.at(-1);
  }

  documents(): readonly FileDocument[] {
    return this.opened;
  }

  projectRoots(): readonly string[] {
    return this.roots;
  }

  /** Makes a document the active one. */
  activate(document: FileDocument): FileDocument {
    const isNew = !this.opened.includes(document);
    const others = (): FileDocument[] => this.opened.filter((other) => other !== document);
    this.opened = [...others(), document];
    if (isNew) {
      document.on('close', () => (this.opened = others()));
      this.emit('open', document);
    }
    this.emit('activate', document);
    return document;
  }

  async open({ path: file, entry, line, column = 1, contents }: Location): Promise<FileDocument> {
    const name = entry === undefined ? file : `${file}!/${entry}`;
    let document = this.opened.find((other) => other.path === name);
    if (!document) {
      const text = contents ?? (await readTextFile(file));
      if (text === undefined) throw new UserError(`There is no file ${file}.`);
      document = new FileDocument(name, text);
    }
    if (line !== undefined)
      document.select([
        [line - 1, column - 1],
        [line - 1, column - 1],
      ]);
    return this.activate(document);
  }

  copy(text: string): void {
    this.clipboard = text;
  }
}

/** The defaults of package.json, changed only in memory. */
function defaultPreferences(directory: string): Preferences {
  const changed: Partial<Settings> = {};
  const changes = new Emitter<Record<keyof Settings, undefined>>();
  return {
    directory,
    get: (key) => changed[key] ?? settingsSchema()[key].default,
    set(key, value) {
      changed[key] = value;
      changes.emit(key, undefined);
    },
    onDidChange: (key, listener) => changes.on(key, listener),
  };
}

/** Values go to standard output, and everything else to standard error. */
export class FileEditor implements Editor {
  readonly workspace: FileWorkspace;
  readonly dialogs: Dialogs;
  readonly console: Console;
  readonly inspector: Inspector;
  readonly status: StatusBar = { set() {} };
  readonly palette: Palette = { add: () => disposable(() => {}) };
  readonly pages: Pages = { async show() {} };
  readonly preferences: Preferences;

  constructor(
    terminal: Terminal,
    roots: readonly string[],
    directory = process.env.ATOM_HOME ?? path.join(os.homedir(), '.pulsar'),
  ) {
    const nothing = async (): Promise<undefined> => undefined;
    this.workspace = new FileWorkspace(roots);
    this.preferences = defaultPreferences(directory);
    this.dialogs = {
      notify({ message, detail }) {
        terminal.err(`${[message, detail].filter(Boolean).join('\n')}\n`);
        return disposable(() => {});
      },
      ask: async () => (await terminal.readLine()) ?? END_OF_INPUT,
      pick: nothing,
    };
    this.console = {
      print({ stream, text }) {
        if (stream !== 'info') terminal[stream](text);
      },
      add({ state }) {
        if (state.type !== 'nothing')
          terminal[state.type === 'value' ? 'out' : 'err'](`${stateText(state)}\n`);
      },
      clear() {},
      open: nothing,
      setPrompt: nothing,
    };
    this.inspector = {
      add: (_, { state }) => terminal.err(`tap> ${stateText(state)}\n`),
      open: nothing,
    };
  }
}
