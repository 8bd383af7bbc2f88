// Positions and ranges in text, and conversion between points and offsets.

/** Rows and columns count from 0, columns in UTF-16 units, as in the editor. */
export type Point = readonly [row: number, column: number];

/** The end is exclusive. Only `ext` uses Chlorine's inclusive ranges. */
export type Range = readonly [start: Point, end: Point];

/** Offsets into a text; the end is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Block {
  readonly text: string;
  readonly range: Range;
}

/** A place in a file, or in an entry of an archive. Lines and columns count from 1. */
export interface Location {
  /** A local path; for an entry of a jar, the jar's path. */
  readonly path: string;
  readonly entry?: string;
  readonly line?: number;
  readonly column?: number;
  /** The text, when it exists only on the server. */
  readonly contents?: string;
}

export function comparePoints(a: Point, b: Point): number {
  return a[0] - b[0] || a[1] - b[1];
}

/** One version of a text. It never changes, so a language may cache its parse against it. */
export class SourceText {
  private starts: number[] | undefined;

  constructor(readonly text: string) {}

  get lineCount(): number {
    return this.lineStarts().length;
  }

  /** A row's text, without its line ending. */
  line(row: number): string {
    return this.text.slice(this.offsetAt([row, 0]), this.offsetAt([row, Infinity]));
  }

  /** A point past the end of its row, or of the text, is clipped. */
  offsetAt([row, column]: Point): number {
    const starts = this.lineStarts();
    const start = starts[Math.max(row, 0)];
    if (start === undefined) return this.text.length;
    let end = (starts[Math.max(row, 0) + 1] ?? this.text.length + 1) - 1;
    if (end > start && this.text[end] === '\n' && this.text[end - 1] === '\r') end--;
    return Math.min(start + Math.max(column, 0), end);
  }

  pointAt(offset: number): Point {
    const starts = this.lineStarts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return [low, offset - starts[low]!];
  }

  spanOf([start, end]: Range): Span {
    return { start: this.offsetAt(start), end: this.offsetAt(end) };
  }

  blockOf({ start, end }: Span): Block {
    return { text: this.text.slice(start, end), range: [this.pointAt(start), this.pointAt(end)] };
  }

  private lineStarts(): number[] {
    if (this.starts) return this.starts;
    const starts = [0];
    for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) {
      starts.push(at + 1);
    }
    return (this.starts = starts);
  }
}

/** The last part of a path or URL of any platform, because the server's may not be the editor's. */
export function fileNameOf(file: string): string {
  return file.replace(/^.*[/\\]/, '');
}
