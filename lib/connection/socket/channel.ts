// The connections to a socket REPL or prepl that has the helper in it. One carries calls, interrupts
// and standard input. Each lane has another, opened when it is first used.

import { randomUUID } from 'node:crypto';
import { quote } from '../../languages/clojure/literals';
import { Emitter } from '../../model/events';
import type { SessionInfo } from '../../model/session';
import {
  evaluationFields,
  linkToJvm,
  loadingCode,
  runtimeForm,
  runtimeName,
} from '../helper/clojure-runtime';
import type { FrameChannel } from '../helper/framed-transport';
import type { Lane, Run, TransportEvents } from '../session/transport';
import { Wire } from '../wire';
import { FramedConnection } from './framed-connection';

/** Wraps code so that a failure prints a refusal, which FramedConnection looks for. */
function reportingFailure(code: string): string {
  return `(${runtimeForm('attempt')} (fn* [] ${code}))`;
}

export class SocketChannel implements FrameChannel {
  readonly events = new Emitter<TransportEvents>();
  readonly capabilities = [];
  readonly helper = linkToJvm(this.events, (call) => this.control.send(call));
  private readonly control: FramedConnection;
  private readonly lanes = new Map<Lane, Promise<FramedConnection>>();
  private readonly connections = new Set<FramedConnection>();
  private readonly clientId = randomUUID();
  private isClosed = false;

  constructor(
    wire: Wire,
    public info: SessionInfo,
  ) {
    this.control = new FramedConnection(wire, info.protocol === 'prepl');
  }

  /** Rejects with HelperRefused when the helper cannot load, and leaves the wire usable. */
  async start(): Promise<void> {
    const version = await this.startLoop(this.control, 'serve-calls');
    this.info = { ...this.info, runtime: `Clojure ${version}` };
    this.lanes.set('user', this.openLane());
    await this.connectionFor('user');
  }

  async sendEvaluation(run: Run): Promise<void> {
    (await this.connectionFor(run.lane)).send(evaluationFields(run));
  }

  /** The stuck thread keeps its connection, so the lane starts afresh on another. */
  async abandon({ lane }: Run): Promise<void> {
    const stuck = await this.connectionFor(lane);
    this.lanes.delete(lane);
    this.connections.delete(stuck);
    stuck.close();
  }

  disconnect(): void {
    this.isClosed = true;
    for (const connection of this.connections) connection.close();
  }

  private connectionFor(lane: Lane): Promise<FramedConnection> {
    if (!this.lanes.has(lane)) {
      // The call puts back the helper's namespaces, in case they were removed.
      const opening = this.helper.call('client/register').then(() => this.openLane());
      this.lanes.set(lane, opening);
      opening.catch(() => this.lanes.delete(lane));
    }
    return this.lanes.get(lane)!;
  }

  private async openLane(): Promise<FramedConnection> {
    const connection = new FramedConnection(
      await Wire.open(this.info),
      this.info.protocol === 'prepl',
    );
    try {
      await this.startLoop(connection, 'serve-evaluations');
      return connection;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  private startLoop(connection: FramedConnection, loop: string): Promise<string | undefined> {
    this.connections.add(connection);
    if (this.isClosed) connection.close();
    const steps = [
      ...(connection === this.control ? [reportingFailure(loadingCode('socket'))] : []),
      ...(this.info.protocol === 'prepl' ? [`(${runtimeName('socket/silence-prepl-taps')})`] : []),
      `(${runtimeName(`socket/${loop}`)} ${quote(this.clientId)})`,
    ];
    return connection.startLoop(steps.join('\n'), {
      frame: (frame) => this.helper.receive(frame),
      closed: (reason) => {
        this.events.emit('lost', reason);
        // During `start` no session is listening yet, and what it waits for must still fail.
        this.helper.close();
        this.disconnect();
      },
    });
  }
}
