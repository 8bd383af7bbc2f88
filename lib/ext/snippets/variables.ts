// Computes the values of the `$variables` that snippets may use.

import type { Connection } from '../../app/connections/connection';
import type { Cursor } from '../../app/cursor';
import { bindsPairs } from '../../languages/clojure/binding-forms';
import { missingClosers, topForm } from '../../languages/clojure/blocks';
import {
  insideOf,
  isBracketed,
  itemsOf,
  operatorOf,
  pathTo,
  targetOf,
  textOf,
  withoutMetadata,
  type Form,
} from '../../languages/clojure/form';
import { toEdn } from '../../languages/clojure/literals';
import { formsOf } from '../../languages/clojure/reader';
import { UserError } from '../../model/errors';
import type { Variables } from './template';

type Facts = Record<string, () => string | number | undefined>;

/** Those that need the shape of Clojure's forms. */
function clojureFacts({ source, offset }: Cursor): Facts {
  const { text } = source;
  const shown = (form: Form | undefined): string | undefined =>
    form && textOf(withoutMetadata(form), text);
  const around = (): Form[] =>
    pathTo(formsOf(source), offset).filter(
      (form) => isBracketed(form) && insideOf(form) <= offset && offset < form.end,
    );
  const topItem = (index: number): string | undefined => {
    const top = topForm(source, offset);
    return shown(top && itemsOf(targetOf(top))[index]);
  };
  return {
    'enclosing-form': () => shown(around().at(-1)),
    'current-fn': () => {
      const call = around().findLast(({ kind }) => kind === 'list' || kind === 'fn');
      return shown(call && itemsOf(call)[0]);
    },
    'top-level-fn': () => topItem(0),
    'top-level-defined-symbol': () => topItem(1),
    head: () =>
      around()
        .map((form) => text.slice(insideOf(form), offset))
        .at(-1),
    tail: () =>
      around()
        .map((form) => text.slice(offset, form.end - (form.unclosed ? 0 : 1)))
        .at(-1),
    'current-pair': () => {
      const [holder, parent] = around().reverse();
      const binds =
        holder?.kind === 'vector' && bindsPairs((parent && operatorOf(parent, text)) ?? '');
      const items = holder && (holder.kind === 'map' || binds) ? itemsOf(holder) : [];
      const index = items.findLastIndex(({ start }) => start <= offset);
      const [key, value] = index < 0 ? [] : items.slice(index - (index % 2));
      return key && value && text.slice(key.start, value.end);
    },
  };
}

function cursorFacts(cursor: Cursor, { sources }: Connection): Facts {
  const { document, source, offset, language } = cursor;
  const selection = (): string => cursor.selection()?.text ?? '';
  return {
    line: () => source.pointAt(offset)[0],
    column: () => source.pointAt(offset)[1],
    file: () => document.path && sources.serverPath(document.path),
    'file-text': () => source.text,
    'editor-ns': () => cursor.namespace()?.name ?? language.defaultNamespace,
    'ns-form': () => cursor.namespace()?.form.text,
    selection,
    'current-form': () => cursor.find('currentForm')?.text,
    'top-level-form': () => cursor.find('topBlock')?.text,
    ...(language.name === 'clojure' && {
      ...clojureFacts(cursor),
      'selection-closing-brackets': () => missingClosers(selection()),
    }),
  };
}

const NAMES =
  `line column file file-text ns editor-ns ns-form repl selection selection-closing-brackets
  current-form current-pair enclosing-form top-level-form current-fn top-level-fn
  top-level-defined-symbol head tail`.split(/\s+/);

/** Calva's variables, and `$editor-state`, which is a map of them all but the file's text. */
export function variablesAt(
  cursor: Cursor | undefined,
  connection: Connection,
  namespace: string | undefined,
): Variables {
  const facts: Facts = cursor ? cursorFacts(cursor, connection) : {};
  facts.repl = () => connection.name;
  facts.ns = () => namespace ?? facts['editor-ns']?.() ?? connection.session.namespace;
  const variable = (name: string) => (): string => {
    const value = facts[name]?.();
    if (value === undefined) throw new UserError(`There is no $${name} at the cursor.`);
    return String(value);
  };
  const state = (): string => {
    const names = NAMES.filter((name) => name !== 'file-text');
    return toEdn(Object.fromEntries(names.map((name) => [name, facts[name]?.() ?? null])));
  };
  return {
    ...Object.fromEntries(NAMES.map((name) => [name, variable(name)])),
    'editor-state': state,
  };
}
