// Assembles the Editor for Pulsar from its parts, and starts the app in it.

import type { App } from '../app/app';
import { startApp } from '../features';
import type { Editor, Palette, Preferences } from '../model/editor';
import { Disposables } from '../model/events';
import type { Settings } from '../model/settings';
import { standardRenderers } from '../render/built-ins';
import { addCommands } from './commands';
import { ConsoleDock } from './console-dock';
import { PulsarDialogs } from './dialogs';
import type { DockState } from './dock';
import { InspectorDock } from './inspector-dock';
import { PulsarPages } from './pages';
import { PulsarStatusBar } from './status-bar';
import { PulsarWorkspace } from './workspace';

const preferences: Preferences = {
  get directory() {
    return atom.getConfigDirPath();
  },
  get: (key) => atom.config.get(`sodalite.${key}`) as Settings[typeof key],
  set: (key, value) => atom.config.set(`sodalite.${key}`, value),
  onDidChange: (key, listener) => atom.config.onDidChange(`sodalite.${key}`, listener),
};

const palette: Palette = {
  add: (name, title, run) => addCommands([{ name, title, formerNames: [name], dispatch: run }]),
};

export class Workbench implements Editor {
  private readonly parts = new Disposables();
  private readonly renderers = standardRenderers();
  readonly preferences = preferences;
  readonly palette = palette;
  readonly workspace = this.parts.add(new PulsarWorkspace(this.renderers));
  readonly dialogs = this.parts.add(new PulsarDialogs());
  readonly status = this.parts.add(new PulsarStatusBar());
  readonly console = this.parts.add(new ConsoleDock(preferences, () => this.app));
  readonly inspector = this.parts.add(new InspectorDock(this.renderers));
  readonly pages = this.parts.add(new PulsarPages());
  readonly app: App = startApp(this, { renderers: this.renderers });

  restore({ uri }: DockState): object | undefined {
    return [this.console, this.inspector].find((dock) => dock.uri === uri)?.restore();
  }

  async dispose(): Promise<void> {
    const closing = this.app.dispose();
    this.parts.dispose();
    await closing;
  }
}
