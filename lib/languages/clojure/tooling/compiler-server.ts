// Answers ClojureScript's tooling queries from the state of its compiler, which needs no runtime.

import type { Failure } from '../../../model/failure';
import type { Compiler, Session } from '../../../model/session';
import type { Completion, Documentation } from '../../../model/tooling';
import { declaredAt } from './declared';
import { libraryMembers } from './js-members';
import { localsAt } from './locals';
import type { NameQuery, Server } from './server';

/** `object` is the path to a JavaScript library, whose members only the runtime knows. */
interface SentCompletions {
  readonly items?: Completion[];
  readonly object?: string;
}

export function compilerServer(session: Session, compiler: Compiler): Server {
  const ask = <T>(operation: string, { about, ...query }: NameQuery): Promise<T> =>
    compiler.call(operation, query, about);
  return {
    async complete(query) {
      const { items = [], object } = await ask<SentCompletions>('cljs-completion/complete', query);
      return object === undefined ? items : libraryMembers(session, query, object);
    },

    async describe(query) {
      type Sent = Omit<Documentation, 'signatures'> & { signatures?: string[] };
      const docs = await ask<Sent | undefined>('cljs-docs/describe', query);
      return docs && { ...docs, signatures: docs.signatures ?? [] };
    },

    async expand(place, code, depth) {
      const { file, namespace, source, offset } = place;
      const locals = localsAt(source, offset).map(({ name }) => name);
      const answer = await compiler.call<{ code?: string; failure: Omit<Failure, 'frames'> }>(
        'cljs-expansion/expand',
        { context: declaredAt(place, 'cljs'), code, depth, locals },
        { file, namespace },
      );
      return answer.code ?? { ...answer.failure, frames: [], phase: 'macroexpansion' };
    },

    spellings: (query) => ask('cljs-docs/spellings', query),

    tools: {
      search: (search) => compiler.call('cljs-docs/search', search),
      namespaces: () => compiler.call('cljs-docs/namespaces', {}),
    },
  };
}
