// Splits the output of a socket REPL or prepl into lines. It works on bytes, so that the output in
// the helper's frames need not be decoded.

import { ByteQueue } from '../byte-queue';
import { parseFrame } from '../helper/frames';
import type { RuntimeFrame } from '../helper/link';
import { MAX_MESSAGE_BYTES, tooLarge } from '../limits';

const [NEWLINE, RETURN, BACKSLASH, LETTER_U] = Buffer.from('\n\r\\u');
const FRAME_MARK = Buffer.from('#sodalite ');

function startsWith(line: Buffer, start: Buffer): boolean {
  return line.length >= start.length && start.compare(line, 0, start.length) === 0;
}

/** Finds whole lines in a stream, looking at each byte once. */
class LineSplitter {
  private readonly unfinished = new ByteQueue();

  constructor(private readonly onLine: (line: Buffer) => void) {}

  push(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE!); end >= 0; end = chunk.indexOf(NEWLINE!, start)) {
      const line = this.unfinished.takeWith(chunk.subarray(start, end));
      start = end + 1;
      this.onLine(line.at(-1) === RETURN ? line.subarray(0, -1) : line);
    }
    if (start === chunk.length) return;
    if (this.unfinished.size + chunk.length - start > MAX_MESSAGE_BYTES) throw tooLarge();
    this.unfinished.add(chunk.subarray(start));
  }
}

const PREPL_OPENINGS = ['out', 'err'].map((tag) => Buffer.from(`{:tag :${tag}, :val "`));
const PREPL_CLOSING = Buffer.from('"}');

/** By letter, what Clojure's printer means by it after a backslash. Others stand for themselves. */
const ESCAPED = Uint8Array.from(
  { length: 256 },
  (_, letter) => '\b\f\n\r\t'.charCodeAt('bfnrt'.indexOf(String.fromCharCode(letter))) || letter,
);

/** The text in one of a prepl's output maps. It is unescaped in place, which it always fits. */
function preplOutput(line: Buffer): Buffer | undefined {
  const opening = PREPL_OPENINGS.find((one) => startsWith(line, one));
  if (!opening || !PREPL_CLOSING.equals(line.subarray(-2))) return undefined;
  let size = 0;
  for (let at = opening.length, end = line.length - 2; at < end;) {
    const byte = line[at++]!;
    if (byte !== BACKSLASH) line[size++] = byte;
    else if (line[at] !== LETTER_U) line[size++] = ESCAPED[line[at++]!]!;
    else {
      const unit = parseInt(line.toString('latin1', at + 1, (at += 5)), 16);
      size += line.write(String.fromCharCode(unit), size);
    }
  }
  return line.subarray(0, size);
}

/** Turns bytes into the lines that were printed, which a prepl wraps in maps of its own. */
export class PrintedLines {
  private readonly splitter: LineSplitter;

  /** With `onFrame`, the lines that are the helper's frames go there instead. */
  constructor(
    isPrepl: boolean,
    onLine: (line: string) => void,
    onFrame?: (frame: RuntimeFrame) => void,
  ) {
    const printed = new LineSplitter((line) => {
      if (!onFrame || !startsWith(line, FRAME_MARK)) return onLine(line.toString());
      const frame = parseFrame(line.subarray(FRAME_MARK.length));
      if (frame) onFrame(frame);
    });
    const unwrap = (line: Buffer): void => {
      const output = preplOutput(line);
      if (output) printed.push(output);
    };
    this.splitter = isPrepl ? new LineSplitter(unwrap) : printed;
  }

  /** It may overwrite the chunk. */
  push(chunk: Buffer): void {
    this.splitter.push(chunk);
  }
}
