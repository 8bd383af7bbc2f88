// The list of supported languages, and lookup by name, dialect or file extension.

import type { Language, LanguageName } from '../model/language';
import type { Dialect } from '../model/session';
import { clojure } from './clojure';
import { javascript } from './javascript';
import { ruby } from './ruby';

const LANGUAGES: readonly { language: Language; extensions: readonly string[] }[] = [
  { language: clojure, extensions: ['clj', 'cljs', 'cljc', 'cljx', 'bb', 'edn', 'fiddle'] },
  { language: ruby, extensions: ['rb', 'rake', 'ru', 'gemspec'] },
  { language: javascript, extensions: [] },
];

/** What the prompt and the dialogs assume while no file or REPL says otherwise. */
export const defaultLanguage = clojure;

export function languageNamed(name: LanguageName | undefined): Language | undefined {
  return LANGUAGES.find(({ language }) => language.name === name)?.language;
}

export function languageOfDialect(dialect: Dialect): Language {
  return LANGUAGES.find(({ language }) => language.dialects.includes(dialect))!.language;
}

export function languageOfPath(file: string): Language | undefined {
  const extension = /\.(\w+)$/.exec(file)?.[1]?.toLowerCase() ?? '';
  return LANGUAGES.find(({ extensions }) => extensions.includes(extension))?.language;
}
