// Adds the commands, renderers and listeners of a config file to the editor.

import path from 'node:path';
import type { App } from '../../app/app';
import { UserError } from '../../model/errors';
import { Disposables, type Disposable } from '../../model/events';
import { describeFailure, type Failure, type SourceRef } from '../../model/failure';
import type { Hiccup } from '../../model/hiccup';
import type { Value } from '../../model/value';
import type { TagRenderer, ValueContext } from '../../render/registry';
import { required, wrongArgument } from '../arguments';
import { Commands, titleOf } from '../command-table';
import { LastDrawn } from '../last-drawn';
import { eventName, Listeners } from '../listeners';
import { publicOutcome } from '../public-data';
import { Interpreter } from '../sci/interpreter';
import { evaluateForScript, type ScriptRequest } from './evaluation';
import { EditorHost } from './host';

/** Gives the explorable tree of ClojureScript data. */
export type Show = (data: unknown) => Hiccup;

function placeOfFailure({ source, frames }: Failure): SourceRef | undefined {
  return source ?? frames[0]?.source;
}

/** One loading of a config file: its interpreter, and all that it has added to the editor. */
export class Script extends EditorHost implements Disposable {
  private readonly added = new Disposables();
  /** What it has asked to add. The editor gets none of it until the whole file has loaded. */
  private waiting: (() => Disposable)[] | undefined = [];

  readonly show: Show = (data) => {
    const value = this.interpreter.toValue(data);
    return ['sodalite/value', { value, key: value.text }];
  };

  /** `interactiveScript` gives the script in which interactive results run. */
  static async start(app: App, interactiveScript: () => Promise<Script>): Promise<Script> {
    return new Script(app, await Interpreter.start(), interactiveScript);
  }

  private constructor(
    app: App,
    readonly interpreter: Interpreter,
    private readonly interactiveScript: () => Promise<Script>,
  ) {
    super(app);
    interpreter.bridge.serve(this);
  }

  /** Each public function becomes a command. Its var is called, so evaluating it again counts. */
  addPublicsAsCommands(): void {
    for (const [name, f] of this.interpreter.bridge.publicFunctions()) this.addCommand(name, f);
  }

  /** Adds what it has registered so far. From now on, it adds things at once. */
  activate(): void {
    const { waiting = [] } = this;
    this.waiting = undefined;
    for (const add of waiting) this.add(add);
  }

  dispose(): void {
    this.added.dispose();
  }

  // runtime/editor calls the rest.

  async evaluate(caller: string, request: ScriptRequest): Promise<object | undefined> {
    const outcome = await evaluateForScript(this.app, this.interactiveScript, caller, request);
    if (!outcome) return undefined;
    const { ok, text, value, error } = publicOutcome(outcome);
    const { data, bridge } = this.interpreter;
    if (ok)
      return {
        ok,
        text,
        cut: value?.isWhole === false,
        data: value ? data.of(value as Value) : null,
      };
    const fields = {
      type: error.type ?? null,
      message: error.message,
      data: error.data ? data.of(error.data as Value) : null,
    };
    const items = Object.entries(fields).flatMap(([key, item]) => [bridge.make.keyword(key), item]);
    return { ok, text, data: bridge.make.map(items) };
  }

  lastValue(): unknown {
    const { value } = this.app.part(LastDrawn);
    return value ? this.interpreter.data.of(value) : null;
  }

  addCommand(given: unknown, f: unknown): void {
    const name = required('editor/register-command: the name', 'string', given);
    if (!/^\S+$/.test(name))
      throw wrongArgument('editor/register-command: the name', 'one word, such as run-it', name);
    if (!f) throw new UserError('editor/register-command: the command must be a function.');
    const run = async (): Promise<void> => {
      try {
        await this.interpreter.call(f);
      } catch (error) {
        throw new UserError(`The command ${name} failed: ${this.explain(error).message}`);
      }
    };
    this.add(() => this.app.part(Commands).add({ name, title: titleOf(name), run }));
  }

  addRenderer(name: string, match: unknown, render: unknown): void {
    const { data } = this.interpreter;
    const renderer = {
      name,
      match: (value: Value) => this.call(match, data.of(value)) === true,
      render: (value: Value, context: ValueContext) =>
        this.view(value, context, (given, show) => this.call(render, given, show)),
    };
    this.add(() => this.app.renderers.add(renderer));
  }

  /** Lazuli's kind of renderer. `decide` gets whole results, and returns a drawing function or nil. */
  addResultRenderer(decide: unknown): void {
    const drawer = (value: Value): unknown => this.call(decide, this.interpreter.data.of(value));
    const renderer = {
      name: 'config',
      match: (value: Value) => this.app.part(LastDrawn).isResult(value) && drawer(value) !== null,
      render: (value: Value, context: ValueContext) =>
        this.view(value, context, (_, show) => this.call(drawer(value), show)),
    };
    this.add(() => this.app.renderers.add(renderer));
  }

  addTag(name: string, render: unknown): void {
    const tag: TagRenderer = (attributes, children) => {
      const args = Object.keys(attributes).length > 0 ? [attributes, ...children] : children;
      return this.call(render, args, this.show) as Hiccup;
    };
    this.add(() => this.app.renderers.addTag(name, tag));
  }

  listen(event: string, listener: unknown): void {
    const name = eventName('editor/on', event);
    const forward = async (given: object): Promise<void> => {
      const { value, outcome, ...fields } = given as Record<string, unknown>;
      const { value: result = value, ...summary } = (outcome ?? {}) as Record<string, unknown>;
      const plain = { ...fields, ok: summary.ok, text: summary.text ?? fields.text };
      const data = result && (() => this.interpreter.data.of(result as Value));
      const code = await this.call(listener, JSON.parse(JSON.stringify(plain)), data);
      if (code !== null && code !== undefined) Object.assign(given, { code });
    };
    this.add(() => this.app.part(Listeners).add('editor/on', name, forward));
  }

  /** An error of the script's, with its place in its message. */
  explain(error: unknown): UserError {
    if (error instanceof UserError) return error;
    const failure = this.interpreter.failure(error);
    const place = placeOfFailure(failure);
    const where = place ? ` (${path.basename(place.file)}:${place.line})` : '';
    return new UserError(describeFailure(failure) + where);
  }

  private add(add: () => Disposable): void {
    if (this.waiting) this.waiting.push(add);
    else if (!this.added.disposed) this.added.add(add());
  }

  private call(f: unknown, ...args: unknown[]): unknown {
    try {
      return this.interpreter.call(f, ...args);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** The renderer's own value goes through the context, which keeps it from being drawn for ever. */
  private view(
    value: Value,
    context: ValueContext,
    draw: (data: unknown, show: Show) => unknown,
  ): Hiccup {
    const data = this.interpreter.data.of(value);
    const hiccup = draw(data, (other) =>
      other === data ? context.render(value) : this.show(other),
    );
    return ['div.sodalite-layout', {}, hiccup as Hiccup];
  }
}
