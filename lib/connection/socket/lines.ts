// Splits the output of a socket REPL or prepl into lines.

import { StringDecoder } from 'node:string_decoder';
import { MAX_MESSAGE_BYTES, tooLarge } from '../limits';

/** Finds whole lines in a stream of text, looking at each character once. */
class LineSplitter {
  private partial = '';

  constructor(private readonly onLine: (line: string) => void) {}

  push(text: string): void {
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      const line = this.partial + text.slice(start, end);
      this.partial = '';
      start = end + 1;
      this.onLine(line.endsWith('\r') ? line.slice(0, -1) : line);
    }
    this.partial += text.slice(start);
    if (this.partial.length > MAX_MESSAGE_BYTES) throw tooLarge();
  }
}

const PREPL_OUTPUT = /^\{:tag :(?:out|err), :val (".*")\}$/s;

function preplOutput(line: string): string | undefined {
  const literal = PREPL_OUTPUT.exec(line)?.[1];
  try {
    return literal && (JSON.parse(literal) as string);
  } catch {
    // Clojure prints some control characters as they are. No frame holds any.
    return undefined;
  }
}

/** Turns bytes into the lines that were printed, which a prepl wraps in maps of its own. */
export class PrintedLines {
  private readonly decoder = new StringDecoder('utf8');
  private readonly splitter: LineSplitter;

  constructor(isPrepl: boolean, onLine: (line: string) => void) {
    const printed = new LineSplitter(onLine);
    const unwrap = (line: string): void => printed.push(preplOutput(line) ?? '');
    this.splitter = isPrepl ? new LineSplitter(unwrap) : printed;
  }

  push(chunk: Buffer): void {
    this.splitter.push(this.decoder.write(chunk));
  }
}
