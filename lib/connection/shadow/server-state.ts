// Tracks the builds that a shadow-cljs server watches, their status, and their runtimes.

import { Emitter } from '../../model/events';
import { within } from '../../model/within';
import type { Problem } from '../cljs/route';
import { CONNECT_MS } from '../limits';
import { errorIn, warningsIn } from './problems';
import { JVM, type Relay } from './relay';
import { keyword, mapIn, mapsIn, set, textOf, type Data } from './transit';

/** A browser tab or a Node process that has loaded a build. */
export interface Runtime {
  readonly id: number;
  readonly build: string;
  readonly label: string;
  /** The id of the worker that compiles its build. */
  readonly worker: number;
}

export interface BuildStatus {
  readonly state: 'compiling' | 'completed' | 'failed';
  /** The warnings of a completed build, or the error of a failed one. */
  readonly problems: readonly Problem[];
  readonly report?: string;
}

const BROWSERS = /(Edg|OPR|Firefox|Chrome|Safari)\//g;

function labelOf(info: Data): string {
  const agent = textOf(info['user-agent']);
  const named = [...(agent ?? '').matchAll(BROWSERS)].map((match) => match[1]!);
  // Each browser claims to be those that it descends from, too.
  const browser = named.find((name) => !/Chrome|Safari/.test(name)) ?? named[0];
  return textOf(info.desc) ?? browser ?? agent ?? textOf(info.host) ?? 'runtime';
}

function buildOfWorker(info: Data): string | undefined {
  return textOf(info['shadow.cljs/worker-for']) ?? textOf(info['shadow.cljs.model/worker-for']);
}

function statusOf(state: unknown, warnings: Problem[], report: unknown): BuildStatus | undefined {
  if (state === 'compiling' || state === 'completed') return { state, problems: warnings };
  if (state !== 'failed') return undefined;
  const text = textOf(report) ?? 'The build failed.';
  return { state, problems: [errorIn(text)], report: text };
}

const STATES: Readonly<Record<string, BuildStatus['state']>> = {
  'build-start': 'compiling',
  'build-complete': 'completed',
  'build-failure': 'failed',
};

export class ServerState {
  /** `clients` is sent when a build or a runtime comes or goes. */
  readonly events = new Emitter<{ clients: undefined; status: string }>();
  private readonly clients = new Map<number, Data>();
  private readonly statuses = new Map<string, BuildStatus>();

  constructor(private readonly relay: Relay) {}

  async start(): Promise<void> {
    const { relay } = this;
    relay.events.on('message', (message) => this.receive(message));
    const types = set([keyword('runtime'), keyword('build-worker')]);
    const query = [keyword('contained-in'), keyword('type'), types];
    const asked = relay.call('request-clients', undefined, { notify: true, query });
    const { clients } = await within(CONNECT_MS, asked, 'shadow-cljs did not list its runtimes.');
    for (const client of mapsIn(clients)) this.addClient(client);
    // Releases before 2.28.8 have the second name. Each ignores the other's.
    for (const prefix of ['shadow.cljs', 'shadow.cljs.model']) {
      const topic = keyword(`${prefix}/worker-broadcast`);
      relay.send(`${prefix}/subscribe`, { to: JVM, [`${prefix}/topic`]: topic });
    }
    // A subscription does not report the builds' current status.
    relay.send('shadow.cljs/db-sync-init!', { to: JVM });
  }

  builds(): string[] {
    return [...this.clients.values()].flatMap((info) => buildOfWorker(info) ?? []).sort();
  }

  /** Those that can evaluate, oldest first. */
  runtimes(build: string | undefined): Runtime[] {
    return this.allRuntimes(build).filter(({ id, worker }) => id > worker);
  }

  /** A runtime that is older than its build's worker keeps asking the earlier one, which has gone. */
  hasStaleRuntime(build: string): boolean {
    return this.allRuntimes(build).some(({ id, worker }) => id < worker);
  }

  status(build: string): BuildStatus | undefined {
    return this.statuses.get(build);
  }

  private allRuntimes(build: string | undefined): Runtime[] {
    const clients = [...this.clients];
    const [worker] = clients.find(([, info]) => build && buildOfWorker(info) === build) ?? [];
    if (worker === undefined) return [];
    return clients
      .filter(
        ([, info]) => info.lang === 'cljs' && info['build-id'] === build && info.repl !== false,
      )
      .map(([id, info]) => ({ id, build: build!, label: labelOf(info), worker }))
      .sort((a, b) => a.id - b.id);
  }

  private addClient(client: Data): void {
    this.clients.set(client['client-id'] as number, mapIn(client['client-info']));
  }

  private receive(message: Data): void {
    const { op } = message;
    if (op === 'notify') {
      if (message['event-op'] === 'client-connect') this.addClient(message);
      else this.clients.delete(message['client-id'] as number);
      this.events.emit('clients', undefined);
    } else if (op === 'shadow.cljs/sub-msg' || op === 'shadow.cljs.model/sub-msg') {
      const sources = mapsIn(mapIn(message.info).sources);
      const warnings = sources.flatMap((source) => warningsIn(source.warnings, source));
      const state = STATES[String(message.type)];
      this.setStatus(message['build-id'], statusOf(state, warnings, message.report));
    } else if (op === 'shadow.cljs/db-sync') {
      for (const build of mapsIn(message['shadow.cljs/builds'])) {
        const { status, warnings, report } = mapIn(build['shadow.cljs/build-status']);
        const id = String(build['shadow.cljs/build-id']);
        if (!this.statuses.has(id))
          this.setStatus(id, statusOf(status, warningsIn(warnings), report));
      }
    }
  }

  private setStatus(build: unknown, status: BuildStatus | undefined): void {
    if (typeof build !== 'string' || !status) return;
    this.statuses.set(build, status);
    this.events.emit('status', build);
  }
}
