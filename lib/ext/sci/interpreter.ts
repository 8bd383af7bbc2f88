// The ClojureScript interpreter (SCI) that runs config files inside the editor.

import fs from 'node:fs';
import path from 'node:path';
import { padded } from '../../connection/dialects/pieces';
import { PAGE_LIMITS } from '../../page-limits';
import { textOf } from '../../languages/clojure/form';
import { readPrinted } from '../../languages/clojure/printed-value';
import { readForms } from '../../languages/clojure/reader';
import type { Failure, Frame } from '../../model/failure';
import { SourceText, type Point } from '../../model/text';
import type { Value } from '../../model/value';
import { PACKAGE_ROOT } from '../../package-root';
import { inSlices, nextTurn, type Steps } from '../../slices';
import { ClojureData, type Constructors } from './data';
import { piecesOf } from './pieces';
import { placeOfUnresolved } from './unresolved';

/** In runtime/editor, in the order in which they need each other. */
const NAMESPACES = ['hiccup', 'editor', 'render', 'compatibility', 'interactive'];

const PHASES: Readonly<Record<string, string>> = {
  parse: 'read-source',
  analysis: 'compile-syntax-check',
  macroexpand: 'macroexpansion',
};

interface ErrorDescription {
  readonly phase?: string;
  readonly line?: number;
  readonly column?: number;
  readonly frames: readonly { name: string; file: string; line: number; column: number }[];
  readonly causes: readonly { type: string; message: string; data: unknown }[];
}

/** The table at the end of runtime/editor/bridge.cljs. */
interface Bridge {
  seal(): void;
  serve(host: object): void;
  load(code: string, namespace: string, file: string | null): unknown;
  call(f: unknown, args: readonly unknown[]): unknown;
  hasNamespace(name: string): boolean;
  print(value: unknown, length: number | null, level: number | null): string;
  remember(value: unknown): void;
  rememberError(error: unknown): void;
  describeError(error: unknown): ErrorDescription;
  publicFunctions(): [name: string, f: unknown][];
  names(namespace: string, prefix: string): [name: string, info: Record<string, unknown>][];
  readonly make: Constructors;
}

function* loadRuntime(name: string, evaluate: (code: string) => unknown): Steps<unknown> {
  const code = fs.readFileSync(path.join(PACKAGE_ROOT, 'runtime/editor', `${name}.cljs`), 'utf8');
  let value: unknown;
  for (const form of readForms(code)) {
    yield;
    value = evaluate(textOf(form, code));
  }
  return value;
}

function* startBridge(): Steps<Bridge> {
  const { createScittle } = require('scittle') as typeof import('scittle');
  yield;
  // scittle logs every error that it throws, and we show them ourselves.
  const { eval_string: evaluate } = yield* createScittle({ log: console.log, error() {} });
  const bridge = (yield* loadRuntime('bridge', evaluate)) as Bridge;
  for (const name of NAMESPACES) yield* loadRuntime(name, evaluate);
  bridge.seal();
  return bridge;
}

interface CodePlace {
  readonly namespace?: string;
  readonly file?: string;
  readonly start?: Point;
}

/** One ClojureScript environment inside the editor. It shares nothing with any other. */
export class Interpreter {
  readonly data: ClojureData;
  /** What was last evaluated, at its place in its file. */
  private code = '';

  /** Starting takes about half a second of processor time, so it is done in slices. */
  static async start(): Promise<Interpreter> {
    // The caller may have spent its turn on loading this module.
    await nextTurn();
    return new Interpreter(await inSlices(startBridge()));
  }

  private constructor(readonly bridge: Bridge) {
    this.data = new ClojureData(bridge.make);
  }

  evaluate(code: string, { namespace = 'user', file, start }: CodePlace = {}): unknown {
    this.code = padded(code, start);
    return this.bridge.load(this.code, namespace, file ?? null);
  }

  /** The same for code of any length, as steps. The value is boxed, because it may be a promise. */
  *evaluateInSteps(code: string, place: CodePlace): Steps<{ value: unknown }> {
    const source = new SourceText(padded(code, place.start));
    const pieces = piecesOf(source.text);
    const last = pieces.pop()!;
    let { namespace } = place;
    const evaluate = (text: string, offset: number): unknown =>
      this.evaluate(text, { namespace, file: place.file, start: source.pointAt(offset) });
    for (const piece of pieces) {
      // The next piece goes on in the namespace in which this one ends.
      const text = `${textOf(piece, source.text)}\n(clojure.core/str clojure.core/*ns*)`;
      namespace = evaluate(text, piece.start) as string;
      yield;
    }
    return { value: evaluate(textOf(last, source.text), last.start) };
  }

  call(f: unknown, ...args: unknown[]): unknown {
    return this.bridge.call(f, args);
  }

  /** Data that came from a REPL gives the value that it came from, which can still fetch more. */
  toValue(data: unknown, page: 'first' | 'whole' = 'whole'): Value {
    const { items: length, depth: level } = PAGE_LIMITS[page];
    return this.data.originOf(data) ?? readPrinted(this.bridge.print(data, length, level));
  }

  /** `file` is what was being read, for an error that has no frames. */
  failure(error: unknown, file?: string): Failure {
    const described = this.bridge.describeError(error ?? new Error(String(error)));
    const { line, column } = described;
    const phase = PHASES[described.phase ?? ''];
    const frames = described.frames.map(({ name, ...source }): Frame => {
      return {
        name,
        origin: 'project',
        fileName: path.basename(source.file),
        line: source.line,
        source,
      };
    });
    return {
      causes: described.causes.map(({ type, message, data }) => ({
        type,
        message,
        data: data ? this.toValue(data, 'first') : undefined,
      })),
      phase: phase ?? 'execution',
      source:
        phase && file && line
          ? {
              file,
              ...placeOfUnresolved(this.code, described.causes[0]!.message, { line, column }),
            }
          : undefined,
      frames: phase ? [] : frames,
    };
  }
}
