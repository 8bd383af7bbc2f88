// Keeps keys and commands in a focused result from editing the file. A result is inside its
// editor's element, so they would otherwise bubble up to that editor.

import type { Disposable } from '../model/events';

const EDITING = /^(editor|bracket-matcher|snippets):|^core:(undo|redo|cut|paste|delete|backspace)$/;

function isNative(event: KeyboardEvent): boolean {
  const keystrokes = atom.keymaps.keystrokeForKeyboardEvent(event);
  const bindings = atom.keymaps.findKeyBindings({ keystrokes, target: event.target as Element });
  return bindings.some(({ command }) => command === 'native!');
}

/** Sends a key to the editor's pane, not the editor, so that saving and the palette still work. */
export function forwardKeyToPane(event: KeyboardEvent, editor: HTMLElement): void {
  event.stopPropagation();
  const target = editor.parentElement;
  if (!target || !(event.ctrlKey || event.metaKey || event.altKey) || isNative(event)) return;
  const copy = new KeyboardEvent(event.type, event);
  atom.keymaps.handleKeyboardEvent(Object.defineProperty(copy, 'target', { value: target }));
  if (copy.defaultPrevented) event.preventDefault();
}

/**
 * Blocks editing commands in results. The application menu's shortcuts arrive as commands, not
 * keys.
 */
export function keepEditingOutOfResults(): Disposable {
  return atom.commands.onWillDispatch((event) => {
    const isInResult = event.target instanceof Element && event.target.closest('.sodalite-result');
    if (isInResult && EDITING.test(event.type)) event.stopPropagation();
  });
}
