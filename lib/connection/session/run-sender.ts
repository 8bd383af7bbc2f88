// Sends a run through a transport as its dialect requires: it checks that the namespace is loaded,
// and sends the code in pieces.

import pLimit from 'p-limit';
import type { Reply } from '../../model/session';
import type { Habits, NamespaceProbe, Piece } from './habits';
import type { Run, RunEnd, Transport } from './transport';

export class RunSender {
  /** The namespaces that need no probe. */
  private readonly entered = new Set<string>();
  /** The namespaces whose form this session has evaluated. */
  private readonly loaded = new Set<string>();
  private readonly oneAtATime = pLimit(1);

  constructor(
    private readonly transport: Transport,
    private readonly habits: Habits,
  ) {
    transport.events.on('reset', () => {
      this.entered.clear();
      this.loaded.clear();
    });
  }

  noteLoaded(namespace: string): void {
    this.loaded.add(namespace);
  }

  send(run: Run): Promise<RunEnd> {
    const { home, homeAlias, isGlobal, probe } = this.habits.namespaces ?? {};
    const namespace = run.namespace === homeAlias ? home : run.namespace;
    const enter = (entered: string): void => {
      this.noteEntered(entered);
      run.enter(entered);
    };
    const reply = (received: Reply): void => {
      // The namespace may have been removed since it was entered.
      if (received.type === 'failure' && probe?.mayFail) this.entered.delete(namespace!);
      run.reply(received);
    };
    const send = (): Promise<RunEnd> => this.probeAndSend({ ...run, namespace, enter, reply });
    return isGlobal ? this.oneAtATime(send) : send();
  }

  private async probeAndSend(run: Run): Promise<RunEnd> {
    const { home, probe, isGlobal } = this.habits.namespaces ?? {};
    const { namespace } = run;
    const pieces = this.habits.split?.(run.request);
    if (probe && namespace !== undefined) {
      const isKnown = this.entered.has(namespace) || (namespace === home && !isGlobal);
      if (!isKnown && !(await this.isLoaded(run, namespace, probe))) return 'no-namespace';
    }
    return pieces ? this.sendPieces(run, pieces) : this.transport.evaluate(run);
  }

  private async isLoaded(run: Run, namespace: string, probe: NamespaceProbe): Promise<boolean> {
    const values: string[] = [];
    await this.transport.evaluate({
      ...run,
      request: { code: probe.code(namespace) },
      namespace: this.habits.namespaces?.home,
      isProbe: true,
      enter: (entered) => this.noteEntered(entered),
      reply: (reply) => reply.type === 'value' && values.push(reply.value.text),
    });
    if (probe.mayFail && values.length === 0) return this.loaded.has(namespace);
    return values[0] !== probe.notLoaded;
  }

  /** Stops at the first piece that fails. Of a file's values, only the last is passed on. */
  private async sendPieces(run: Run, pieces: readonly Piece[]): Promise<RunEnd> {
    const { isFile, file, page } = run.request;
    let { namespace } = run;
    let hasFailed = false;
    let lastValue: Reply | undefined;
    const enter = (entered: string): void => run.enter((namespace = entered));
    const reply = (received: Reply): void => {
      hasFailed ||= received.type === 'failure' || received.type === 'interrupted';
      if (isFile && received.type === 'value') lastValue = received;
      else run.reply(received);
    };
    for (const piece of pieces) {
      if (hasFailed || run.isCancelled()) return 'done';
      const request = { ...piece, file, page };
      await this.transport.evaluate({ ...run, request, namespace, enter, reply });
    }
    if (lastValue && !hasFailed) run.reply(lastValue);
    return 'done';
  }

  private noteEntered(namespace: string): void {
    if (this.habits.namespaces?.isGlobal) this.entered.clear();
    this.entered.add(namespace);
  }
}
