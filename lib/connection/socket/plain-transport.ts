// The transport for a socket REPL or prepl in which the helper cannot load. It gives printed values,
// errors, output, completion and docs, with a connection for each lane and one for tooling.

import { Emitter } from '../../model/events';
import type { SessionInfo } from '../../model/session';
import { succeedsSoon } from '../limits';
import { failureOf, namesCode, readAnswer, valueOf } from '../plain/answers';
import type {
  Purpose,
  Run,
  RunEnd,
  StopOutcome,
  Transport,
  TransportEvents,
} from '../session/transport';
import { Wire } from '../wire';
import { PlainConnection } from './plain-connection';

export class PlainSocketTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  readonly capabilities = [];
  private readonly connections = new Map<Purpose, Promise<PlainConnection>>();

  constructor(public info: SessionInfo) {}

  /** Serves the user's lane on a wire that is open already, and finds out what the runtime is. */
  async start(wire: Wire): Promise<void> {
    const connection = this.over(wire);
    const { babashka, clojure } = await connection.start();
    this.connections.set('user', Promise.resolve(connection));
    const runtime = babashka ? `babashka ${babashka}` : `Clojure ${clojure}`;
    this.info = {
      ...this.info,
      runtime,
      ops: ['completions', 'lookup'],
      ...(babashka && { dialect: 'bb', helperProblem: `${runtime} is not Clojure on the JVM.` }),
    };
  }

  async query(
    op: string,
    { ns, prefix, sym }: Readonly<Record<string, unknown>>,
  ): Promise<Record<string, unknown>> {
    const request = { code: namesCode(op, ns, prefix ?? sym), page: 'whole' } as const;
    let printed: string | undefined;
    await (
      await this.connectionFor('tooling')
    ).evaluate(request, 'clojure.core', (frame) => {
      if (frame.type === 'value') printed = frame.text;
    });
    return readAnswer(printed) ?? { status: ['error'] };
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const connection = await this.connectionFor(run.lane);
    let end: RunEnd = 'done';
    if (run.isCancelled()) return end;
    await connection.evaluate(run.request, run.namespace!, (frame) => {
      if (frame.type === 'no-namespace') end = frame.type;
      if (frame.type === 'failure')
        run.reply({ type: 'failure', failure: failureOf(frame.failure, run.request) });
      if (frame.type !== 'value') return;
      run.enter(frame.namespace);
      run.reply({ type: 'value', value: valueOf(frame) });
    });
    return end;
  }

  /** The code keeps its thread and its connection, so the lane goes on with another. */
  async stop(run: Run): Promise<StopOutcome> {
    const busy = await this.connectionFor(run.lane);
    this.connections.delete(run.lane);
    const isFree = await succeedsSoon(this.connectionFor(run.lane));
    if (isFree) run.reply({ type: 'interrupted' });
    // Closing fails the run, which must first have been told the truth.
    setImmediate(() => busy.close());
    return isFree ? 'unsupported' : 'stuck';
  }

  async close(): Promise<void> {
    for (const opening of this.connections.values()) {
      opening.then(
        (connection) => connection.close(),
        () => {},
      );
    }
  }

  private over(wire: Wire): PlainConnection {
    return new PlainConnection(wire, this.info.protocol === 'prepl', this.events);
  }

  private connectionFor(purpose: Purpose): Promise<PlainConnection> {
    if (!this.connections.has(purpose)) {
      const opening = Wire.open(this.info).then(async (wire) => {
        const connection = this.over(wire);
        await connection.start();
        return connection;
      });
      this.connections.set(purpose, opening);
      opening.catch(() => this.connections.delete(purpose));
    }
    return this.connections.get(purpose)!;
  }
}
