// Fills in the ClojureScript forms of runtime/ that the editor sends with a name in them.

import fs from 'node:fs';
import path from 'node:path';
import { isSimpleSymbol } from '../../languages/clojure/literals';
import { readForms } from '../../languages/clojure/reader';
import { UserError } from '../../model/errors';
import { PACKAGE_ROOT } from '../../package-root';

const texts = new Map<string, string>();

/** Returns a file of runtime/ without its opening comment. */
export function runtimeFile(file: string): string {
  if (!texts.has(file)) {
    const text = fs.readFileSync(path.join(PACKAGE_ROOT, 'runtime', file), 'utf8');
    texts.set(file, text.slice(readForms(text)[0]!.start));
  }
  return texts.get(file)!;
}

/** Returns such a file with its placeholders replaced. */
export function fillTemplate(
  file: string,
  code: Readonly<Record<string, string | number>>,
): string {
  return runtimeFile(file).replace(/\b[A-Z]+\b/g, (word) => String(code[word] ?? word));
}

/** Fills in a template whose TARGET is the name of a namespace. */
export function probeCode(
  file: string,
  namespace: string,
  more: Readonly<Record<string, string>> = {},
): string {
  if (!isSimpleSymbol(namespace)) throw new UserError(`${namespace} is not a namespace's name.`);
  return fillTemplate(file, { ...more, TARGET: namespace });
}
