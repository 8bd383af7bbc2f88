// Decodes the replies to tooling ops, whose shapes differ among nREPL, cider-nrepl and nbb.

import type { Completion, CompletionKind, Documentation } from '../../../model/tooling';
import { itemsOf, textOf } from '../form';
import { readForms } from '../reader';
import { firstSentence } from './definitions';

export type Fields = Readonly<Record<string, unknown>>;

const KINDS: ReadonlyMap<string, CompletionKind> = new Map([
  ...(
    [
      'local',
      'function',
      'macro',
      'special-form',
      'namespace',
      'keyword',
      'class',
      'method',
      'field',
    ] as const
  ).map((kind) => [kind, kind] as const),
  ['static-method', 'method'],
  ['static-field', 'field'],
  ['protocol-function', 'function'],
]);

/** Bencode has no nil, so an absent field may come as an empty list. */
export function textIn(fields: Fields, key: string): string | undefined {
  const value = fields[key];
  return typeof value === 'string' && value !== '' ? value : undefined;
}

function numberIn(fields: Fields, key: string): number | undefined {
  const value = Number(fields[key]);
  return Number.isInteger(value) && value > 0 ? value : undefined;
}

function listIn(fields: Fields, key: string): unknown[] {
  return Array.isArray(fields[key]) ? fields[key] : [];
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function hasFailed(reply: Fields): boolean {
  return (
    'ex' in reply || listIn(reply, 'status').some((word) => /error|not-found/.test(String(word)))
  );
}

/**
 * Prints a special form's syntax. Bencode has one kind of list, so nested ones print as vectors.
 */
function printedForm(data: unknown, [open, close] = '()'): string {
  if (!Array.isArray(data)) return String(data);
  return `${open}${data.map((item) => printedForm(item, '[]')).join(' ')}${close}`;
}

function signaturesIn(fields: Fields): string[] {
  if (listIn(fields, 'forms').length > 0)
    return listIn(fields, 'forms').map((form) => printedForm(form));
  const forms = textIn(fields, 'forms-str');
  const listed = listIn(fields, 'arglists').filter((item) => typeof item === 'string');
  const text =
    forms ?? textIn(fields, 'arglists-str') ?? textIn(fields, 'arglists') ?? listed.join(' ');
  return readForms(text)
    .flatMap((form) => (form.kind === 'list' && !forms ? itemsOf(form) : [form]))
    .map((form) => textOf(form, text));
}

export function completionsIn(reply: Fields): Completion[] {
  return listIn(reply, 'completions')
    .filter(isFields)
    .flatMap((fields) => {
      const text = textIn(fields, 'candidate');
      if (!text) return [];
      return {
        text,
        kind: KINDS.get(textIn(fields, 'type') ?? '') ?? 'var',
        owner: textIn(fields, 'ns') ?? textIn(fields, 'package'),
        signatures: signaturesIn(fields),
        summary: firstSentence(textIn(fields, 'doc')),
      };
    });
}

function asHtml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** cider-nrepl splits a Javadoc comment into pieces of HTML and of text. */
function javadocIn(fields: Fields): string | undefined {
  const part = (key: string): string =>
    listIn(fields, key)
      .filter(isFields)
      .map((fragment) => {
        const content = textIn(fragment, 'content') ?? '';
        return fragment.type === 'html' ? content : asHtml(content).replace(/\n{2,}/g, '<br>');
      })
      .join('');
  const parts = [part('doc-fragments'), part('doc-block-tags-fragments')].filter(Boolean);
  return parts.map((html) => `<div>${html}</div>`).join('') || undefined;
}

function nameIn(fields: Fields): string | undefined {
  const owner = textIn(fields, 'ns') ?? textIn(fields, 'class');
  const own = textIn(fields, 'name') ?? textIn(fields, 'member');
  return owner && own && owner !== own ? `${owner}/${own}` : (own ?? owner);
}

function kindIn(fields: Fields): CompletionKind | undefined {
  const isSet = (key: string): boolean => /^(true|1)$/.test(String(fields[key]));
  if (isSet('special-form')) return 'special-form';
  if (isSet('macro')) return 'macro';
  if (textIn(fields, 'class')) return textIn(fields, 'member') ? 'method' : 'class';
  return undefined;
}

export function documentationIn(reply: Fields, asked: string): Documentation | undefined {
  const fields = isFields(reply.info) ? reply.info : reply;
  // A method that several classes have.
  const candidates = isFields(fields.candidates) ? Object.entries(fields.candidates) : [];
  if (candidates.length > 0) {
    const each = candidates.map(([title, one]) => ({
      title,
      all: isFields(one) ? signaturesIn(one) : [],
    }));
    return {
      name: asked,
      kind: 'method',
      signatures: [...new Set(each.flatMap(({ all }) => all))],
      sections: each.map(({ title, all }) => ({ title, code: all.join('\n') })),
    };
  }
  const name = nameIn(fields);
  if (!name || hasFailed(reply)) return undefined;
  const file = textIn(fields, 'file');
  const html = javadocIn(fields);
  const kind = kindIn(fields);
  // nREPL places the compiler's own forms in core.clj, on no line.
  const isBuiltIn = kind === 'special-form' && !numberIn(fields, 'line');
  const hasFile = file !== undefined && !file.startsWith('NO_SOURCE_') && !isBuiltIn;
  return {
    name,
    kind,
    signatures: signaturesIn(fields),
    text: html ? undefined : textIn(fields, 'doc'),
    html,
    source: hasFile
      ? { file, line: numberIn(fields, 'line'), column: numberIn(fields, 'column') }
      : undefined,
  };
}

export function eldocIn(reply: Fields): Documentation | undefined {
  const name = nameIn(reply);
  const arglists = listIn(reply, 'eldoc').filter((list) => Array.isArray(list));
  if (!name || hasFailed(reply)) return undefined;
  return {
    name,
    signatures: arglists.map((list) => `[${list.join(' ')}]`),
    text: textIn(reply, 'docstring'),
  };
}
