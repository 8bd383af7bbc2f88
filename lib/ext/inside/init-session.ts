// The session of init.js. It evaluates JavaScript blocks, and keeps what they declare at the top
// level for later ones.

import { createRequire } from 'node:module';
import path from 'node:path';
import { format } from 'node:util';
import vm from 'node:vm';
import type { App } from '../../app/app';
import { detachedHost } from '../../app/view-host';
import type { Habits } from '../../connection/session/habits';
import { definitionsIn, inScope } from '../../languages/javascript/scope';
import { stackFrames, valueOf } from '../../languages/javascript/values';
import { messageOf } from '../../model/errors';
import type { Failure } from '../../model/failure';
import type { EvalRequest, Output, Session } from '../../model/session';
import type { Point } from '../../model/text';
import type { Value } from '../../model/value';
import { createExt } from '..';
import { editorSession, type Evaluator } from './editor-session';

export function initSession(app: App, file: string): Session {
  return editorSession(app, new InitEvaluator(app, file));
}

class InitEvaluator implements Evaluator {
  readonly habits: Habits = { dialect: 'js' };
  private readonly scope: Record<string, unknown>;

  constructor(
    private readonly app: App,
    private readonly file: string,
  ) {
    const printer =
      (stream: Output['stream']) =>
      (...parts: unknown[]) =>
        app.editor.console.print(
          { stream, text: `${format(...parts)}\n` },
          detachedHost(app, 'init.js'),
        );
    const [out, err] = [printer('out'), printer('err')];
    this.scope = Object.assign(Object.create(null) as Record<string, unknown>, {
      ext: createExt(() => app),
      require: createRequire(file),
      console: { ...console, log: out, info: out, warn: err, error: err },
      __filename: file,
      __dirname: path.dirname(file),
    });
  }

  async execute({ code, start }: EvalRequest): Promise<unknown> {
    await this.defineMissing(code);
    return this.runInScope(code, start);
  }

  toValue(result: unknown): Value {
    if (result !== undefined) this.scope.$_ = result;
    return valueOf(result);
  }

  toFailure(error: unknown): Failure {
    this.scope.$error = error;
    const { name = '', stack = '' } = (error ?? {}) as Partial<Error>;
    return {
      causes: [{ type: String(name), message: messageOf(error) }],
      frames: stackFrames(String(stack), this.file),
    };
  }

  /** Pulsar ran init.js as a module, whose functions and constants are out of reach. */
  private async defineMissing(code: string): Promise<void> {
    const document = this.app.editor.workspace.documents().find((one) => one.path === this.file);
    if (!document) return;
    const source = document.source();
    for (const definition of definitionsIn(source.text, code)) {
      if (definition.names.every((name) => name in this.scope)) continue;
      const { text, range } = source.blockOf(definition);
      await this.runInScope(text, range[0]);
    }
  }

  private runInScope(code: string, [lineOffset]: Point = [0, 0]): unknown {
    const run = vm.runInThisContext(inScope(code), { filename: this.file, lineOffset }) as (
      scope: object,
    ) => unknown;
    return run(this.scope);
  }
}
