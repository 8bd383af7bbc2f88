// Lets a part of a view stop its timers and listeners when the view goes. Leaving the page is no
// sign of that, because the editor takes results out of the page while they are scrolled away.

const MARK = 'data-sodalite-teardown';

const actions = new WeakMap<Element, () => void>();

export function onTeardown(element: Element, action: () => void): void {
  element.setAttribute(MARK, '');
  actions.set(element, action);
}

/** Call it before dropping the contents of `root` for good. */
export function tearDown(root: Element | undefined): void {
  for (const element of root?.querySelectorAll(`[${MARK}]`) ?? []) {
    actions.get(element)?.();
    actions.delete(element);
  }
}
