// The transport for a socket REPL or prepl in which the helper cannot load. It gives printed values,
// errors and output.

import { quote, toEdn } from '../../languages/clojure/literals';
import { readPrinted } from '../../languages/clojure/printed-value';
import { Emitter } from '../../model/events';
import type { SessionInfo } from '../../model/session';
import { PAGE_LIMITS } from '../../page-limits';
import { runtimeForm } from '../helper/clojure-runtime';
import type { Run, RunEnd, StopOutcome, Transport, TransportEvents } from '../session/transport';
import type { Wire } from '../wire';
import { FRAME_MARK } from './framed-connection';
import { PrintedLines } from './lines';

interface PendingRun {
  readonly run: Run;
  end: RunEnd;
  resolve(end: RunEnd): void;
}

export class PlainSocketTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  readonly capabilities = [];
  /** The REPL answers in order, on its one connection. */
  private readonly pending: PendingRun[] = [];
  private readonly serve = runtimeForm('plain');
  private isEvaluating = false;

  constructor(
    private readonly wire: Wire,
    readonly info: SessionInfo,
  ) {
    const lines = new PrintedLines(info.protocol === 'prepl', (line) => this.receive(line));
    wire.read({
      data: (chunk) => lines.push(chunk),
      closed: (reason) => this.events.emit('lost', reason),
    });
  }

  evaluate(run: Run): Promise<RunEnd> {
    const { code, start = [0, 0] } = run.request;
    const { items, shallowDepth } = PAGE_LIMITS.first;
    // The JVM limits the size of a string constant.
    const pieces = ('\n'.repeat(start[0]) + code).match(/[^]{1,10000}/gu) ?? [];
    return new Promise((resolve) => {
      this.pending.push({ run, end: 'done', resolve });
      this.wire.write(
        `(${this.serve} ${quote(run.namespace!)} ${toEdn(pieces)} ${items} ${shallowDepth})\n`,
      );
    });
  }

  async stop(): Promise<StopOutcome> {
    return 'unsupported';
  }

  async close(): Promise<void> {
    this.wire.close();
  }

  private receive(line: string): void {
    const [current] = this.pending;
    if (!line.startsWith(FRAME_MARK)) {
      // Between requests come the REPL's own prompt and its echo of our function's value.
      if (this.isEvaluating && line)
        this.events.emit('output', { stream: 'out', text: `${line}\n` });
      return;
    }
    const parts = readPrinted(line.slice(FRAME_MARK.length)).children;
    const [type, text = '', exception = ''] = parts.map((part) => part.content);
    this.isEvaluating = type !== 'done';
    if (!current) return;
    if (type === 'value') current.run.reply({ type, value: readPrinted(text) });
    if (type === 'failure')
      current.run.reply({
        type,
        failure: { causes: [{ type: exception, message: text }], frames: [] },
      });
    if (type === 'no-namespace') current.end = type;
    if (type === 'done') this.pending.shift()!.resolve(current.end);
  }
}
