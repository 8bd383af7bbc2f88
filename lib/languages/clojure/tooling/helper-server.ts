// Answers tooling queries by calling our helper in the user's JVM.

import { randomUUID } from 'node:crypto';
import type { Helper } from '../../../model/session';
import type {
  Documentation,
  Refresh,
  TestProblem,
  TestProgress,
  TestReport,
  Tooling,
} from '../../../model/tooling';
import { textOf } from '../form';
import { partsOf } from '../requires/name-parts';
import { declaredAt } from './declared';
import { implementationsIn, type Implementors } from './implementations';
import { layOut } from './layout';
import { localsAt } from './locals';
import { nameAt } from './places';
import type { NameQuery, Server } from './server';

/** `T` with the `Held` fields not yet decoded into Values and Failures. */
type Sent<T, Held extends keyof T> = Omit<T, Held> & { [Key in Held]?: unknown };

type SentDocs = Omit<Documentation, 'signatures' | 'sections'> & {
  signatures?: string[];
  sections?: { title: string; code: string; data?: boolean }[];
};

type SentReport = Omit<TestReport, 'problems'> & {
  problems: Sent<TestProblem, 'expected' | 'actual' | 'failure'>[];
};

const INTERRUPTIBLE = { interruptible: true };

function testRunner(helper: Helper): Tooling['runTests'] {
  return async (selection, onProgress) => {
    const id = randomUUID();
    const listener = helper.events.on('test-progress', (data) => {
      const progress = data as TestProgress & { id: string };
      if (progress.id === id) onProgress(progress);
    });
    try {
      const sent = await helper.call<SentReport>(
        'testing/run',
        { ...selection, id },
        INTERRUPTIBLE,
      );
      const problems = sent.problems.map(({ expected, actual, failure, ...problem }) => ({
        ...problem,
        expected: expected ? helper.value(expected) : undefined,
        actual: actual ? helper.value(actual) : undefined,
        failure: failure ? helper.failure(failure) : undefined,
      }));
      return { ...sent, problems };
    } finally {
      listener.dispose();
    }
  };
}

async function docsFrom(
  helper: Helper,
  operation: string,
  query: NameQuery,
): Promise<Documentation | undefined> {
  const docs = await helper.call<SentDocs | undefined>(operation, query);
  const sections = docs?.sections?.map(({ title, code, data }) => ({
    title,
    code: data ? layOut(code) : code,
  }));
  return docs && { ...docs, signatures: docs.signatures ?? [], sections };
}

/** A JVM that runs our helper. */
export function helperServer(helper: Helper): Server {
  return {
    complete: ({ text, ...query }) =>
      helper.call('completion/complete', { ...query, prefix: text }),

    describe: (query) => docsFrom(helper, 'docs/describe', query),
    signatures: (query) => docsFrom(helper, 'docs/signatures', query),

    async expand(place, code, depth) {
      const locals = localsAt(place.source, place.offset).map(({ name }) => name);
      const request = { context: declaredAt(place), locals, code, depth };
      const answer = await helper.call<{ code?: string; failure?: unknown }>(
        'expansion/expand',
        request,
        INTERRUPTIBLE,
      );
      return answer.code ?? helper.failure(answer.failure);
    },

    spellings: (query) => helper.call('usages/spellings', query),

    tools: {
      // A pattern may take for ever to match.
      search: (search) => helper.call('docs/search', search, INTERRUPTIBLE),
      namespaces: () => helper.call('docs/namespaces'),
      providers: (name, guesses) => helper.call('providers/of', { ...partsOf(name), guesses }),
      libraryLoader: (library) => helper.call('libraries/loader', { library }),

      async implementations(place, read) {
        const name = nameAt(place.source, place.offset);
        if (!name) return undefined;
        const query = { text: textOf(name, place.source.text), context: declaredAt(place) };
        const known = await helper.call<Implementors | undefined>('implementations/of', query);
        return known && implementationsIn(known, read);
      },

      runTests: testRunner(helper),

      testsDefinedAt: (lines) => helper.call('testing/defined-at', lines),

      async changesOnly() {
        await helper.call('changes/ready');
        return { scope: 'changes:' };
      },

      async refresh(mode, namespace) {
        type SentRefresh = Sent<Refresh, 'failure'> | undefined;
        const args = { mode, namespace };
        const sent = await helper.call<SentRefresh>('reloading/refresh', args, INTERRUPTIBLE);
        return (
          sent && { ...sent, failure: sent.failure ? helper.failure(sent.failure) : undefined }
        );
      },
    },
  };
}
