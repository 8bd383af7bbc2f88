// Calls the helper's modules in the JVM that compiles a session's ClojureScript.

import { quote, toEdn } from '../../languages/clojure/literals';
import { UserError } from '../../model/errors';
import type { Compiler, CompilerSubject } from '../../model/session';
import { fillTemplate } from '../dialects/templates';
import { loadingCode, runtimeName } from './clojure-runtime';

/**
 * Evaluates a Clojure form that gives a function, calls that with `{:env compiler-state}`, and gives
 * the string that it returns.
 */
export type EvaluateInCompiler = (fn: string, about?: CompilerSubject) => Promise<string>;

const CALLS = 'cljs-calls';

interface Answer {
  readonly result?: unknown;
  readonly error?: string;
  readonly missing?: boolean;
}

export function compilerCalls(evaluate: EvaluateInCompiler): Compiler {
  return {
    async call<T>(operation: string, args: object, about?: CompilerSubject): Promise<T> {
      const ask = async (loading: string): Promise<Answer> => {
        const fn = fillTemplate('cljs/compiler/ask.clj', {
          LOADING: loading,
          MODULE: runtimeName(CALLS),
          OPERATION: quote(runtimeName(operation)),
          ARGUMENTS: toEdn(args),
        });
        return JSON.parse(await evaluate(fn, about)) as Answer;
      };
      let answer = await ask('');
      if (answer.missing)
        answer = await ask(
          [CALLS, operation.split('/')[0]!].map((name) => loadingCode(name)).join(' '),
        );
      if (answer.missing) throw new UserError(`The helper has no operation ${operation}.`);
      if (answer.error !== undefined) throw new UserError(answer.error);
      return answer.result as T;
    },
  };
}
