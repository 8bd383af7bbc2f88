// The providers for autocomplete-plus and symbols-view. This file loads at activation, so the work
// is in modules that load on the first request.

import type { TextEditor } from 'atom';
import { disposable, type Disposable } from '../model/events';
import type { PulsarDocument } from './document';
import type { Suggestion } from './suggestions';
import type { SymbolRequest } from './symbols';
import type { Workbench } from './workbench';

type WatchEditor = (editor: TextEditor, labels: string[]) => Disposable | undefined;

const PROMPT_LABEL = 'sodalite-prompt';
const SCOPES = ['source.clojure', 'source.edn', 'source.ruby'];

const suggestions = (): typeof import('./suggestions') => require('./suggestions');
const symbols = (): typeof import('./symbols') => require('./symbols');

let watchEditor: WatchEditor | undefined;

/** The open prompts. The console and autocomplete-plus can start and stop in any order. */
const prompts = new Map<TextEditor, { document: PulsarDocument; watch?: Disposable }>();

function rewatch(): void {
  for (const [editor, prompt] of prompts) {
    prompt.watch?.dispose();
    prompt.watch = watchEditor?.(editor, [PROMPT_LABEL]);
  }
}

export function useWatchEditor(service: WatchEditor): Disposable {
  watchEditor = service;
  rewatch();
  return disposable(() => {
    watchEditor = undefined;
    rewatch();
  });
}

/** Registers a prompt with autocomplete-plus, which by itself watches only pane items. */
export function watchPrompt(document: PulsarDocument): Disposable {
  prompts.set(document.editor, { document });
  rewatch();
  return disposable(() => {
    prompts.get(document.editor)?.watch?.dispose();
    prompts.delete(document.editor);
  });
}

export function autocompleteProvider(workbench: () => Workbench): object {
  return {
    selector: SCOPES.map((scope) => `.${scope}`).join(', '),
    labels: ['workspace-center', PROMPT_LABEL],
    inclusionPriority: 1,
    suggestionPriority: 2,
    getSuggestions({
      editor,
      activatedManually,
    }: {
      editor: TextEditor;
      activatedManually?: boolean;
    }) {
      const { app, workspace } = workbench();
      const document = prompts.get(editor)?.document ?? workspace.documentOf(editor);
      return suggestions().suggestionsIn(app, document, activatedManually === true);
    },
    getSuggestionDetailsOnSelect: (suggestion: Suggestion) => suggestions().withDetails(suggestion),
  };
}

export function symbolProvider(workbench: () => Workbench): object[] {
  const isOurs = ({ type, editor }: SymbolRequest): boolean =>
    type !== 'file' && SCOPES.includes(editor?.getGrammar().scopeName ?? '');
  return [
    {
      name: 'Sodalite',
      packageName: 'sodalite',
      // A tags file would only list the same definition again.
      isExclusive: true,
      canProvideSymbols: (request: SymbolRequest) =>
        isOurs(request) && symbols().canProvide(workbench(), request),
      getSymbols: (request: SymbolRequest) => symbols().symbolsFor(workbench(), request),
    },
  ];
}
