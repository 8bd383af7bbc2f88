// Assigns Clojure's grammar to `.fiddle` files.

import { CompositeDisposable, type Disposable, type TextEditor } from 'atom';

function assignGrammar(editor: TextEditor): void {
  const isUnclaimed = /^text\.plain/.test(editor.getGrammar().scopeName);
  if (isUnclaimed && editor.getPath()?.endsWith('.fiddle'))
    atom.grammars.assignLanguageMode(editor.getBuffer(), 'source.clojure');
}

/** Assigns the grammar editor by editor, so that the user's settings are not changed. */
export function useFiddleGrammar(): Disposable {
  const subscriptions = new CompositeDisposable();
  subscriptions.add(
    atom.workspace.observeTextEditors((editor) => {
      assignGrammar(editor);
      const own = new CompositeDisposable(
        editor.onDidChangePath(() => assignGrammar(editor)),
        editor.onDidDestroy(() => subscriptions.remove(own)),
      );
      subscriptions.add(own);
    }),
    // When a window is restored, its editors come before the grammars.
    atom.grammars.onDidAddGrammar(({ scopeName }) => {
      if (scopeName === 'source.clojure') atom.workspace.getTextEditors().forEach(assignGrammar);
    }),
  );
  return subscriptions;
}
