// Calls the listeners that scripts add with `ext.on`.

import type { EventMap } from '../../sodalite';
import type { App } from '../app/app';
import type { Evaluation } from '../app/transforms';
import { disposable, type Disposable } from '../model/events';
import { within } from '../model/within';
import { isPromise } from '../render/hiccup';
import { required, wrongArgument } from './arguments';
import { connectionInfo, publicOutcome } from './public-data';
import { toInclusive } from './ranges';

const NAMES: readonly (keyof EventMap)[] = [
  'connect',
  'disconnect',
  'will-evaluate',
  'did-evaluate',
  'output',
  'tap',
];

const TIMEOUT_MS = 5000;

interface Entry {
  readonly name: keyof EventMap;
  readonly listener: (event: object) => unknown;
  reported?: boolean;
}

/**
 * Listeners do not get hidden evaluations on the aside lane, so that they can make some without
 * looping. Nor do they get those in init.js, so that a faulty listener can still be mended there.
 */
function isHeard({ connection, request, result }: Evaluation): boolean {
  return !connection.isInEditor && (request.lane !== 'aside' || !!result);
}

function factsOf({
  connection,
  request,
  document,
  range,
  unit,
}: Evaluation): EventMap['will-evaluate'] {
  return {
    code: request.code,
    connection: connectionInfo(connection),
    namespace: request.namespace ?? connection.session.namespace,
    file: document?.path,
    range: document && range && toInclusive(range, document.source()),
    unit,
  };
}

export function eventName(caller: string, event: unknown): keyof EventMap {
  const name = NAMES.find((one) => one === event);
  if (!name) throw wrongArgument(`${caller}: event`, `one of ${NAMES.join(', ')}`, event);
  return name;
}

/** The scripts' listeners, which are called in the order in which they were added. */
export class Listeners {
  private entries: readonly Entry[] = [];

  constructor(private readonly app: App) {
    const { events } = app;
    const subscriptions = [
      events.on('connect', (one) =>
        this.emit('connect', () => ({ connection: connectionInfo(one) })),
      ),
      events.on('disconnect', ({ connection, reason }) =>
        this.emit('disconnect', () => ({ connection: connectionInfo(connection), reason })),
      ),
      events.on('output', ({ connection, output }) =>
        this.emit('output', () => ({
          connection: connectionInfo(connection),
          stream: output.stream,
          text: output.text,
        })),
      ),
      events.on('tap', ({ connection, value }) =>
        this.emit('tap', () => ({ connection: connectionInfo(connection), value })),
      ),
      events.on('didEvaluate', ({ evaluation, outcome }) => {
        if (!isHeard(evaluation)) return;
        this.emit('did-evaluate', () => ({
          ...factsOf(evaluation),
          outcome: publicOutcome(outcome),
        }));
      }),
    ];
    for (const subscription of subscriptions) app.subscriptions.add(subscription);
    app.transforms.set('scripts', (evaluation) =>
      isHeard(evaluation) ? this.rewrite(evaluation, this.named('will-evaluate')) : undefined,
    );
  }

  add(caller: string, event: unknown, listener: Entry['listener']): Disposable {
    const name = eventName(caller, event);
    required(`${caller}: listener`, 'function', listener);
    const entry = { name, listener };
    this.entries = [...this.entries, entry];
    return disposable(() => (this.entries = this.entries.filter((other) => other !== entry)));
  }

  private named(name: keyof EventMap): Entry[] {
    return this.entries.filter((entry) => entry.name === name);
  }

  private emit<Name extends keyof EventMap>(name: Name, event: () => EventMap[Name]): void {
    for (const entry of this.named(name))
      (async () => entry.listener(event()))().catch((error: unknown) =>
        this.reportOnce(entry, error),
      );
  }

  /** Each listener sees the code as the one before left it. Only a promise makes anything wait. */
  private rewrite(evaluation: Evaluation, [entry, ...rest]: Entry[]): Promise<void> | undefined {
    if (!entry) return undefined;
    const event = factsOf(evaluation);
    const adopt = (): void => {
      evaluation.request = {
        ...evaluation.request,
        code: required('Its code', 'string', event.code),
      };
    };
    try {
      const answer = entry.listener(event);
      if (isPromise(answer)) {
        return within(
          TIMEOUT_MS,
          Promise.resolve(answer),
          `It took over ${TIMEOUT_MS / 1000} seconds.`,
        )
          .then(adopt)
          .catch((error: unknown) => this.reportOnce(entry, error))
          .then(() => this.rewrite(evaluation, rest));
      }
      adopt();
    } catch (error) {
      this.reportOnce(entry, error);
    }
    return this.rewrite(evaluation, rest);
  }

  private reportOnce(entry: Entry, error: unknown): void {
    if (!entry.reported) this.app.reportScriptError(`A listener for ${entry.name}`, error);
    entry.reported = true;
  }
}
