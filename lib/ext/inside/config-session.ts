// The session of a config file. It evaluates ClojureScript in the environment that the file had when
// it last loaded.

import type { App } from '../../app/app';
import { clojureNamespaces } from '../../connection/dialects/clojure';
import type { Habits } from '../../connection/session/habits';
import type { Run } from '../../connection/session/transport';
import type { Failure } from '../../model/failure';
import type { EvalRequest, Session } from '../../model/session';
import type { Value } from '../../model/value';
import { inSlices } from '../../slices';
import type { Script } from '../config/script';
import type { Interpreter } from '../sci/interpreter';
import { editorSession, type Evaluator } from './editor-session';

export function configSession(app: App, script: () => Promise<Script>): Session {
  return editorSession(app, new ConfigEvaluator(script));
}

class ConfigEvaluator implements Evaluator {
  readonly habits: Habits = { dialect: 'cljs', namespaces: clojureNamespaces };
  readonly ops = ['completions', 'lookup'];
  private interpreter!: Interpreter;

  constructor(private readonly script: () => Promise<Script>) {}

  async prepare(): Promise<void> {
    this.interpreter = (await this.script()).interpreter;
  }

  /** Answers as nREPL does. */
  async query(
    op: string,
    fields: Readonly<Record<string, unknown>>,
  ): Promise<Record<string, unknown>> {
    const text = String(op === 'lookup' ? fields.sym : fields.prefix);
    const { interpreter } = await this.script();
    const names = interpreter.bridge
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

  hasNamespace(namespace: string): boolean {
    return this.interpreter.bridge.hasNamespace(namespace);
  }

  async execute({ code, file, start }: EvalRequest, namespace?: string): Promise<unknown> {
    const steps = this.interpreter.evaluateInSteps(code, { namespace, file, start });
    return (await inSlices(steps)).value;
  }

  toValue(result: unknown, { lane }: Run): Value {
    if (lane === 'user') this.interpreter.bridge.remember(result);
    // No more can be fetched later, so the page is a large one.
    return this.interpreter.toValue(result);
  }

  toFailure(error: unknown, { lane, request }: Run): Failure {
    if (lane === 'user') this.interpreter.bridge.rememberError(error);
    return this.interpreter.failure(error, request.file);
  }
}
