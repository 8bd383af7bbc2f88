// Runs a spec in Vega. A spec is data, so it may compile nothing, load nothing, and touch nothing
// outside its own element. It is drawn on a canvas, where no colour or font can name a URL.

import * as vega from 'vega';
import { expressionInterpreter } from 'vega-interpreter';
import type { TopLevelSpec } from 'vega-lite';
import { messageOf } from '../../model/errors';
import { nextTurn, SLICE_MS } from '../../slices';
import type { Json } from './data';
import { configFor, type Theme } from './theme';

/** Vega paints in one go, so these bound how long the editor stands still. */
const MAX_MARKS = 15_000;
const MAX_GENERATED_ROWS = 100_000;

const LITE_MARKS =
  /^(arc|area|bar|boxplot|circle|errorband|errorbar|geoshape|image|line|point|rect|rule|square|text|tick|trail)$/;

/** Vega copies any other key of a binding to its `input` element, `src` and `style` included. */
const BINDING_KEYS = /^(signal|input|name|min|max|step|options|labels|debounce|placeholder)$/;

/** Dragging goes on outside the chart, but what is typed elsewhere is none of its business. */
const EVENTS = {
  bind: 'container',
  selector: false,
  window: ['pointermove', 'pointerup', 'mousemove', 'mouseup', 'touchmove', 'touchend', 'resize'],
  globalCursor: false,
};

/** The chart would hold the editor up for too long. */
export class TooLarge extends Error {}

export interface Drawing {
  readonly spec: Json;
  readonly isLite: boolean;
  readonly theme: Theme;
  readonly canvas: HTMLElement;
  /** Gets the inputs that the spec binds. Vega's own `form` would reload the window on enter. */
  readonly controls: HTMLElement;
  readonly isUnlimited: boolean;
  warn(message: string): void;
}

function logger(warn: (message: string) => void, fail: (error: unknown) => void) {
  const log = {
    level: () => log,
    error: (error: unknown) => (fail(error), log),
    warn: (...parts: unknown[]) => (warn(parts.join(' ')), log),
    info: () => log,
    debug: () => log,
  };
  return log as unknown as vega.LoggerInterface;
}

function refusingLoader(warn: (message: string) => void): vega.Loader {
  const refuse = (url: unknown): Promise<never> => {
    warn(`Charts load no URLs, so ${String(url).slice(0, 100)} was left out.`);
    return Promise.reject(new Error('Charts load no URLs.'));
  };
  return { load: refuse, sanitize: refuse, http: refuse, file: refuse };
}

function marksIn({ mark, spec, layer, concat, hconcat, vconcat }: Json): unknown[] {
  const parts = [spec, layer, concat, hconcat, vconcat].flat().filter(Boolean) as Json[];
  return [...(mark ? [(mark as Json).type ?? mark] : []), ...parts.flatMap(marksIn)];
}

function compiled({ spec, isLite, theme, warn }: Drawing): [vega.Spec, vega.Config?] {
  const config = configFor(theme, isLite);
  if (!isLite) return [spec, config];
  const { compile } = require('vega-lite') as typeof import('vega-lite');
  const log = logger(warn, (error) => warn(messageOf(error)));
  try {
    return [compile(spec as unknown as TopLevelSpec, { config, logger: log }).spec];
  } catch (error) {
    // Vega-Lite trips over an unknown mark, and quotes all the data when there is none.
    const unknown = marksIn(spec).find((mark) => !LITE_MARKS.test(String(mark)));
    if (unknown !== undefined) throw new Error(`Vega-Lite has no mark ${String(unknown)}.`);
    throw new Error(messageOf(error).replace(/^Invalid specification .*?\. (?=Make sure)/s, ''));
  }
}

function checkSequences({ data = [] }: vega.Spec): void {
  for (const step of data.flatMap(({ transform = [] }) => transform)) {
    if (step.type !== 'sequence') continue;
    const rows = (Number(step.stop) - Number(step.start ?? 0)) / Number(step.step ?? 1);
    if (rows > MAX_GENERATED_ROWS)
      throw new TooLarge(`generates over ${MAX_GENERATED_ROWS.toLocaleString('en-US')} rows`);
  }
}

function confined(runtime: vega.Runtime): vega.Runtime {
  const { bindings = [], eventConfig } = runtime;
  return Object.assign(runtime, {
    eventConfig: { ...eventConfig, ...EVENTS },
    bindings: bindings.map((binding) =>
      Object.fromEntries(Object.entries(binding).filter(([key]) => BINDING_KEYS.test(key))),
    ),
  });
}

type Encoder = (item: object, parameters: unknown) => unknown;

/** The interpreter, telling `onMark` of each mark that it is about to place. */
function interpreter(onMark: (item: object) => void): typeof expressionInterpreter {
  const plain = expressionInterpreter as unknown as { encode(...given: unknown[]): Encoder };
  const encode = (...given: unknown[]): Encoder => {
    const place = plain.encode(...given);
    return (item, parameters) => (onMark(item), place(item, parameters));
  };
  return { ...plain, encode } as unknown as typeof expressionInterpreter;
}

interface Operator {
  run(pulse: unknown): { then?: unknown; async?: unknown };
}

/**
 * Runs a view, and gives the editor turns between its operators. Vega waits for an operator that
 * returns a promise, but has no public list of them.
 */
async function runInSlices(view: vega.View): Promise<void> {
  const { _runtime: runtime } = view as { _runtime?: { nodes?: Record<string, Operator> } };
  const operators = Object.values(runtime?.nodes ?? {}).map((one) => [one, one.run] as const);
  let sliceStart = performance.now();
  for (const [operator, run] of operators) {
    operator.run = (pulse) => {
      const next = run.call(operator, pulse);
      if (next.then || next.async || performance.now() - sliceStart < SLICE_MS) return next;
      return nextTurn().then(() => ((sliceStart = performance.now()), next));
    };
  }
  await view.runAsync();
  for (const [operator, run] of operators) operator.run = run;
}

/** Draws a chart. The caller must finalize the view. */
export async function drawChart(drawing: Drawing): Promise<vega.View> {
  const { warn, isUnlimited } = drawing;
  await nextTurn();
  const [spec, config] = compiled(drawing);
  if (!isUnlimited) checkSequences(spec);
  await nextTurn();

  let marks = isUnlimited ? undefined : new Set<object>();
  let failure: unknown;
  let fail = (error: unknown): void => void (failure ??= error);
  const view = new vega.View(confined(vega.parse(spec, config, { ast: true })), {
    expr: interpreter((item) => {
      if (marks && marks.add(item).size > MAX_MARKS)
        throw new TooLarge(`has over ${MAX_MARKS.toLocaleString('en-US')} marks`);
    }),
    loader: refusingLoader(warn),
    logger: logger(
      // Vega's other warnings follow from these, or from an empty table.
      (message) => /^(Blocked|Data ingestion)/.test(message) && warn(message),
      (error) => fail(error),
    ),
    renderer: 'canvas',
    hover: true,
  });
  try {
    view.initialize(drawing.canvas, drawing.controls);
    await nextTurn();
    await runInSlices(view);
    if (failure) throw failure;
  } catch (error) {
    view.finalize();
    throw error;
  }
  marks = undefined;
  fail = (error) => warn(messageOf(error));
  return view;
}
