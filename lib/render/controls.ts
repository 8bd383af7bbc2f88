// Small shared controls: buttons, folds and "more" links.

import { messageOf } from '../model/errors';
import type { Hiccup } from '../model/hiccup';
import type { Value } from '../model/value';
import { element } from './hiccup';

/** Wraps a click handler so that the event does not reach enclosing rows or the editor. */
export function click(action: (event: Event) => void): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    event.stopPropagation();
    action(event);
  };
}

export function iconButton(
  icon: string,
  title: string,
  action: () => void,
  className?: string,
): Hiccup {
  const attributes = {
    class: [`icon-${icon}`, className],
    title,
    'aria-label': title,
    tabindex: -1,
  };
  return ['button.sodalite-button.icon', { ...attributes, onclick: click(action) }];
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** The start of a text that may be too long to draw, with a word on how much is missing. */
export function clipped(text: string, limit = 20_000): string {
  if (text.length <= limit) return text;
  const start = text.slice(0, limit).replace(/[\ud800-\udbff]$/, '');
  return `${start}… (${count(text.length - start.length, 'more character')})`;
}

/** A collapsible section. `content` is called only when it is opened. */
export function fold(label: Hiccup, content: () => Node, className?: string): HTMLElement {
  const body = element(['div.sodalite-fold-body']);
  const flip = (): void => {
    const open = toggle.getAttribute('aria-expanded') !== 'true';
    toggle.setAttribute('aria-expanded', String(open));
    body.replaceChildren(...(open ? [content()] : []));
  };
  const toggle = element([
    'button.sodalite-toggle.sodalite-fold-label',
    { 'aria-expanded': 'false', onclick: click(flip) },
    label,
  ]);
  return element(['div.sodalite-fold', { class: className }, toggle, body]);
}

/** A link that fetches more. It shows a spinner while waiting, and the error if the fetch fails. */
export function moreLink(label: string, fetch: () => Promise<void> | void): HTMLElement {
  const run = async (): Promise<void> => {
    if (link.classList.contains('sodalite-waiting')) return;
    link.classList.add('sodalite-waiting');
    try {
      await fetch();
    } catch (error) {
      link.classList.add('sodalite-problem');
      link.textContent = messageOf(error);
    } finally {
      link.classList.remove('sodalite-waiting');
    }
  };
  const link = element([
    'a.sodalite-more',
    { role: 'button', tabindex: -1, onclick: click(() => void run()) },
    label,
  ]);
  return link;
}

/** The link to the rest of a value after `shown` items or characters, or a note that it was cut. */
export function remainder(
  value: Value,
  shown: number,
  have: number,
  fetch: () => Promise<void> | void,
): Hiccup {
  if (shown >= have && !value.cut) return undefined;
  if (shown >= have && !value.isLive) return ['span.sodalite-quiet', 'The REPL cut the rest.'];
  const total = value.cut ? value.total : have;
  return moreLink(
    total === undefined ? 'more' : `${(total - shown).toLocaleString('en-US')} more`,
    fetch,
  );
}
