// The transport for a socket REPL or prepl in which the helper cannot load. It gives values,
// errors, output, completion and docs, with a connection for each lane and one for tooling.

import { Emitter } from '../../model/events';
import type { Capability, SessionInfo } from '../../model/session';
import { MAX_MESSAGE_BYTES, succeedsSoon } from '../limits';
import { failureOf, namesCode, readAnswer } from '../plain/answers';
import { PlainValues } from '../plain/plain-values';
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
  private readonly values = new PlainValues();
  private readonly connections = new Map<Purpose, Promise<PlainConnection>>();

  constructor(public info: SessionInfo) {}

  get capabilities(): readonly Capability[] {
    return this.values.capabilities;
  }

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
    if (babashka) await this.values.startPaging((code) => this.ask(code));
  }

  async query(
    op: string,
    { ns, prefix, sym }: Readonly<Record<string, unknown>>,
  ): Promise<Record<string, unknown>> {
    return readAnswer(await this.ask(namesCode(op, ns, prefix ?? sym))) ?? { status: ['error'] };
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const connection = await this.connectionFor(run.lane);
    let end: RunEnd = 'done';
    if (run.isCancelled()) return end;
    const options = { ...this.values.options(run.request), target: run.namespace! };
    await connection.evaluate(run.request, options, (frame) => {
      if (frame.type === 'no-namespace') end = frame.type;
      if (frame.type === 'failure')
        run.reply({ type: 'failure', failure: failureOf(frame.failure, run.request) });
      if (frame.type !== 'value') return;
      run.enter(frame.namespace);
      run.reply({ type: 'value', value: this.values.read(frame) });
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

  async close(isConnected: boolean): Promise<void> {
    await this.values.close(isConnected);
    for (const opening of this.connections.values()) {
      opening.then(
        (connection) => connection.close(),
        () => {},
      );
    }
  }

  /** Evaluates tooling code, and returns its value as printed. */
  private async ask(code: string): Promise<string | undefined> {
    // The answers are data that is bounded already.
    const options = { target: 'clojure.core', characters: MAX_MESSAGE_BYTES };
    let printed: string | undefined;
    const connection = await this.connectionFor('tooling');
    await connection.evaluate({ code }, options, (frame) => {
      if ('text' in frame) printed = frame.text;
    });
    return printed;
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
