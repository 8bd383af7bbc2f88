// The ClojureScript interpreter (SCI) that runs config files inside the editor.

import fs from 'node:fs';
import path from 'node:path';
import { createScittle } from 'scittle';
import { PAGE_LIMITS } from '../../page-limits';
import { readPrinted } from '../../languages/clojure/printed-value';
import type { Failure, Frame } from '../../model/failure';
import type { Point } from '../../model/text';
import type { Value } from '../../model/value';
import { PACKAGE_ROOT } from '../../package-root';
import { ClojureData, type Constructors } from './data';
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
  start(host: object): void;
  seal(): void;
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

function runtimeSource(name: string): string {
  return fs.readFileSync(path.join(PACKAGE_ROOT, 'runtime/editor', `${name}.cljs`), 'utf8');
}

/** One ClojureScript environment inside the editor. It shares nothing with any other. */
export class Interpreter {
  readonly bridge: Bridge;
  readonly data: ClojureData;
  /** What was last evaluated, at its place in its file. */
  private code = '';

  /** `host` is what the `editor` and `render` namespaces call. */
  constructor(host: object) {
    // scittle logs every error that it throws, and we show them ourselves.
    const { eval_string: evaluate } = createScittle({ log: console.log, error() {} });
    this.bridge = evaluate(runtimeSource('bridge')) as Bridge;
    this.bridge.start(host);
    for (const name of NAMESPACES) evaluate(runtimeSource(name));
    this.bridge.seal();
    this.data = new ClojureData(this.bridge.make);
  }

  evaluate(
    code: string,
    place: { namespace?: string; file?: string; start?: Point } = {},
  ): unknown {
    const { namespace = 'user', file = null, start: [row, column] = [0, 0] } = place;
    this.code = '\n'.repeat(row) + ' '.repeat(column) + code;
    return this.bridge.load(this.code, namespace, file);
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
