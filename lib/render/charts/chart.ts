// One chart on the page. It is drawn when it first comes into sight, and again in a new theme.

import type { View } from 'vega';
import { messageOf } from '../../model/errors';
import type { Hiccup } from '../../model/hiccup';
import type { Value } from '../../model/value';
import { nextTurn } from '../../slices';
import { clipped, moreLink } from '../controls';
import { element, toDom } from '../hiccup';
import { onTeardown } from '../teardown';
import { wholeOf } from '../whole';
import { chartData, type Json } from './data';
import { columnsOf, defaultAxes, plotSpec, type Axes, type Column } from './plot';
import { themeOf } from './theme';

const MAX_WARNINGS = 3;

export class Chart {
  readonly element = element(['div.sodalite-chart', ['span.sodalite-waiting']]);
  private readonly sight = new IntersectionObserver((entries) => {
    if (entries.some(({ isIntersecting }) => isIntersecting)) this.followTheme();
  });
  private view: View | undefined;
  private theme: string | undefined;
  /** The axes that the user chose, by the positions of their columns. */
  private readonly chosen: { x?: number; y?: number } = {};
  private isUnlimited = false;
  /** Counts drawings, so that one which was overtaken can tell. */
  private turn = 0;

  constructor(
    private readonly value: Value,
    private readonly kind: 'vega' | 'vega-lite' | 'plot',
  ) {
    this.sight.observe(this.element);
    // The stylesheet gives `color` a transition, which is how a new theme makes itself known.
    this.element.addEventListener('transitionend', () => this.followTheme());
    onTeardown(this.element, () => {
      this.sight.disconnect();
      this.turn++;
      this.setView(undefined);
    });
  }

  private followTheme(): void {
    if (!this.element.isConnected) return;
    const theme = JSON.stringify(themeOf(this.element));
    if (theme === this.theme) return;
    this.theme = theme;
    void this.draw();
  }

  private setView(view: View | undefined): void {
    this.view?.finalize();
    this.view = view;
  }

  private async draw(): Promise<void> {
    const turn = ++this.turn;
    const theme = themeOf(this.element);
    const canvas = element(['div.sodalite-chart-canvas']);
    const controls = element(['div.sodalite-chart-controls']);
    const warnings = element(['div.sodalite-advice']);
    const warn = (message: string): void => {
      if (warnings.childElementCount < MAX_WARNINGS && !warnings.textContent!.includes(message))
        warnings.append(element(['div', clipped(message, 300)]));
    };
    const { value, note } = await wholeOf(this.value);
    // Reading the value and loading Vega each take long enough for one turn.
    await nextTurn();
    const { drawChart, TooLarge } = require('./vega-view') as typeof import('./vega-view');
    await nextTurn();
    if (turn !== this.turn) return;
    const choosers: Hiccup[] = [];
    let view: View | undefined;
    let problem: Hiccup;
    try {
      const data = chartData(value);
      const spec = this.kind === 'plot' ? this.plot(data as unknown[], choosers) : (data as Json);
      // It is in the page while it is drawn, because a spec may take its size from there.
      canvas.classList.toggle('sodalite-chart-wide', spec.width === 'container');
      canvas.classList.toggle('sodalite-chart-tall', spec.height === 'container');
      this.element.append(canvas);
      const { isUnlimited } = this;
      const isLite = this.kind !== 'vega';
      view = await drawChart({ spec, isLite, theme, canvas, controls, isUnlimited, warn });
    } catch (error) {
      problem =
        error instanceof TooLarge
          ? this.refusal(error.message)
          : [
              'div.sodalite-problem',
              `The chart cannot be drawn: ${clipped(messageOf(error), 500)}`,
            ];
    }
    if (turn !== this.turn) {
      canvas.remove();
      return void view?.finalize();
    }
    this.setView(view);
    controls.append(toDom(choosers));
    const hadFocus = this.element.contains(document.activeElement);
    this.element.replaceChildren(toDom([problem ?? canvas, controls, warnings, note]));
    if (hadFocus) this.element.closest<HTMLElement>('[tabindex]')?.focus({ preventScroll: true });
  }

  private refusal(reason: string): Hiccup {
    const insist = (): Promise<void> => {
      this.isUnlimited = true;
      return this.draw();
    };
    return [
      'div',
      ['span.sodalite-advice', `This chart ${reason}, and would hold up the editor. `],
      moreLink('Draw it anyway', insist),
    ];
  }

  /** The spec for plain data. Where there is a choice of columns, adds menus to `choosers`. */
  private plot(items: readonly unknown[], choosers: Hiccup[]): Json {
    const columns = columnsOf(items);
    const usual = defaultAxes(columns);
    if (!usual) throw new Error('no column has only numbers.');
    const pick = (axis: keyof Axes): Column => columns[this.chosen[axis] ?? -1] ?? usual[axis];
    const chooser = (axis: keyof Axes, options: readonly Column[]): Hiccup => {
      const onchange = (event: Event): void => {
        this.chosen[axis] = Number((event.target as HTMLSelectElement).value);
        void this.draw();
      };
      const menu = options.map((one) => ['option', { value: columns.indexOf(one) }, one.name]);
      const attributes = { value: columns.indexOf(pick(axis)), onchange };
      return options.length > 1 && ['label', `${axis} `, ['select', attributes, menu]];
    };
    const numbers = columns.slice(1).filter(({ type }) => type === 'quantitative');
    if (columns.length > 2) choosers.push(chooser('x', columns), chooser('y', numbers));
    return plotSpec({ x: pick('x'), y: pick('y') }, pick('x') === columns[0]);
  }
}
