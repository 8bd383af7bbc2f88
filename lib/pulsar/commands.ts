// Registers Sodalite's commands, and their Chlorine and Lazuli aliases, with Pulsar.

import { CompositeDisposable, Disposable, type CommandEvent } from 'atom';

const PREDECESSORS = ['chlorine', 'lazuli'];

/** Commands that Chlorine or Lazuli had under the same name. */
const INHERITED = new Set(
  `connect connect-socket-repl connect-embedded disconnect evaluate-block evaluate-top-block
   evaluate-selection load-file break-evaluation clear-inline-results clear-console inspect-block
   inspect-top-block doc-for-var source-for-var go-to-var-definition find-usages run-test-for-var
   run-tests-in-ns refresh-namespaces toggle-refresh-mode open-config get-last-exception
   enable-tracing disable-tracing`.split(/\s+/),
);

const RENAMED: Readonly<Record<string, readonly string[]>> = {
  'add-watch': ['add-watch-command'],
  'doc-for-var': ['info-for-var', 'clojure-doc-for-var'],
};

export function formerNamesOf(name: string): string[] {
  return [...(INHERITED.has(name) ? [name] : []), ...(RENAMED[name] ?? [])];
}

export interface PaletteEntry {
  readonly name: string;
  readonly title: string;
  /** The command's names in existing keymaps, after `chlorine:` or `lazuli:`. */
  readonly formerNames: readonly string[];
  dispatch(event: CommandEvent): void;
}

/** Adds hidden aliases under another package's prefix, except while that package is active. */
function addAliases(prefix: string, entries: readonly PaletteEntry[]): Disposable {
  const listeners = entries.flatMap(({ formerNames, dispatch }) =>
    formerNames.map((name) => [
      `${prefix}:${name}`,
      { hiddenInCommandPalette: true, didDispatch: dispatch },
    ]),
  );
  const add = (): Disposable => atom.commands.add('atom-workspace', Object.fromEntries(listeners));
  let aliases = atom.packages.isPackageActive(prefix) ? undefined : add();
  const withdraw = (): void => {
    aliases?.dispose();
    aliases = undefined;
  };
  return new CompositeDisposable(
    atom.packages.onDidActivatePackage(({ name }) => name === prefix && withdraw()),
    atom.packages.onDidDeactivatePackage(({ name }) => name === prefix && (aliases ??= add())),
    new Disposable(withdraw),
  );
}

export function addCommands(entries: readonly PaletteEntry[]): Disposable {
  const listeners = entries.map(({ name, title, dispatch }) => [
    `sodalite:${name}`,
    { displayName: `Sodalite: ${title}`, didDispatch: dispatch },
  ]);
  return new CompositeDisposable(
    atom.commands.add('atom-workspace', Object.fromEntries(listeners)),
    ...PREDECESSORS.map((prefix) => addAliases(prefix, entries)),
  );
}
