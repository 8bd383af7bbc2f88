// Stores the console's output and results, independently of any view.

import { Emitter, type Disposable } from '../model/events';
import type { Result, ViewHost } from '../model/result';

export type Stream = 'out' | 'err' | 'info';

/** Consecutive lines of one stream. Text is appended only to the log's last run. */
export interface OutputRun {
  readonly stream: Stream;
  readonly host: ViewHost;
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

/** Against the scrollback limit, a result counts as this many lines, and a long line as several. */
const RESULT_WEIGHT = 10;
const CHARACTERS_PER_LINE = 200;

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /\x1b\[[\d;]*m/g;

function weightOf(entry: Entry): number {
  return 'result' in entry
    ? RESULT_WEIGHT
    : Math.max(entry.lines, Math.ceil(entry.text.length / CHARACTERS_PER_LINE));
}

function coloursAfter({ colours, text }: OutputRun): string {
  const codes = (colours + text).match(COLOUR_CODE) ?? [];
  const reset = codes.findLastIndex((code) => /\[0*m/.test(code));
  return codes.slice(Math.max(reset + 1, codes.length - 8)).join('');
}

/**
 * A line as a terminal shows it, where the text after each carriage return overwrites its start.
 * Escape codes take no columns, so a line that has them is replaced as a whole.
 */
function overwritten(line: string): string {
  if (!line.includes('\r')) return line;
  const layers = line.split('\r');
  if (line.includes('\x1b')) return layers.findLast(Boolean) ?? '';
  return layers.reduceRight((top, below) => top + below.slice(top.length));
}

/** Drops the oldest entries when the scrollback limit is exceeded. */
export class ConsoleLog {
  readonly events = new Emitter<{ change: undefined }>();
  readonly dropped = { lines: 0, results: 0 };
  /** The connections that have written here. */
  readonly names = new Set<string>();
  private readonly kept = new Set<Entry>();
  private last: Entry | undefined;
  private weight = 0;
  /** What was printed since a carriage return on the last run's unfinished line. */
  private afterReturn: string | undefined;

  constructor(private readonly scrollback: () => number) {}

  /** Oldest first. */
  get entries(): ReadonlySet<Entry> {
    return this.kept;
  }

  print(stream: Stream, printed: string, host: ViewHost): void {
    const text = this.withReturnsApplied(this.tailOf(printed), this.continued(stream, host));
    for (let at = 0; at < text.length;) {
      const run = this.runFor(stream, host);
      const limit = Math.min(text.length, at + RUN_CHARACTERS - run.text.length);
      this.weight -= weightOf(run);
      const piece = text.slice(at, limit);
      let end = 0;
      while (end < piece.length && run.lines < RUN_LINES) {
        const newline = piece.indexOf('\n', end);
        end = newline < 0 ? piece.length : newline + 1;
        if (newline >= 0) run.lines++;
      }
      run.text += piece.slice(0, end);
      at += end;
      this.weight += weightOf(run);
    }
    this.changed();
  }

  add(result: Result): void {
    this.append({ result, retainer: result.retain() }, result.host);
    this.changed();
  }

  clear(): void {
    for (const entry of this.kept) this.remove(entry);
    Object.assign(this.dropped, { lines: 0, results: 0 });
    this.names.clear();
    this.changed();
  }

  /** The end of a text that is too long for the scrollback. The rest is counted as dropped. */
  private tailOf(text: string): string {
    const excess = text.length - (this.scrollback() + 1) * CHARACTERS_PER_LINE;
    if (excess <= 0) return text;
    let lines = 0;
    for (let at = text.indexOf('\n'); at >= 0 && at < excess; at = text.indexOf('\n', at + 1))
      lines++;
    this.dropped.lines += Math.max(lines, 1);
    return text.slice(excess);
  }

  /** Takes the unfinished line back out of `run` if the text may overwrite it. */
  private withReturnsApplied(text: string, run: OutputRun | undefined): string {
    const resumed = run && this.afterReturn !== undefined ? `\r${this.afterReturn}` : '';
    this.afterReturn = undefined;
    if (!resumed && !text.includes('\r')) return text;
    const lines = `${run ? this.takeUnfinished(run) : ''}${resumed}${text}`.split('\n');
    const last = lines.at(-1)!;
    const typed = last.slice(last.lastIndexOf('\r') + 1);
    if (last.includes('\r') && typed.length < RUN_CHARACTERS / 2) this.afterReturn = typed;
    return lines.map(overwritten).join('\n');
  }

  private takeUnfinished(run: OutputRun): string {
    const start = run.text.lastIndexOf('\n') + 1;
    const line = run.text.slice(start);
    this.weight -= weightOf(run);
    run.text = run.text.slice(0, start);
    this.weight += weightOf(run);
    return line;
  }

  private continued(stream: Stream, host: ViewHost): OutputRun | undefined {
    const { last } = this;
    return last && 'stream' in last && last.stream === stream && last.host === host
      ? last
      : undefined;
  }

  private runFor(stream: Stream, host: ViewHost): OutputRun {
    const continued = this.continued(stream, host);
    const maxLines = Math.min(RUN_LINES, this.scrollback());
    if (continued && continued.lines < maxLines && continued.text.length < RUN_CHARACTERS)
      return continued;
    const run = {
      stream,
      host,
      colours: continued ? coloursAfter(continued) : '',
      text: '',
      lines: 0,
    };
    // An unfinished line moves whole to the new run, so that a stack frame in it is still found.
    const unfinished = continued?.text.slice(continued.text.lastIndexOf('\n') + 1) ?? '';
    if (continued && continued.lines > 0 && unfinished && unfinished.length < RUN_CHARACTERS / 2)
      run.text = this.takeUnfinished(continued);
    this.append(run, host);
    return run;
  }

  private append(entry: Entry, host: ViewHost): void {
    this.kept.add((this.last = entry));
    this.weight += weightOf(entry);
    if (host.name) this.names.add(host.name);
  }

  private remove(entry: Entry): void {
    this.kept.delete(entry);
    this.weight -= weightOf(entry);
    if (entry === this.last) this.last = undefined;
    if ('result' in entry) entry.retainer.dispose();
  }

  private changed(): void {
    const scrollback = this.scrollback();
    for (const oldest of this.kept) {
      if (this.weight <= scrollback || oldest === this.last) break;
      this.remove(oldest);
      if ('result' in oldest) this.dropped.results++;
      else this.dropped.lines += Math.max(oldest.lines, 1);
    }
    this.events.emit('change', undefined);
  }
}
