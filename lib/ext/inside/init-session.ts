import { createRequire } from 'node:module';
import path from 'node:path';
import { format } from 'node:util';
import vm from 'node:vm';
import type { App } from '../../app/app';
import { detachedHost } from '../../app/view-host';
import { definitionsIn, inScope } from '../../languages/javascript/scope';
import { stackFrames, valueOf } from '../../languages/javascript/values';
import { messageOf } from '../../model/errors';
import type { Failure } from '../../model/failure';
import type { EvalRequest, Output } from '../../model/session';
import type { Point } from '../../model/text';
import type { Value } from '../../model/value';
import { createExt } from '..';
import { editorInfo, EditorSession } from './editor-session';

/** Evaluates the blocks of init.js. What they declare at the top level stays for the next. */
export class InitSession extends EditorSession {
  readonly info = editorInfo('js');
  private readonly scope: Record<string, unknown>;

  constructor(
    app: App,
    private readonly file: string,
  ) {
    super(app, undefined);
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

  protected async execute({ code, start }: EvalRequest): Promise<unknown> {
    await this.defineMissing(code);
    return this.runInScope(code, start);
  }

  protected toValue(result: unknown): Value {
    if (result !== undefined) this.scope.$_ = result;
    return valueOf(result);
  }

  protected failureOf(error: unknown): Failure {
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
