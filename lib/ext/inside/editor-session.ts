// Sessions that evaluate inside Pulsar itself: the transport that init.js and config files share.

import type { App } from '../../app/app';
import { Connection } from '../../app/connections/connection';
import type { Habits } from '../../connection/session/habits';
import { ReplSession } from '../../connection/session/repl-session';
import type {
  Run,
  RunEnd,
  StopOutcome,
  Transport,
  TransportEvents,
} from '../../connection/session/transport';
import { Emitter } from '../../model/events';
import type { Failure } from '../../model/failure';
import type { EvalRequest, Session, SessionInfo } from '../../model/session';
import type { Value } from '../../model/value';
import { isPromise } from '../../render/hiccup';
import type { Renderer } from '../../render/registry';
import { LastDrawn } from '../last-drawn';

/** Runs the code of one language inside Pulsar. */
export interface Evaluator extends Pick<Session, 'query'> {
  readonly habits: Habits;
  /** The nREPL ops that `query` answers. */
  readonly ops?: readonly string[];
  /** Waited for before each evaluation. */
  prepare?(): Promise<void>;
  hasNamespace?(namespace: string): boolean;
  execute(request: EvalRequest, namespace: string | undefined): unknown;
  toValue(result: unknown, run: Run): Value;
  toFailure(error: unknown, run: Run): Failure;
}

export function editorSession(app: App, evaluator: Evaluator): Session {
  return new ReplSession(new EditorTransport(app, evaluator), evaluator.habits);
}

/** This connection is not listed. Only the documents that claim it evaluate there. */
export function editorConnection(app: App, session: Session, name: string): Connection {
  return new Connection(app, session, name, { root: app.editor.preferences.directory });
}

/** A promise is waited for, and an interrupt ends only that waiting. */
class EditorTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  readonly capabilities = [];
  readonly info: SessionInfo;
  readonly query: Session['query'];

  constructor(
    private readonly app: App,
    private readonly evaluator: Evaluator,
  ) {
    const { habits, ops = [] } = evaluator;
    const { dialect } = habits;
    this.info = { protocol: 'editor', dialect, runtime: 'Pulsar', host: 'localhost', port: 0, ops };
    this.query = evaluator.query?.bind(evaluator);
  }

  async evaluate(run: Run): Promise<RunEnd> {
    const { evaluator } = this;
    if (evaluator.prepare) await evaluator.prepare();
    if (run.isCancelled()) return 'done';
    if (run.namespace && evaluator.hasNamespace?.(run.namespace) === false) return 'no-namespace';
    const lastDrawn = this.app.part(LastDrawn);
    let renderer: Renderer | undefined;
    const watching = this.app.renderers.events.on('add', (added) => (renderer = added));
    try {
      let result = evaluator.execute(run.request, run.namespace);
      if (isPromise(result)) result = await result;
      const value = this.previewValue(renderer, run) ?? evaluator.toValue(result, run);
      lastDrawn.ignore(value);
      run.reply({ type: 'value', value });
    } catch (error) {
      run.reply({ type: 'failure', failure: evaluator.toFailure(error, run) });
    } finally {
      watching.dispose();
    }
    return 'done';
  }

  async stop(): Promise<StopOutcome> {
    return 'abandoned';
  }

  /** Code that registers a renderer shows the last value, so that its author sees it at work. */
  private previewValue(renderer: Renderer | undefined, run: Run): Value | undefined {
    const { value } = this.app.part(LastDrawn);
    if (!renderer || !value) return undefined;
    const matches = this.app.renderers.offeredFor(value).includes(renderer);
    const text = matches
      ? 'the last value'
      : `the last value, which ${renderer.name} does not match at its top`;
    run.reply({ type: 'note', text });
    return value;
  }
}
