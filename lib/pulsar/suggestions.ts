// Converts completions into suggestions for autocomplete-plus.

import type { App } from '../app/app';
import { completionsIn, docsOfCompletion } from '../features/completion/completion';
import type { Document } from '../model/document';
import type { CompletionKind } from '../model/tooling';

/** A suggestion in autocomplete-plus's format. None of these fields is read as markup. */
export interface Suggestion {
  readonly text: string;
  readonly replacementPrefix: string;
  readonly type: string;
  readonly rightLabel?: string;
  readonly description?: string;
  readonly className: string;
  /** For when the server sent no docs with the name. */
  readonly fetchDescription?: () => Promise<string | undefined>;
}

/** The types for which autocomplete-plus has an icon and a colour. */
const TYPES: Readonly<Record<CompletionKind, string>> = {
  local: 'variable',
  var: 'constant',
  function: 'function',
  macro: 'builtin',
  'special-form': 'keyword',
  namespace: 'import',
  keyword: 'tag',
  class: 'class',
  method: 'method',
  field: 'property',
};

function description(signatures: readonly string[] = [], summary?: string): string | undefined {
  return [signatures.join(' '), summary].filter(Boolean).join('\n') || undefined;
}

export async function suggestionsIn(
  app: App,
  document: Document,
  asked: boolean,
): Promise<Suggestion[]> {
  const [[row, column]] = document.selection();
  // A list that opened after every space or bracket would capture the next Enter.
  const isAfterName = /[^\s,()[\]{}'"`~^]$/.test(
    document
      .source()
      .line(row)
      .slice(Math.max(column - 1, 0), column),
  );
  if (!asked && !isAfterName) return [];
  const { prefix, items } = await completionsIn(app, document, { asked });
  // At the prompt, Enter after a whole name is meant to evaluate it.
  if (!asked && document.isPrompt && items.some(({ text }) => text === prefix)) return [];
  return items.map(({ text, kind, owner, signatures, summary }) => ({
    text,
    replacementPrefix: prefix,
    type: TYPES[kind],
    rightLabel: owner ?? (kind === 'local' ? 'local' : undefined),
    description: description(signatures, summary),
    className: 'sodalite-suggestion',
    fetchDescription: /^(local|keyword)$/.test(kind)
      ? undefined
      : async () => {
          const docs = await docsOfCompletion(app, document, text);
          return description(
            docs?.signatures,
            docs?.text
              ?.trim()
              .split(/\n\s*\n/)[0]
              ?.replace(/\s+/g, ' ')
              .slice(0, 200),
          );
        },
  }));
}

export async function withDetails(suggestion: Suggestion): Promise<Suggestion | undefined> {
  const fetched = suggestion.description ? undefined : await suggestion.fetchDescription?.();
  return fetched ? { ...suggestion, description: fetched } : undefined;
}
