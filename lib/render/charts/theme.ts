// Reads the editor's theme, as styles/charts.less gives it, into a Vega configuration.

import type { Json } from './data';

export interface Theme {
  readonly text: string;
  readonly rule: string;
  readonly grid: string;
  readonly font: string;
  readonly colours: readonly string[];
}

export function themeOf(element: Element): Theme {
  const style = window.getComputedStyle(element);
  const read = (name: string): string => style.getPropertyValue(`--sodalite-chart-${name}`).trim();
  return {
    text: style.color,
    rule: read('rule'),
    grid: read('grid'),
    font: style.fontFamily,
    colours: read('colours').match(/#\w+|\w+\([^)]*\)|\w+/g) ?? [style.color],
  };
}

/** Whatever a spec sets for itself wins over this. */
export function configFor({ text, rule, grid, font, colours }: Theme, isLite: boolean): Json {
  const [first] = colours;
  const labels = { labelColor: text, titleColor: text, labelFont: font, titleFont: font };
  const shared = {
    background: 'transparent',
    title: { color: text, subtitleColor: text, font, subtitleFont: font },
    axis: { ...labels, domainColor: rule, tickColor: rule, gridColor: grid },
    legend: labels,
    range: { category: colours },
  };
  if (isLite) {
    const ink = { color: text };
    const marks = { mark: { color: first }, text: ink, rule: ink, view: { stroke: grid } };
    return { ...shared, ...marks, font, header: labels };
  }
  const each = (marks: string[], style: Json): Json =>
    Object.fromEntries(marks.map((mark) => [mark, style]));
  return {
    ...shared,
    ...each(['arc', 'area', 'rect', 'symbol'], { fill: first }),
    ...each(['line', 'path', 'shape'], { stroke: first }),
    trail: { fill: first },
    rule: { stroke: text },
    text: { fill: text, font },
  };
}
