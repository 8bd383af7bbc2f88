// Holds the console's newest output outside the JavaScript heap, until it is read or dropped.

import type { ViewHost } from '../model/result';
import type { EncodedText } from '../model/session';

export type Stream = 'out' | 'err' | 'info';

/** Whose output something is. */
export interface Source {
  readonly stream: Stream;
  readonly host: ViewHost;
}

/** A stretch of one source's output. */
export interface Piece extends Source {
  length: number;
  lines: number;
  /** Its units of Asian scripts and emoji, for which the browser has to find another font. */
  wide: number;
  /** It has a carriage return that may overwrite something, so it may show as much less. */
  hasReturn: boolean;
  hasEscape: boolean;
}

const PIECE_LENGTH = 16_384;

/** The work of turning the backlog into runs, in characters: about 10 ms at the most. */
const MAX_COST = 3_000_000;
const PIECE_COST = 150;
const RETURN_FACTOR = 10;

const SMALL_CAPACITY = 4 * PIECE_LENGTH;
const NEWLINE = 10;
const RETURN = 13;
const ESCAPE = 27;
const FIRST_WIDE = 0x2e80;

export function isSameSource(one: Source, other: Source): boolean {
  return one.stream === other.stream && one.host === other.host;
}

/** A queue of pieces, whose text lies in one array of UTF-16 code units. */
export class Backlog {
  /** The lines and characters of all pieces but the oldest. */
  readonly newer = { lines: 0, length: 0 };
  private pieces: Piece[] = [];
  private first = 0;
  private units = new Uint16Array(0);
  private bytes = Buffer.alloc(0);
  private start = 0;
  private end = 0;
  private returns = 0;

  get oldest(): Piece | undefined {
    return this.pieces[this.first];
  }

  /** Some piece may show as less than its length. */
  get hasReturn(): boolean {
    return this.returns > 0;
  }

  get isFull(): boolean {
    const length = (this.end - this.start) * (this.hasReturn ? RETURN_FACTOR : 1);
    return length + (this.pieces.length - this.first) * PIECE_COST > MAX_COST;
  }

  add(source: Source, text: string | EncodedText): void {
    this.reserve(text.length);
    if (typeof text === 'string') this.bytes.write(text, this.end * 2, 'utf16le');
    else text.copyTo(this.units, this.end);
    for (const end = this.end + text.length; this.end < end;) {
      const piece = this.openPiece(source);
      this.extend(piece, Math.min(end, this.end + PIECE_LENGTH - piece.length));
    }
  }

  /** The text of the oldest piece, or its last `limit` characters. */
  read(limit = Infinity): string {
    const end = this.start + this.oldest!.length;
    return this.bytes.toString('utf16le', Math.max(this.start, end - limit) * 2, end * 2);
  }

  /** Removes the oldest piece. */
  shift(): void {
    const { length, hasReturn } = this.pieces[this.first++]!;
    this.start += length;
    if (hasReturn) this.returns--;
    this.newer.lines -= this.oldest?.lines ?? 0;
    this.newer.length -= this.oldest?.length ?? 0;
    if (this.first * 2 < this.pieces.length) return;
    this.pieces = this.pieces.slice(this.first);
    this.first = 0;
    if (this.pieces.length > 0) return;
    // A flood keeps its array from one drawing to the next. The first small print after it frees that.
    if (this.end < PIECE_LENGTH && this.units.length > SMALL_CAPACITY) this.use(new Uint16Array(0));
    this.start = this.end = 0;
  }

  clear(): void {
    while (this.oldest) this.shift();
    this.use(new Uint16Array(0));
  }

  private openPiece(source: Source): Piece {
    const last = this.pieces.at(-1);
    if (last && isSameSource(last, source) && last.length < PIECE_LENGTH) return last;
    const { stream, host } = source;
    const piece = {
      stream,
      host,
      length: 0,
      lines: 0,
      wide: 0,
      hasReturn: false,
      hasEscape: false,
    };
    this.pieces.push(piece);
    return piece;
  }

  /** Adds the units up to `end` to the newest piece. */
  private extend(piece: Piece, end: number): void {
    const { units } = this;
    let lines = 0;
    let hasReturn = false;
    for (let at = this.end; at < end; at++) {
      const unit = units[at]!;
      if (unit >= FIRST_WIDE) piece.wide++;
      if (unit > ESCAPE) continue;
      if (unit === NEWLINE) lines++;
      else if (unit === ESCAPE) piece.hasEscape = true;
      else if (unit === RETURN && (at + 1 === end || units[at + 1] !== NEWLINE)) hasReturn = true;
    }
    if (hasReturn && !piece.hasReturn) this.returns++;
    piece.hasReturn ||= hasReturn;
    piece.lines += lines;
    piece.length += end - this.end;
    if (piece !== this.oldest) {
      this.newer.lines += lines;
      this.newer.length += end - this.end;
    }
    this.end = end;
  }

  private reserve(length: number): void {
    const { units, start, end } = this;
    if (end + length <= units.length) return;
    const needed = end - start + length;
    if (needed * 1.5 <= units.length) units.copyWithin(0, start, end);
    else {
      this.use(new Uint16Array(Math.max(needed * 2, SMALL_CAPACITY)));
      this.units.set(units.subarray(start, end));
    }
    this.start = 0;
    this.end = end - start;
  }

  private use(units: Uint16Array<ArrayBuffer>): void {
    this.units = units;
    this.bytes = Buffer.from(units.buffer);
  }
}
