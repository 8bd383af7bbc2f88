// What shadow-cljs and Piggieback share in answering from the JVM that runs the compiler.

import { quote, toEdn } from '../../languages/clojure/literals';
import { UserError } from '../../model/errors';
import type { Session } from '../../model/session';
import { fillTemplate } from '../dialects/templates';
import { loadingCode, runtimeName } from '../helper/clojure-runtime';
import type { SourceMaps } from './source-maps';

/** Code that is read here sees no definition of the user's. */
export const JVM_NAMESPACE = 'clojure.core';

/** The forms of runtime/cljs/compiler put + before a result, and - before an error's message. */
export function signedText(text: string): string {
  if (text.startsWith('+')) return text.slice(1);
  throw new UserError(text.slice(1));
}

/** Finds and reads sources on the compiler's classpath, or else among the files that were evaluated. */
export function compilerSources(
  evaluate: (form: string) => Promise<string>,
  maps: SourceMaps,
): Pick<Session, 'findSource' | 'readSource'> {
  const ask = async (operation: string, file: string): Promise<string | undefined> => {
    const form = fillTemplate('cljs/compiler/ask-sources.clj', {
      LOADING: loadingCode('sources'),
      OPERATION: quote(runtimeName(`sources/${operation}`)),
      REQUEST: toEdn({ file }),
    });
    return (await evaluate(form)) || undefined;
  };
  return {
    findSource: async ({ file }) => (await ask('locate', file)) ?? maps.fileEvaluatedAs(file),
    readSource: (file) => ask('read-source', file),
  };
}
