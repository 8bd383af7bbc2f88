// The transport for a server of the nrepl-lazuli gem. It has no real sessions, and prints values
// with `inspect`.

import { ruby } from '../../languages/ruby';
import { inspectedFailure } from '../../languages/ruby/inspected';
import { enclosureOf } from '../../languages/ruby/nesting';
import { Emitter } from '../../model/events';
import type { Failure } from '../../model/failure';
import type { Capability, Reply, SessionInfo } from '../../model/session';
import type { NreplClient } from '../nrepl/client';
import { hasStatus, textIn } from '../nrepl/message';
import { emitOutput, forwardClientEvents, readReplies, type ReplyReader } from '../nrepl/replies';
import type { Run, RunEnd, StopOutcome, Transport, TransportEvents } from '../session/transport';
import { LazuliHelper } from './lazuli-helper';

export class LazuliTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  readonly capabilities: readonly Capability[] = ['interrupt'];
  readonly helper: LazuliHelper;
  private lastFailure: Failure | undefined;

  private readonly reader: ReplyReader = {
    output: (message) => {
      emitOutput(message, this.events);
      // The hits of an evaluation are reported before its result.
      this.helper.report();
    },
    value: (message) => {
      const printed = textIn(message, 'value');
      return printed === undefined ? undefined : this.helper.value(printed);
    },
    failure: (message) => {
      if (!hasStatus(message, 'error')) return undefined;
      const printed = textIn(message, 'ex') ?? textIn(message, 'error');
      return (this.lastFailure = inspectedFailure(printed ?? 'The server gave no reason.'));
    },
  };

  constructor(
    private readonly client: NreplClient,
    readonly info: SessionInfo,
  ) {
    this.helper = new LazuliHelper(client);
    forwardClientEvents(client, this.events);
    client.events.on('stray', (message) => this.helper.receive(message));
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const { id, request } = run;
    if (request.code === ruby.lastException) {
      run.reply(this.lastExceptionReply());
      return 'done';
    }
    const point = this.helper.pointIn(request.scope);
    if (point) run.reply({ type: 'note', text: `call ${point.hits} of ${point.hits}` });
    const [headers, ends] = (point ? undefined : enclosureOf(request)) ?? [];
    const fields = {
      code: headers ? `${headers}${request.code}\n${ends}` : request.code,
      file: request.file,
      line: (request.start?.[0] ?? 0) + 1,
      ...this.helper.bindingOf(point),
    };
    await readReplies(this.client, run, this.reader, (onMessage) =>
      this.client.send({ op: 'eval', id, ...fields }, onMessage),
    );
    return 'done';
  }

  /** The evaluation that the gem kills gets no reply. */
  async stop(run: Run): Promise<StopOutcome> {
    await this.client.send({ op: 'interrupt', 'interrupt-id': run.id });
    run.reply({ type: 'interrupted' });
    this.client.forget(run.id);
    return 'abandoned';
  }

  async close(): Promise<void> {
    this.helper.close();
    this.client.close();
  }

  /** The gem does not keep the last exception, so the editor answers for it. */
  private lastExceptionReply(): Reply {
    const failure = this.lastFailure;
    return failure
      ? { type: 'failure', failure }
      : { type: 'value', value: this.helper.value('nil') };
  }
}
