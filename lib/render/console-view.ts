// Draws the console's log, in short batches so that heavy output does not block the editor.

import type { Disposable } from '../model/events';
import type { Result } from '../model/result';
import type { ConsoleLog, Entry, OutputRun } from './console-log';
import { count } from './controls';
import { element } from './hiccup';
import { outputView, withoutAnsi } from './output';
import { stateText } from './plain-text';
import type { Renderers } from './registry';
import { resultHeading, ResultView } from './result-view';

/** Drawing waits GATHER_MS for more entries, then works for at most WORK_MS at a time. */
const GATHER_MS = 40;
const WORK_MS = 8;
/** Laying out comes on top of that, and takes time for each element. */
const BATCH_ENTRIES = 40;

/** While lines are dropped this fast, only what is in view is drawn, and less often. */
const FLOOD = { turnover: 300, gatherMs: 200 };
const MIN_ROW_PIXELS = 12;

/** Each element costs time in every frame, so older ones wait until the user scrolls up. */
const MAX_FOLLOWED_ENTRIES = 500;

const USUAL_COLUMNS = 80;

export interface ConsoleFilter {
  readonly text: string;
  /** A connection's name, or empty for all. */
  readonly name: string;
}

interface Drawn extends Disposable {
  /** Absent when the filter hides the entry. */
  readonly element?: HTMLElement;
  /** The run's text when it was drawn. */
  readonly text?: string;
}

const HIDDEN: Drawn = { dispose() {} };

/**
 * A guess at a run's height. The browser lays out all the runs that it takes to be near the viewport,
 * so a long line must not pass for one row. Wide characters have more bytes.
 */
function rowsOf(text: string, lines: number): number {
  return Math.max(lines, Math.ceil(Buffer.byteLength(text) / USUAL_COLUMNS));
}

/** The scrolling part of the console. It draws the newest entries first, a little at a time. */
export class ConsoleView implements Disposable {
  private readonly notice = element(['div.sodalite-dropped.sodalite-quiet']);
  private readonly list = element(['div.sodalite-entries']);
  readonly element = element([
    'div.sodalite-scrollback.native-key-bindings',
    { tabindex: -1, onscroll: () => this.scrolled() },
    this.notice,
    this.list,
  ]);
  private readonly drawn = new Map<Entry, Drawn>();
  private readonly subscription: Disposable;
  private filter: ConsoleFilter = { text: '', name: '' };
  private timer: ReturnType<typeof setTimeout> | undefined;
  private following = true;
  private lastTop = 0;
  /** Read after drawing, because reading it before would cost a second layout. */
  private height = 0;
  private turnover = 0;
  private wasFlood = false;

  constructor(
    private readonly log: ConsoleLog,
    private readonly renderers: Renderers,
  ) {
    this.subscription = log.events.on('change', (change) => this.changed(change === 'result'));
    this.draw();
  }

  setFilter({ text, name }: ConsoleFilter): void {
    this.filter = { text: text.toLowerCase(), name };
    this.following = true;
    this.forget(() => true);
    this.draw();
  }

  /** Scrolls to the end, unless the user has scrolled up. Call it when the size has changed. */
  follow(): void {
    this.height = this.element.clientHeight;
    if (!this.following) return;
    this.element.scrollTop = this.element.scrollHeight;
    this.lastTop = this.element.scrollTop;
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscription.dispose();
    this.forget(() => true);
  }

  /** Only scrolling up stops auto-scrolling, because new content also moves the end out of view. */
  private scrolled(): void {
    const { scrollTop, scrollHeight, clientHeight } = this.element;
    if (scrollHeight - scrollTop - clientHeight < 8) this.following = true;
    else if (scrollTop < this.lastTop && this.following) {
      this.following = false;
      this.drawIn(0);
    }
    this.lastTop = scrollTop;
  }

  private get isFlood(): boolean {
    return this.log.turnover - this.turnover > FLOOD.turnover;
  }

  /** A flood puts the next drawing off. A result usually ends a flood, so it is drawn at once. */
  private changed(isResult: boolean): void {
    const isNews = isResult ? this.isFlood || this.wasFlood : this.isFlood && !this.wasFlood;
    if (!isNews) return this.drawIn(GATHER_MS);
    this.wasFlood = true;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.drawIn(isResult ? 0 : FLOOD.gatherMs);
  }

  private drawIn(milliseconds: number): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.draw();
    }, milliseconds);
  }

  private forget(isStale: (entry: Entry, drawn: Drawn) => boolean): void {
    for (const [entry, drawn] of this.drawn) {
      if (!isStale(entry, drawn)) continue;
      drawn.dispose();
      this.drawn.delete(entry);
    }
  }

  private draw(): void {
    const { entries, dropped, names } = this.log;
    const deadline = performance.now() + WORK_MS;
    const isFlood = (this.wasFlood = this.isFlood);
    this.turnover = this.log.turnover;
    this.forget(
      (entry, { text }) => !entries.has(entry) || ('text' in entry && entry.text !== text),
    );
    let next: HTMLElement | null = null;
    let [made, rows] = [0, 0];
    let room = this.following ? MAX_FOLLOWED_ENTRIES : Infinity;
    const passed = new Set<Entry>();
    for (const entry of [...entries].reverse()) {
      if (room === 0) {
        this.forget((other) => !passed.has(other));
        break;
      }
      passed.add(entry);
      let drawn = this.drawn.get(entry);
      if (!drawn) {
        const isLate = made > 0 && performance.now() > deadline;
        if (isLate || made === BATCH_ENTRIES || (isFlood && rows * MIN_ROW_PIXELS > this.height)) {
          this.drawIn(isFlood ? FLOOD.gatherMs : 0);
          break;
        }
        made++;
        if ('text' in entry) rows += rowsOf(entry.text, entry.lines);
        this.drawn.set(entry, (drawn = this.drawEntry(entry)));
        if (drawn.element) this.list.insertBefore(drawn.element, next);
      }
      if (drawn.element) room--;
      next = drawn.element ?? next;
    }
    const lost = [
      dropped.lines && count(dropped.lines, 'line'),
      dropped.results && count(dropped.results, 'result'),
    ].filter(Boolean);
    this.notice.textContent = lost.length > 0 ? `Dropped the oldest ${lost.join(' and ')}.` : '';
    this.list.classList.toggle('sodalite-labelled', names.size > 1);
    this.follow();
  }

  private drawEntry(entry: Entry): Drawn {
    const { name } = 'result' in entry ? entry.result.host : entry.host;
    const wanted = !this.filter.name || name === this.filter.name;
    const drawn = !wanted
      ? HIDDEN
      : 'result' in entry
        ? this.drawResult(entry.result)
        : this.drawRun(entry);
    if (name) drawn.element?.setAttribute('data-connection', name);
    return {
      element: drawn.element,
      text: 'text' in entry ? entry.text : undefined,
      dispose: () => drawn.dispose(),
    };
  }

  private matches(text: string): boolean {
    return text.toLowerCase().includes(this.filter.text);
  }

  private drawResult(result: Result): Drawn {
    if (this.filter.text && !this.matches(`${result.label}\n${stateText(result.state)}`))
      return HIDDEN;
    return new ResultView(result, this.renderers, {
      className: 'sodalite-entry',
      heading: resultHeading(result),
    });
  }

  private drawRun({ stream, host, colours, text, lines }: OutputRun): Drawn {
    const shown = this.filter.text
      ? text
          .split(/(?<=\n)/)
          .filter((line) => this.matches(withoutAnsi(line)))
          .join('')
      : text;
    if (shown === '') return HIDDEN;
    const attributes = {
      class: `sodalite-${stream}`,
      style: { '--sodalite-lines': rowsOf(shown, shown === text ? lines : 1) },
    };
    const run = element([
      'div.sodalite-entry.sodalite-output',
      attributes,
      outputView(colours + shown, { renderers: this.renderers, host }),
    ]);
    return { element: run, dispose: () => run.remove() };
  }
}
