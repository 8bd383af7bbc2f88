// The aliases, referred names and imports that Clojure programmers usually write.

import type { Requirement } from '../../../model/requires';
import type { FileKind } from './ns-form';

/** Each key is a namespace or a package, and each value lists the names that stand for it. */
type Table = Readonly<Record<string, string>>;

interface Habits {
  readonly aliases: Table;
  readonly refers: Table;
  readonly imports: Table;
}

const TESTING = 'deftest is are testing use-fixtures';

const EVERYWHERE: Habits = {
  aliases: {
    'clojure.string': 'str string',
    'clojure.set': 'set',
    'clojure.walk': 'walk',
    'clojure.edn': 'edn',
    'clojure.pprint': 'pp pprint',
    'clojure.math': 'math',
    'clojure.zip': 'zip',
    'clojure.data': 'data',
    'clojure.datafy': 'datafy',
    'clojure.test': 't test',
    'clojure.spec.alpha': 's spec',
    'clojure.spec.gen.alpha': 'gen',
    'clojure.spec.test.alpha': 'stest',
    'clojure.core.async': 'async a',
    'clojure.core.reducers': 'reducers',
    'clojure.test.check.generators': 'gen',
    'clojure.test.check.properties': 'prop',
    'honey.sql': 'sql',
    'integrant.core': 'ig',
    'malli.core': 'm',
    'medley.core': 'medley',
    'promesa.core': 'p',
  },
  refers: { 'clojure.test': TESTING, 'clojure.pprint': 'pprint print-table' },
  imports: {},
};

const JVM: Habits = {
  aliases: {
    'clojure.java.io': 'io',
    'clojure.java.shell': 'sh shell',
    'clojure.xml': 'xml',
    'clojure.data.csv': 'csv',
    'clojure.data.json': 'json',
    'clojure.tools.cli': 'cli',
    'clojure.tools.logging': 'log',
    'babashka.fs': 'fs',
    'cheshire.core': 'json',
    'clj-http.client': 'http',
    'next.jdbc': 'jdbc',
    'ring.adapter.jetty': 'jetty',
    'ring.mock.request': 'mock',
    'ring.util.response': 'response resp',
  },
  refers: { 'clojure.repl': 'doc source' },
  imports: {
    'java.io': 'File InputStream OutputStream Reader Writer IOException',
    'java.net': 'URI URL',
    'java.nio.file': 'Files Path Paths',
    'java.time': 'Duration Instant LocalDate LocalDateTime ZoneId ZonedDateTime',
    'java.util': 'ArrayList Base64 Date HashMap List Locale Map UUID',
    'java.util.concurrent': 'Executors TimeUnit',
  },
};

const JAVASCRIPT: Habits = {
  aliases: {
    'cljs.reader': 'reader',
    'goog.dom': 'gdom',
    'goog.events': 'gevents',
    'goog.object': 'gobj gobject',
    'goog.string': 'gstr gstring',
    're-frame.core': 'rf',
    'reagent.core': 'r',
    'reagent.dom': 'rdom',
  },
  refers: { 'cljs.test': 'async' },
  imports: { goog: 'Uri', 'goog.string': 'StringBuffer' },
};

function usual(kind: FileKind, table: keyof Habits, name: string | undefined): string[] {
  const habits = [EVERYWHERE, kind === 'cljs' ? JAVASCRIPT : JVM];
  return habits
    .flatMap((one) => Object.entries(one[table]))
    .filter(([, names]) => names.split(' ').includes(name ?? ''))
    .map(([owner]) => owner);
}

export function usualRequirements(
  kind: FileKind,
  { alias, refer, className }: Omit<Requirement, 'namespace'>,
): Requirement[] {
  return [
    ...usual(kind, 'aliases', alias).map((namespace) => ({ namespace, alias })),
    ...usual(kind, 'refers', refer).map((namespace) => ({ namespace, refer })),
    ...usual(kind, 'imports', className).map((owner) => ({ className: `${owner}.${className}` })),
  ];
}
