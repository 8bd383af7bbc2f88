// Finds the user's config files, and routes their documents to the editor's interpreter.

import fs from 'node:fs';
import path from 'node:path';
import type { App } from '../../app/app';
import type { Document } from '../../model/document';
import type { Disposable } from '../../model/events';
import { PACKAGE_ROOT } from '../../package-root';
import { nextTurn } from '../../slices';
import type { ConfigFile } from './config-file';
import { configPlaces, type ConfigPlace } from './paths';
import type { Script } from './script';

function realPath(file: string): string {
  return fs.existsSync(file) ? fs.realpathSync(file) : file;
}

/** The user's config files. While none exists, none of the code behind them is loaded. */
export class ConfigFiles implements Disposable {
  /** Settles once the files that were there at the start have loaded, or failed to. */
  readonly ready: Promise<unknown>;
  private readonly places: readonly ConfigPlace[];
  private readonly files = new Map<ConfigPlace, ConfigFile>();
  private readonly matches = new WeakMap<Document, { path?: string; place?: ConfigPlace }>();
  private bare: Promise<Script> | undefined;

  constructor(private readonly app: App) {
    const { preferences, workspace } = app.editor;
    this.places = configPlaces(preferences.directory);
    app.subscriptions.add(app.connections.addClaim((one) => this.fileOf(one)?.connection));
    app.subscriptions.add(
      workspace.on('save', (one) => app.attempt(() => this.fileOf(one)?.load())),
    );
    this.ready = this.loadExisting();
  }

  /** Where interactive results run: beside the user's tags, if there is a config file. */
  script(): Promise<Script> {
    const file = this.places.map((place) => this.files.get(place)).find(Boolean);
    if (file) return file.script();
    return (this.bare ??= this.startBare());
  }

  /** Opens the first that exists, or else a new one. */
  async open(): Promise<void> {
    const place = this.existing()[0] ?? this.places[0]!;
    if (!fs.existsSync(place.path)) {
      const template = path.join(PACKAGE_ROOT, 'runtime/editor/config-template.cljs');
      await fs.promises.mkdir(path.dirname(place.path), { recursive: true });
      await fs.promises.writeFile(place.path, await fs.promises.readFile(template), { flag: 'wx' });
    }
    await this.app.editor.workspace.open({ path: place.path });
    await this.fileAt(place).load({ unlessSame: true });
  }

  dispose(): void {
    for (const file of this.files.values()) file.dispose();
  }

  private async startBare(): Promise<Script> {
    const script = this.app.subscriptions.add(await this.newScript());
    script.activate();
    return script;
  }

  private newScript(): Promise<Script> {
    const { Script } = require('./script') as typeof import('./script');
    return Script.start(this.app, () => this.script());
  }

  private existing(): ConfigPlace[] {
    return this.places.filter((place) => fs.existsSync(place.path));
  }

  /** Ours comes last, so that its commands win. */
  private async loadExisting(): Promise<void> {
    for (const place of this.existing().reverse()) {
      // The package may just have started, which takes long enough for one turn.
      await nextTurn();
      if (this.app.signal.aborted) return;
      await this.fileAt(place)
        .load()
        .catch((error: unknown) => this.app.report(error));
    }
  }

  private fileAt(place: ConfigPlace): ConfigFile {
    if (!this.files.has(place)) {
      const { ConfigFile } = require('./config-file') as typeof import('./config-file');
      this.files.set(place, new ConfigFile(this.app, place, () => this.newScript()));
    }
    return this.files.get(place)!;
  }

  /** A config file is often a link into a repository of dotfiles, and is edited there. */
  private fileOf(document: Document): ConfigFile | undefined {
    let match = this.matches.get(document);
    if (!match || match.path !== document.path) {
      const real = document.path?.endsWith('.cljs') ? realPath(document.path) : undefined;
      const place = real ? this.places.find((one) => realPath(one.path) === real) : undefined;
      this.matches.set(document, (match = { path: document.path, place }));
    }
    return match.place && this.fileAt(match.place);
  }
}
