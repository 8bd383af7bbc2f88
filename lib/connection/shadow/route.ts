// Compiles and runs code for one runtime of shadow-cljs, through the relay.

import { readCutPrinted } from '../../languages/clojure/cut-text';
import { quote } from '../../languages/clojure/literals';
import { readPrinted } from '../../languages/clojure/printed-value';
import { readForms } from '../../languages/clojure/reader';
import { messageOf, UserError } from '../../model/errors';
import { plainFailure, type Failure } from '../../model/failure';
import type { Reply } from '../../model/session';
import { SourceText } from '../../model/text';
import type { Value } from '../../model/value';
import { PAGE_LIMITS } from '../../page-limits';
import { NOT_RUN } from '../cljs/compiled-runtime';
import { mappedFrames } from '../cljs/mapped-frames';
import { isSentCode, problemFailure } from '../cljs/problem-failure';
import type { Compiled, Problem, Route, ScriptRoute, Source } from '../cljs/route';
import type { SourceMaps } from '../cljs/source-maps';
import { CLJS_HOME } from '../dialects/clojurescript';
import { fillTemplate, runtimeFile } from '../dialects/templates';
import { evaluateOnJvm } from './compiler';
import { errorIn, warningsIn } from './problems';
import type { Relay } from './relay';
import { mapsIn, numberOf, symbol, textOf, type Data } from './transit';

export const RUNTIME_GONE =
  'The runtime went away, as it does when its page is reloaded or closed.';

/** The process that compiles a build. */
export interface Worker {
  readonly id: number;
  readonly compiledModules: Map<string, string>;
}

export class ShadowRoute implements Route, ScriptRoute {
  readonly scripts = this;
  readonly entry = 'shadow';
  readonly client: string;
  readonly compiledModules: Map<string, string>;

  constructor(
    private readonly relay: Relay,
    private readonly runtime: number,
    private readonly worker: Worker,
    private readonly maps: SourceMaps,
  ) {
    this.client = String(relay.id);
    this.compiledModules = worker.compiledModules;
  }

  async compile(source: Source): Promise<Compiled> {
    const { code, namespace, file: filename } = source;
    const ns = symbol(namespace);
    const compile = (text: string): Promise<Data> =>
      this.relay.call('cljs-compile', this.worker.id, { input: { code: text, ns, filename } });
    // A var gets the file of the namespace that the worker last switched to, whatever `ns` says.
    const [, answer] = await Promise.all([compile(`(in-ns '${namespace})`), compile(code)]);
    if (answer.op === 'cljs-compile-error') {
      // The worker gives nothing for the forms before the one that failed, so they are sent again.
      const error = await this.compileError(answer, code);
      const before = codeBefore(code, error);
      const earlier = before.trim()
        ? await this.compile({ ...source, code: before })
        : { scripts: [] };
      return { error, ...earlier };
    }
    if (answer.op !== 'cljs-compile-result') throw unexpected(answer);
    const actions = mapsIn(answer.actions);
    if (actions.some(({ type }) => type !== 'repl/invoke'))
      throw new UserError('Evaluate this form on its own, outside its reader conditional.');
    const scripts = actions.map((action) => ({
      js: textOf(action.js) ?? '',
      map: textOf(action['source-map-json']),
      warnings: warningsIn(action.warnings),
    }));
    return { scripts };
  }

  async runScript(code: string): Promise<string> {
    const answer = await this.relay.call('js-eval', this.runtime, { code });
    if (answer.op !== 'eval-result-ref') throw unexpected(answer);
    const { result } = await this.relay.call('obj-str', this.runtime, { oid: answer['ref-oid'] });
    return textOf(result) ?? '';
  }

  async runsDespiteWarnings(): Promise<boolean> {
    return (await this.runScript('shadow.cljs.devtools.client.env.ignore_warnings')) === 'true';
  }

  async evaluatePrinted(source: Source): Promise<Reply[]> {
    const { code, namespace, file: filename, remembers = false, page = 'first' } = source;
    const input = { code, filename, ns: symbol(namespace), repl: remembers };
    const answer = await this.relay.call('cljs-eval', this.runtime, { input });
    if (answer.op !== 'eval-result-ref')
      return [{ type: 'failure', failure: await this.failureIn(answer, source) }];
    return [
      ...warningsIn(answer.warnings).map(({ message }): Reply => ({ type: 'note', text: message })),
      await this.print(answer['ref-oid'], PAGE_LIMITS[page].relayCharacters),
    ];
  }

  /** Has the runtime print an object that it holds. */
  async print(oid: unknown, limit: number): Promise<Reply> {
    const answer = await this.relay.call('obj-edn-limit', this.runtime, {
      oid,
      limit,
      original: true,
    });
    const { result } = answer;
    // Releases up to 2.28.5 answer with [cut? text], and later ones put 0 or 1 before the text.
    const [isCut, text] = Array.isArray(result)
      ? [result[0] === true, textOf(result[1])]
      : [textOf(result)?.startsWith('1,'), textOf(result)?.slice(2)];
    if (text !== undefined)
      return { type: 'value', value: (isCut ? readCutPrinted : readPrinted)(text) };
    const failure =
      answer.op === 'obj-request-failed'
        ? await this.thrownFailure(answer['ex-oid'])
        : plainFailure('The runtime no longer has the value.');
    return { type: 'failure', failure: { ...failure, phase: 'print-eval-result' } };
  }

  private async failureIn(answer: Data, source: Source): Promise<Failure> {
    switch (answer.op) {
      case 'eval-runtime-error':
        return placed(await this.thrownFailure(answer['ex-oid']), source);
      case 'eval-compile-warnings':
        return problemFailure([...warningsIn(answer.warnings), NOT_RUN], source);
      case 'eval-compile-error':
        return problemFailure([await this.compileError(answer, source.code)], source);
      default:
        return plainFailure(unexpected(answer).message);
    }
  }

  private async compileError(answer: Data, code: string): Promise<Problem> {
    const [line, column, form] = await this.errorDetails(answer['ex-oid']).catch(() => []);
    const problem = errorIn(textOf(answer.report) ?? 'Compile error', textOf(form) ?? code.trim());
    return problem.line || problem.file
      ? problem
      : { ...problem, line: numberOf(line), column: numberOf(column) };
  }

  private async errorDetails(oid: unknown): Promise<unknown[]> {
    if (oid === undefined) return [];
    const code = runtimeFile('cljs/compiler/shadow-error.clj');
    return readPrinted(await evaluateOnJvm(this.relay, code, [oid])).toJS() as unknown[];
  }

  private async thrownFailure(oid: unknown): Promise<Failure> {
    const described = await this.describeError(String(oid)).catch(() => []);
    if (described.length === 0) {
      const message = await this.relay.call('obj-ex-str', this.runtime, { oid }).then(
        ({ result }) => textOf(result)?.trim(),
        (error: unknown) => messageOf(error),
      );
      return plainFailure(message || 'The code threw.', { phase: 'execution' });
    }
    const field = (cause: Value, key: string): string => cause.get(key)?.content ?? '';
    return {
      phase: 'execution',
      causes: described.map((cause) => ({
        type: field(cause, ':type'),
        message: field(cause, ':message'),
        data: field(cause, ':data') ? readPrinted(field(cause, ':data')) : undefined,
      })),
      frames: await mappedFrames(field(described[0]!, ':stack'), this.maps),
    };
  }

  /** No op gives an error's stack, so code in the runtime reads it. */
  private async describeError(oid: string): Promise<readonly Value[]> {
    const { items, shallowDepth } = PAGE_LIMITS.first;
    const code = fillTemplate('cljs/describe-error.cljs', {
      TARGET: quote(oid),
      ITEMS: items,
      DEPTH: shallowDepth,
    });
    const input = { code, ns: symbol(CLJS_HOME) };
    const { 'ref-oid': ref } = await this.relay.call('cljs-eval', this.runtime, { input });
    if (ref === undefined) return [];
    const { result } = await this.relay.call('obj-edn', this.runtime, { oid: ref, original: true });
    return readPrinted(textOf(result) ?? '').children;
  }
}

/** The whole forms before the one that has a problem. */
function codeBefore(code: string, { file, line, column = 1 }: Problem): string {
  const source = new SourceText(code);
  if (!line || line > source.lineCount || (file !== undefined && !isSentCode(file))) return '';
  const offset = source.offsetAt([line - 1, column - 1]);
  return code.slice(0, readForms(code).findLast(({ start }) => start <= offset)?.start ?? 0);
}

/** A failure with no frame of the project's, as when an npm package is missing, marks the form. */
function placed(failure: Failure, source: Source): Failure {
  if (failure.frames.some(({ origin }) => origin === 'project')) return failure;
  return { ...failure, source: problemFailure([], source).source };
}

function unexpected({ op, e }: Data): UserError {
  if (op === 'client-not-found') return new UserError(RUNTIME_GONE);
  return new UserError(textOf(e) ?? `shadow-cljs answered with ${String(op)}.`);
}
