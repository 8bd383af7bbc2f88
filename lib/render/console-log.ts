// Stores the console's output and results, independently of any view.

import { Emitter, type Disposable } from '../model/events';
import type { Result, ViewHost } from '../model/result';
import type { EncodedText, Output } from '../model/session';
import { Backlog, isSameSource, type Piece, type Source, type Stream } from './console-backlog';
import { coloursAfter, overwritten, settlesColours } from './terminal-text';

/** What the console is given to print. */
export interface Printed extends Omit<Output, 'stream'> {
  readonly stream: Stream;
}

/** Consecutive lines of one stream. Text is appended only to the log's last run. */
export interface OutputRun extends Source {
  /** The ANSI colours that earlier runs left switched on. */
  readonly colours: string;
  text: string;
  lines: number;
}

export interface ResultEntry {
  readonly result: Result;
  readonly retainer: Disposable;
}

export type Entry = OutputRun | ResultEntry;

/** A run is redrawn whole when it grows, so it stays small. */
const RUN_LINES = 200;
const RUN_CHARACTERS = 20_000;
/** Wide characters take much longer to lay out, so a run of nothing else has only this many. */
const RUN_WIDE_CHARACTERS = 1000;

/** Against the scrollback limit, a result counts as this many lines, and a long line as several. */
const RESULT_WEIGHT = 10;
const CHARACTERS_PER_LINE = 200;

/**
 * The backlog keeps this many lines more than the scrollback. That covers the run that starts in the
 * middle of a line, and what a carriage return may yet take back.
 */
const SPARE_LINES = 2 * RUN_LINES;

/** The end of a dropped piece usually has all that its colours depend on. */
const TAIL_CHARACTERS = 256;

function weightOf(entry: Entry): number {
  return 'result' in entry
    ? RESULT_WEIGHT
    : Math.max(entry.lines, Math.ceil(entry.text.length / CHARACTERS_PER_LINE));
}

function maxRunLength({ wide, length }: Piece): number {
  const share = wide / length;
  return Math.round(1 / (share / RUN_WIDE_CHARACTERS + (1 - share) / RUN_CHARACTERS));
}

function splitsCharacter(before: string, after: string): boolean {
  return (before.slice(-1) + after).codePointAt(0)! > 0xffff;
}

/** Where the dropped text ends. */
interface DroppedEnd extends Source {
  readonly colours: string;
  readonly isMidLine: boolean;
}

/**
 * Drops the oldest entries when the scrollback limit is exceeded. Output waits in a backlog until the
 * log is read, so most of a flood is dropped without ever having been a run, or a string.
 */
export class ConsoleLog {
  readonly events = new Emitter<{ change: 'output' | 'result' | 'clear' }>();
  /** The connections that have written here. */
  readonly names = new Set<string>();
  /** All that was ever dropped, weighed as the scrollback is. It tells a view that there is a flood. */
  turnover = 0;
  private readonly backlog = new Backlog();
  private readonly kept = new Set<Entry>();
  private readonly lost = { lines: 0, results: 0 };
  private droppedEnd: DroppedEnd | undefined;
  private last: Entry | undefined;
  private weight = 0;
  /** The last run's lines, skipped ones included, so that skipping does not move the ends of runs. */
  private runLines = 0;
  /** The last run's unfinished line has a carriage return: what lay below it, and what came after. */
  private returned: { below: string | undefined; typed: string } | undefined;

  constructor(private readonly scrollback: () => number) {}

  /** Oldest first. */
  get entries(): ReadonlySet<Entry> {
    this.catchUp();
    return this.kept;
  }

  /** A line that was dropped in part counts as one. */
  get dropped(): { readonly lines: number; readonly results: number } {
    this.catchUp();
    return { ...this.lost };
  }

  print(stream: Stream, text: string | EncodedText, host: ViewHost): void {
    const { backlog } = this;
    if (text.length > 0 && host.name) this.names.add(host.name);
    backlog.add({ stream, host }, text);
    const limit = this.scrollback() + SPARE_LINES;
    for (let piece = backlog.oldest; piece; piece = backlog.oldest) {
      const { lines, length } = backlog.newer;
      if (lines > limit || (!backlog.hasReturn && length > limit * CHARACTERS_PER_LINE))
        this.skip(piece);
      else if (backlog.isFull) {
        this.keep(piece);
        this.trim();
      } else break;
    }
    this.events.emit('change', 'output');
  }

  add(result: Result): void {
    this.catchUp();
    this.append({ result, retainer: result.retain() });
    if (result.host.name) this.names.add(result.host.name);
    this.trim();
    this.events.emit('change', 'result');
  }

  clear(): void {
    this.backlog.clear();
    for (const entry of this.kept) this.remove(entry);
    Object.assign(this.lost, { lines: 0, results: 0 });
    this.droppedEnd = undefined;
    this.names.clear();
    this.events.emit('change', 'clear');
  }

  private get maxLines(): number {
    return Math.min(RUN_LINES, this.scrollback());
  }

  private catchUp(): void {
    if (!this.backlog.oldest) return;
    while (this.backlog.oldest) this.keep(this.backlog.oldest);
    // Once for all, because a Set's iterator must step over every entry that was deleted before.
    this.trim();
  }

  /** Moves the backlog's oldest piece into runs. */
  private keep(piece: Piece): void {
    const text = this.withReturnsApplied(this.backlog.read(), this.continued(piece));
    this.backlog.shift();
    const { maxLines } = this;
    const maxLength = maxRunLength(piece);
    for (let at = 0; at < text.length;) {
      const run = this.runFor(piece, maxLength, text[at]!);
      const limit = Math.min(text.length, at + Math.max(maxLength - run.text.length, 1));
      this.weight -= weightOf(run);
      let end = at;
      while (end < limit && this.runLines < maxLines) {
        const newline = text.indexOf('\n', end);
        const isWhole = newline >= 0 && newline < limit;
        end = isWhole ? newline + 1 : limit;
        run.lines += Number(isWhole);
        this.runLines += Number(isWhole);
      }
      run.text += text.slice(at, end);
      at = end;
      this.weight += weightOf(run);
    }
  }

  /** Drops the backlog's oldest piece, and with it all that is older. */
  private skip(piece: Piece): void {
    for (const entry of this.kept) this.drop(entry);
    const before = this.droppedEndOf(piece);
    const colours = before?.colours ?? '';
    this.runLines = ((before ? this.runLines : 0) + piece.lines) % this.maxLines;
    const tail = this.backlog.read(TAIL_CHARACTERS);
    const isPlain = !piece.hasEscape && (colours === '' || colours.endsWith('m'));
    const isEnough = /[^\r]/.test(tail) && (isPlain || settlesColours(tail));
    const text = isEnough ? tail : this.backlog.read();
    this.backlog.shift();
    this.turnover += Math.max(piece.lines, piece.length / CHARACTERS_PER_LINE);
    const shown = text.replaceAll('\r', '');
    if (shown) this.countDropped(piece, coloursAfter(colours + text), !shown.endsWith('\n'));
  }

  /** Takes the unfinished line back out of `run` if the text may overwrite it. */
  private withReturnsApplied(text: string, run: OutputRun | undefined): string {
    if (!run && !/[^\r]/.test(text)) return '';
    const returned = run && this.returned;
    this.returned = undefined;
    if (!returned && !text.includes('\r')) return text;
    const unfinished = run ? this.takeUnfinished(run) : '';
    const resumed = returned ? `${returned.below ?? unfinished}\r${returned.typed}` : unfinished;
    const lines = (resumed + text).split('\n');
    const last = lines.pop()!;
    const cut = last.lastIndexOf('\r');
    if (cut < 0) return [...lines.map(overwritten), last].join('\n');
    const [below, typed] = [overwritten(last.slice(0, cut)), last.slice(cut + 1)];
    // A longer line may be split among runs, and then only its end can be taken back.
    const isShort = below.length + typed.length < RUN_WIDE_CHARACTERS;
    if (typed.length < RUN_CHARACTERS / 2)
      this.returned = { below: isShort ? below : undefined, typed };
    return [...lines, `${below}\r${typed}`].map(overwritten).join('\n');
  }

  private takeUnfinished(run: OutputRun): string {
    const start = run.text.lastIndexOf('\n') + 1;
    const line = run.text.slice(start);
    this.weight -= weightOf(run);
    run.text = run.text.slice(0, start);
    this.weight += weightOf(run);
    return line;
  }

  private continued(source: Source): OutputRun | undefined {
    const { last } = this;
    return last && 'stream' in last && isSameSource(last, source) ? last : undefined;
  }

  private runFor(source: Source, maxLength: number, next: string): OutputRun {
    const continued = this.continued(source);
    if (
      continued &&
      this.runLines < this.maxLines &&
      (continued.text.length < maxLength || splitsCharacter(continued.text, next))
    )
      return continued;
    // An unfinished line moves whole to the new run, so that a stack frame in it is still found.
    const unfinished = continued?.text.slice(continued.text.lastIndexOf('\n') + 1) ?? '';
    const moves = continued && continued.lines > 0 && unfinished.length < RUN_CHARACTERS / 2;
    const text = moves ? this.takeUnfinished(continued) : '';
    const skipped = this.last ? undefined : this.droppedEndOf(source);
    if (!skipped) this.runLines = 0;
    const colours = continued
      ? coloursAfter(continued.colours + continued.text)
      : (skipped?.colours ?? '');
    const run = { stream: source.stream, host: source.host, colours, text, lines: 0 };
    this.append(run);
    return run;
  }

  private droppedEndOf(source: Source): DroppedEnd | undefined {
    return this.droppedEnd && isSameSource(this.droppedEnd, source) ? this.droppedEnd : undefined;
  }

  private countDropped(
    text: Source & { lines: number },
    colours: string,
    isMidLine: boolean,
  ): void {
    const { stream, host, lines } = text;
    const wasCounted = this.droppedEndOf(text)?.isMidLine ?? false;
    this.lost.lines += lines + Number(isMidLine) - Number(wasCounted);
    this.droppedEnd = { stream, host, colours, isMidLine };
  }

  private append(entry: Entry): void {
    this.kept.add((this.last = entry));
    this.weight += weightOf(entry);
  }

  private remove(entry: Entry): void {
    this.kept.delete(entry);
    this.weight -= weightOf(entry);
    if (entry === this.last) this.last = undefined;
    if ('result' in entry) entry.retainer.dispose();
  }

  private drop(entry: Entry): void {
    if ('result' in entry) {
      this.lost.results++;
      this.droppedEnd = undefined;
    } else {
      const colours = entry === this.last ? coloursAfter(entry.colours + entry.text) : '';
      this.countDropped(entry, colours, !entry.text.endsWith('\n'));
    }
    this.turnover += weightOf(entry);
    this.remove(entry);
  }

  private trim(): void {
    const scrollback = this.scrollback();
    for (const oldest of this.kept) {
      if (this.weight <= scrollback || oldest === this.last) break;
      this.drop(oldest);
    }
  }
}
