// Splits a stream into whole bencode messages, because the bencode package cannot stream.

import { UserError } from '../../model/errors';
import { ByteQueue } from '../byte-queue';
import {
  MAX_MESSAGE_BYTES,
  MAX_MESSAGE_DEPTH,
  MAX_MESSAGE_ITEMS,
  tooLarge,
  tooManyItems,
} from '../limits';

const [COLON, MINUS, ZERO, NINE, DICTIONARY, END, INTEGER, LIST] = Buffer.from(':-09deil');

/** More than any integer or length has. */
const MAX_DIGITS = 40;

/** Finds whole bencode dictionaries in a stream, looking at each byte at most once. */
export class Framer {
  private readonly unfinished = new ByteQueue();
  private depth = 0;
  private items = 0;
  private digits = 0;
  private state: 'item' | 'integer' | 'length' | 'bytes' = 'item';
  /** The length being read, then the bytes of that string still to come. */
  private length = 0;

  /** The bytes of a message last only while `onMessage` runs. */
  constructor(private readonly onMessage: (message: Buffer) => void) {}

  /** Throws on what is not bencode, and on a message past the limits. */
  push(chunk: Buffer): void {
    let start = 0;
    for (let at = 0; at < chunk.length;) {
      if (this.state === 'bytes') {
        const taken = Math.min(this.length, chunk.length - at);
        at += taken;
        if ((this.length -= taken) === 0) this.state = 'item';
      } else if (this.step(chunk[at++]!)) {
        const message = this.unfinished.takeWith(chunk.subarray(start, at));
        this.items = 0;
        start = at;
        this.onMessage(message);
      }
    }
    if (start === chunk.length) return;
    if (this.unfinished.size + chunk.length - start > MAX_MESSAGE_BYTES) throw tooLarge();
    this.unfinished.add(chunk.subarray(start));
  }

  private count(byte: number): void {
    if (this.state !== 'item') {
      if (++this.digits > MAX_DIGITS) throw notBencode();
    } else if (byte !== END) {
      this.digits = 0;
      if (++this.items > MAX_MESSAGE_ITEMS) throw tooManyItems(MAX_MESSAGE_ITEMS);
    }
  }

  /** Returns true when the byte ends a message. */
  private step(byte: number): boolean {
    const isDigit = byte >= ZERO! && byte <= NINE!;
    this.count(byte);
    if (this.state === 'integer') {
      if (byte === END) this.state = 'item';
      else if (!isDigit && byte !== MINUS) throw notBencode();
    } else if (this.state === 'length') {
      if (byte === COLON) this.state = this.length > 0 ? 'bytes' : 'item';
      else if (!isDigit) throw notBencode();
      else if ((this.length = this.length * 10 + byte - ZERO!) > MAX_MESSAGE_BYTES)
        throw tooLarge();
    } else if (byte === DICTIONARY || (byte === LIST && this.depth > 0)) {
      if (++this.depth > MAX_MESSAGE_DEPTH) {
        throw new UserError(`It sent a message nested more than ${MAX_MESSAGE_DEPTH} deep.`);
      }
    } else if (this.depth === 0) {
      throw notBencode();
    } else if (byte === END) {
      return --this.depth === 0;
    } else if (byte === INTEGER) {
      this.state = 'integer';
    } else if (isDigit) {
      this.state = 'length';
      this.length = byte - ZERO!;
    } else {
      throw notBencode();
    }
    return false;
  }
}

function notBencode(): UserError {
  return new UserError('It sent something that is not bencode.');
}
