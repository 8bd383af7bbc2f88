// Reads the ClojureScript helper in runtime/cljs, and links its modules so that any REPL can load them.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { textOf } from '../../languages/clojure/form';
import { Lexer } from '../../languages/clojure/lexer';
import { toEdn } from '../../languages/clojure/literals';
import { readForms } from '../../languages/clojure/reader';
import { UserError } from '../../model/errors';
import { PACKAGE_ROOT } from '../../package-root';
import { PAGE_LIMITS } from '../../page-limits';

const PREFIX = 'sodalite.runtime.';
/** The portable modules come first, so that the JavaScript host's own replace any of the same name. */
const FOLDERS = [
  ['runtime/clojure/sodalite/runtime', /\.cljc$/],
  ['runtime/cljs/sodalite/runtime', /\.clj[sc]$/],
] as const;
const OWN_REQUIRE = /\[sodalite\.runtime\.([\w-]+)(?:\s+:as\s+([\w-]+))?\]/g;

export interface CoreModule {
  readonly name: string;
  readonly namespace: string;
  /** The `ns` form, which requires only libraries. */
  readonly header: string;
  readonly body: string;
}

interface Sources {
  /** Holds a hash of the sources, so that two releases can share a runtime. */
  readonly prefix: string;
  readonly texts: ReadonlyMap<string, string>;
}

let cached: Sources | undefined;

function sources(): Sources {
  if (cached) return cached;
  const texts = new Map<string, string>();
  for (const [relative, pattern] of FOLDERS) {
    const folder = path.join(PACKAGE_ROOT, relative);
    for (const file of fs.readdirSync(folder).sort()) {
      const name = path.parse(file).name.replaceAll('_', '-');
      if (pattern.test(file)) texts.set(name, fs.readFileSync(path.join(folder, file), 'utf8'));
    }
  }
  texts.set('limits', `(ns ${PREFIX}limits) (def pages ${toEdn(PAGE_LIMITS)})`);
  const hash = createHash('sha256').update([...texts.values()].join(''));
  return (cached = { prefix: `${PREFIX}v${hash.digest('hex').slice(0, 8)}.`, texts });
}

/** The global that holds the helper's entry points. `calls/publish!` derives the same name. */
export function entryName(): string {
  return sources().prefix.replaceAll('.', '_');
}

function withoutAliases(code: string, aliases: ReadonlyMap<string, string>): string {
  const lexer = new Lexer(code, 0, code.length);
  let linked = '';
  let from = 0;
  while (lexer.next() !== 'end') {
    const [, alias = ''] = /^([\w-]+)\/./.exec(textOf(lexer, code)) ?? [];
    if (lexer.kind !== 'token' || !aliases.has(alias)) continue;
    linked += code.slice(from, lexer.start) + aliases.get(alias)!;
    from = lexer.start + alias.length;
  }
  return linked + code.slice(from);
}

/**
 * A module and those that it requires, dependencies first. A compiler cannot require a namespace that
 * has no file, so our own are named in full instead.
 */
export function coreModules(root: string): CoreModule[] {
  const { prefix, texts } = sources();
  const ordered = new Map<string, CoreModule>();
  const visit = (name: string): void => {
    const text = texts.get(name);
    if (text === undefined) throw new UserError(`The helper has no module ${name}.`);
    if (ordered.has(name)) return;
    const form = readForms(text)[0]!;
    const aliases = new Map<string, string>();
    const header = textOf(form, text)
      .replace(OWN_REQUIRE, (_, required: string, alias = '') => {
        visit(required);
        if (alias) aliases.set(alias as string, prefix + required);
        return '';
      })
      .replace(/\(:require\s*\)/, '')
      .replace(PREFIX, prefix);
    const body = withoutAliases(text.slice(form.end).replaceAll(PREFIX, prefix), aliases);
    ordered.set(name, { name, namespace: prefix + name, header, body });
  };
  visit(root);
  return [...ordered.values()];
}
