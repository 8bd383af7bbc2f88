// Draws an explorable value, and handles its keyboard navigation.

import type { Value } from '../model/value';
import { element } from './hiccup';
import type { RenderContext, ValueContext } from './registry';
import { nodeOf, ValueNode } from './value-node';

const STOPS = '.sodalite-node, .sodalite-more, .sodalite-link';

type KeyAction = (node: ValueNode, move: (offset: number) => void) => unknown;

const KEYS: Readonly<Record<string, KeyAction>> = {
  ArrowDown: (_, move) => move(1),
  ArrowUp: (_, move) => move(-1),
  Home: (_, move) => move(-Infinity),
  End: (_, move) => move(Infinity),
  ArrowRight: (node, move) => node.setOpen(true) || move(1),
  ArrowLeft: (node) => node.setOpen(false) || nodeOf(node.element.parentElement)?.element.focus(),
  Enter: (node) => node.setOpen(!node.isOpen),
  ' ': (node) => node.setOpen(!node.isOpen),
  v: (node) => node.nextView(),
  c: (node) => node.copy(),
  p: (node) => node.copyPath(),
  d: (node) => node.define(),
  i: (node) => node.inspect(),
};

/** True for a key with a modifier, except for copy while no text is selected. */
function isForTheEditor({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  if (!ctrlKey && !metaKey) return altKey;
  return key !== 'c' || Boolean(document.getSelection()?.toString());
}

function onKey(tree: HTMLElement, event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  const action = KEYS[event.key];
  const node = nodeOf(target);
  // Keys in a renderer's own inputs are not ours.
  if (!action || !node || !target.matches(STOPS) || isForTheEditor(event)) return;
  event.preventDefault();
  event.stopPropagation();
  const move = (offset: number): void => {
    const stops = [...tree.querySelectorAll<HTMLElement>(STOPS)];
    stops[Math.max(0, Math.min(stops.length - 1, stops.indexOf(target) + offset))]?.focus();
  };
  if (target !== node.element && ['Enter', ' ', 'ArrowRight'].includes(event.key)) target.click();
  else if (target !== node.element && event.key === 'ArrowLeft') node.element.focus();
  else action(node, move);
}

/** An explorable value. Nothing below the first line is built until it is opened. */
export function valueTree(
  value: Value,
  context: RenderContext,
  { open = false } = {},
): HTMLElement {
  const valueContext: ValueContext = { ...context, render: (other) => valueTree(other, context) };
  const root = new ValueNode(value, valueContext, { steps: [], isRoot: true });
  root.element.tabIndex = 0;
  root.setOpen(open);
  const showActions = (event: Event): void => nodeOf(event.target as Element)?.showActions();
  const tree: HTMLElement = element([
    'div.sodalite-tree',
    {
      role: 'tree',
      onkeydown: (event: KeyboardEvent) => onKey(tree, event),
      onmouseover: showActions,
      onfocusin: showActions,
    },
    root.element,
  ]);
  return tree;
}
