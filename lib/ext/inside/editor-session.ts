import type { App } from '../../app/app';
import { Connection } from '../../app/connections/connection';
import {
  BaseSession,
  type Run,
  type RunEnd,
  type StopOutcome,
} from '../../connection/base-session';
import type { Failure } from '../../model/failure';
import type { Dialect, EvalRequest, Session, SessionInfo } from '../../model/session';
import type { Value } from '../../model/value';
import { isPromise } from '../../render/hiccup';
import type { Renderer } from '../../render/registry';
import { LastDrawn } from '../last-drawn';

export function editorInfo(dialect: Dialect, ops: readonly string[] = []): SessionInfo {
  return { protocol: 'editor', dialect, runtime: 'Pulsar', host: 'localhost', port: 0, ops };
}

/** It is in no list of connections: only a claim on a document leads to it. */
export function editorConnection(app: App, session: Session, name: string): Connection {
  return new Connection(app, session, name, { root: app.editor.preferences.directory });
}

/** Evaluates inside Pulsar. A promise is waited for, and an interrupt ends only that waiting. */
export abstract class EditorSession extends BaseSession {
  constructor(
    protected readonly app: App,
    namespace: string | undefined,
  ) {
    super(namespace);
  }

  protected abstract execute(request: EvalRequest, namespace: string | undefined): unknown;
  protected abstract toValue(result: unknown, run: Run): Value;
  protected abstract failureOf(error: unknown, run: Run): Failure;

  /** There is nothing to disconnect from. */
  override async close(): Promise<void> {}

  protected async run(run: Run): Promise<RunEnd> {
    const lastDrawn = this.app.part(LastDrawn);
    let renderer: Renderer | undefined;
    const watching = this.app.renderers.events.on('add', (added) => (renderer = added));
    try {
      let result = this.execute(run.request, run.namespace);
      if (isPromise(result)) result = await result;
      const value = this.trial(renderer, run) ?? this.toValue(result, run);
      lastDrawn.ignore(value);
      run.reply({ type: 'value', value });
    } catch (error) {
      run.reply({ type: 'failure', failure: this.failureOf(error, run) });
    } finally {
      watching.dispose();
    }
    return 'done';
  }

  protected async stop(): Promise<StopOutcome> {
    return 'abandoned';
  }

  protected async release(): Promise<void> {}

  /** Code that registers a renderer shows the last value, so that its author sees it at work. */
  private trial(renderer: Renderer | undefined, run: Run): Value | undefined {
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
