// Makes chords such as `ctrl-; k` work while a result has the focus. They are bound to editors, and
// a result keeps its keys from its editor, or is in a dock where there is none.

import { disposable, Disposables, type Disposable } from '../model/events';

const RESULT = '.sodalite-result, .sodalite-scrollback, .sodalite-inspector';
const MODIFIER = /^(Control|Shift|Alt|AltGraph|Meta)$/;

/** The editor whose bindings apply: the result's own, or for a dock the one in use. */
function editorFor(result: Element): Element | undefined {
  const active = atom.workspace.getActiveTextEditor();
  return (
    result.closest('atom-text-editor') ??
    (active && atom.views.getView(active)) ??
    result.closest('.sodalite-console')?.querySelector('atom-text-editor') ??
    undefined
  );
}

function startsChord(keystrokes: string, target: Element): boolean {
  return atom.keymaps
    .findKeyBindings({ target })
    .some(
      (one) => one.command.startsWith('sodalite:') && one.keystrokes.startsWith(`${keystrokes} `),
    );
}

/**
 * Follows a chord by itself. Pulsar's keymap would type the last key of an unbound one into the
 * file, and would leave letters such as `c` to the tree.
 */
export function followChordsInResults(): Disposable {
  let typed: string[] = [];
  const onKey = (event: KeyboardEvent): void => {
    if (MODIFIER.test(event.key)) return;
    const earlier = typed;
    typed = [];
    if (earlier.length === 0 && !(event.ctrlKey || event.metaKey || event.altKey)) return;
    const result = event.target instanceof Element ? event.target.closest(RESULT) : null;
    const target = result && editorFor(result);
    if (!target) return;
    const keys = [...earlier, atom.keymaps.keystrokeForKeyboardEvent(event)];
    const keystrokes = keys.join(' ');
    if (startsChord(keystrokes, target)) typed = keys;
    else if (earlier.length === 0) return;
    event.preventDefault();
    event.stopPropagation();
    if (typed.length > 0) return;
    const [binding] = atom.keymaps.findKeyBindings({ keystrokes, target });
    if (binding?.command.startsWith('sodalite:'))
      void atom.commands.dispatch(target, binding.command);
  };
  const forget = (): void => void (typed = []);
  const life = new Disposables();
  const view = atom.views.getView(atom.workspace);
  view.addEventListener('keydown', onKey, true);
  view.addEventListener('focusout', forget);
  life.add(disposable(() => view.removeEventListener('keydown', onKey, true)));
  life.add(disposable(() => view.removeEventListener('focusout', forget)));
  return life;
}
