import type { App } from '../../app/app';
import type { Run, RunEnd } from '../../connection/base-session';
import type { Failure } from '../../model/failure';
import type { EvalRequest } from '../../model/session';
import type { Value } from '../../model/value';
import type { Script } from '../config/script';
import type { Interpreter } from '../sci/interpreter';
import { editorInfo, EditorSession } from './editor-session';

/** Evaluates in the environment of a config file, as it last loaded. */
export class ConfigSession extends EditorSession {
  readonly info = editorInfo('cljs', ['completions', 'lookup']);

  constructor(
    app: App,
    private readonly script: () => Script,
  ) {
    super(app, 'user');
  }

  /** Answers as nREPL does. */
  async query(
    op: string,
    fields: Readonly<Record<string, unknown>>,
  ): Promise<Record<string, unknown>> {
    const text = String(op === 'lookup' ? fields.sym : fields.prefix);
    const names = this.interpreter.bridge
      .names(String(fields.ns ?? 'user'), text)
      .map(([name, info]) => {
        const given = Object.entries(info).filter(
          ([, value]) => value !== null && value !== undefined,
        );
        return { ...Object.fromEntries(given), candidate: name };
      });
    if (op === 'lookup') return { info: names.find(({ candidate }) => candidate === text) ?? {} };
    return { completions: names.sort((a, b) => (a.candidate < b.candidate ? -1 : 1)) };
  }

  protected override async run(run: Run): Promise<RunEnd> {
    const exists = this.interpreter.bridge.hasNamespace(run.namespace ?? 'user');
    return exists ? super.run(run) : 'no-namespace';
  }

  protected execute({ code, file, start }: EvalRequest, namespace: string | undefined): unknown {
    return this.interpreter.evaluate(code, { namespace, file, start });
  }

  protected toValue(result: unknown, { lane }: Run): Value {
    if (lane === 'user') this.interpreter.bridge.remember(result);
    // No more can be fetched later, so the page is a large one.
    return this.interpreter.toValue(result);
  }

  protected failureOf(error: unknown, { lane, request }: Run): Failure {
    if (lane === 'user') this.interpreter.bridge.rememberError(error);
    return this.interpreter.failure(error, request.file);
  }

  private get interpreter(): Interpreter {
    return this.script().interpreter;
  }
}
