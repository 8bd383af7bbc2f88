// Keeps the built-in commands and the user's own, and runs one by name.

import type { CommandInfo } from '../../sodalite';
import type { App } from '../app/app';
import { UserError } from '../model/errors';
import { disposable, type Disposable } from '../model/events';

export interface Runnable extends CommandInfo {
  run(app: App): unknown;
}

/** `explain-schema` as `Explain Schema`. */
export function titleOf(name: string): string {
  return name.replaceAll('-', ' ').replace(/(?<=^| )\p{Ll}/gu, (letter) => letter.toUpperCase());
}

/** Our commands and the user's own. Of several with one name, the latest runs. */
export class Commands {
  private custom: readonly Runnable[] = [];
  private readonly inPalette = new Map<string, Disposable>();

  private readonly changes = new Map<Promise<unknown>, string>();

  constructor(private readonly app: App) {}

  list(): CommandInfo[] {
    const byName = new Map(
      [...this.app.commands, ...this.custom].map((one) => [one.name, one.title]),
    );
    return [...byName].map(([name, title]) => ({ name, title }));
  }

  builtIn(name: string): Runnable | undefined {
    return this.app.commands.find((command) => command.name === name);
  }

  add(command: Runnable): Disposable {
    const { app, inPalette } = this;
    const { name, title } = command;
    this.custom = [...this.custom, command];
    if (!this.builtIn(name) && !inPalette.has(name)) {
      const run = (): void => app.attempt(() => this.run(name));
      inPalette.set(name, app.editor.palette.add(name, title, run));
    }
    return disposable(() => {
      this.custom = this.custom.filter((other) => other !== command);
      if (this.custom.some((other) => other.name === name)) return;
      inPalette.get(name)?.dispose();
      inPalette.delete(name);
    });
  }

  /** Until a script has loaded, the commands that it may add, replace or remove wait for it. */
  expectChange(loading: Promise<unknown>, source: string): void {
    const forget = (): void => void this.changes.delete(loading);
    this.changes.set(loading, source);
    loading.then(forget, forget);
  }

  /** `builtInFirst` lets a command that replaces one of ours still call it. */
  async run(name: string, { builtInFirst = false } = {}): Promise<void> {
    const isOurs = this.builtIn(name) && !this.custom.some((one) => one.name === name);
    const awaited = [...this.changes]
      .filter(([, source]) => !isOurs || source.includes(name))
      .map(([loading]) => loading);
    if (awaited.length > 0) await Promise.allSettled(awaited);
    const [custom, builtIn] = [
      this.custom.findLast((one) => one.name === name),
      this.builtIn(name),
    ];
    const command = builtInFirst ? (builtIn ?? custom) : (custom ?? builtIn);
    if (!command) throw new UserError(`There is no command ${name}.`);
    await command.run(this.app);
  }

  dispose(): void {
    for (const entry of this.inPalette.values()) entry.dispose();
    this.inPalette.clear();
  }
}
