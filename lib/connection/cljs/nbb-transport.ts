// The transport for nbb, whose nREPL server only carries requests to our helper there.

import { randomUUID } from 'node:crypto';
import { quote } from '../../languages/clojure/literals';
import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import type { Capability, Reply, SessionInfo } from '../../model/session';
import { within } from '../../model/within';
import { padded } from '../dialects/pieces';
import { fillTemplate } from '../dialects/templates';
import { HELPER_MS } from '../limits';
import { serverCapabilities } from '../nrepl/capabilities';
import type { NreplClient } from '../nrepl/client';
import { textIn, type Message } from '../nrepl/message';
import { emitOutput } from '../nrepl/replies';
import type { Run, RunEnd, StopOutcome, Transport, TransportEmitter } from '../session/transport';
import { CoreHelper } from './core-helper';
import { CoreLink, type CoreChannel } from './core-link';
import { coreModules, entryName, type CoreModule } from './core-sources';
import { evaluateAside } from './run-aside';
import { SourceMaps } from './source-maps';

const CLOSE_MS = 300;

export interface NbbOptions {
  /** The editor reads the process's own streams, so `js/console` must not write to them too. */
  readonly seesStreams?: boolean;
  /** For a transport that outlives the process. */
  readonly events?: TransportEmitter;
  readonly helper?: CoreHelper;
}

function sourceOf({ header, body }: CoreModule): string {
  return `${header}${body}\n`;
}

export class NbbTransport implements Transport {
  readonly capabilities: readonly Capability[];
  readonly events: TransportEmitter;
  readonly helper: CoreHelper;
  readonly link: CoreLink;
  /** Also the id of the request that attaches the editor, whose output is the helper's frames. */
  private readonly id = randomUUID();

  /** Rejects if the helper does not load, and then leaves the client as it was. */
  static async open(
    client: NreplClient,
    info: SessionInfo,
    options: NbbOptions = {},
  ): Promise<NbbTransport> {
    const transport = new NbbTransport(client, info, options);
    await within(HELPER_MS, transport.attach(options), 'The helper took too long to load.');
    client.events.on('stray', (message) => transport.receive(message));
    client.events.on('close', (reason) => transport.events.emit('lost', reason));
    return transport;
  }

  private constructor(
    private readonly client: NreplClient,
    readonly info: SessionInfo,
    { events = new Emitter(), helper }: NbbOptions,
  ) {
    this.capabilities = serverCapabilities(info);
    this.events = events;
    this.helper =
      helper ??
      new CoreHelper({
        linkFor: async () => this.link,
        links: () => [this.link],
        problem: () => undefined,
      });
    const channel: CoreChannel = {
      entry: 'nbb',
      client: this.id,
      send: (json) => this.send(`(.receive js/${entryName()} ${quote(this.id)} ${quote(json)})`),
      load: (module) => this.link.call('nbb/load-module', { source: sourceOf(module) }),
      evaluate: (code, namespace = 'user') =>
        evaluateAside((run) => this.evaluate(run), code, namespace),
    };
    const context = { events, helperEvents: this.helper.events, maps: new SourceMaps([]) };
    this.link = new CoreLink(channel, context);
  }

  query(op: string, fields: Readonly<Message>): Promise<Message> {
    return this.client.ask({ ...fields, op });
  }

  evaluate(run: Run): Promise<RunEnd> {
    const { code, start = [0, 0], file, page, isFile } = run.request;
    const { namespace = 'user' } = run;
    const remembers = run.lane === 'user';
    const fields = { code: padded(code, start), file, page, isFile, namespace, remembers };
    return this.link.evaluate(run.id, fields, (reply: Reply, entered) => {
      if (entered) run.enter(entered);
      run.reply(reply);
    });
  }

  /** nbb cannot be interrupted. If it only waits, say for a promise, it is enough to move on. */
  async stop(run: Run): Promise<StopOutcome> {
    this.link.cancel(run.id);
    return 'unsupported';
  }

  async close(isConnected: boolean): Promise<void> {
    // nbb ends if it has a reply for a client that has gone, so one more exchange follows the last.
    const leave = async (): Promise<void> => {
      await this.link.detach();
      await this.client.ask({ op: 'describe' });
      await this.client.settled();
    };
    if (isConnected) await within(CLOSE_MS, leave(), 'It did not answer.').catch(() => {});
    this.link.end(new UserError('That REPL is no longer connected.'));
    this.client.close();
  }

  private async attach({ seesStreams = false }: NbbOptions): Promise<void> {
    const code = fillTemplate('nbb/attach.cljs', {
      ENTRY: quote(entryName()),
      SOURCE: quote(coreModules('nbb').map(sourceOf).join('')),
      CLIENT: quote(this.id),
      STREAMS: String(seesStreams),
    });
    await this.send(code, this.id);
    if (!this.link.isAttached) throw new UserError('The helper did not answer.');
  }

  private async send(code: string, id?: string): Promise<void> {
    let error: string | undefined;
    await this.client.send({ op: 'eval', code, id }, (message) => {
      error ??= textIn(message, 'err');
      if ('out' in message) this.receive(message);
    });
    if (error !== undefined) throw new UserError(error.trim());
  }

  private receive(message: Message): void {
    if (textIn(message, 'id') === this.id) this.link.receive(textIn(message, 'out') ?? '');
    else emitOutput(message, this.events);
  }
}
