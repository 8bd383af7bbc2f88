// The habits of Clojure on the JVM, and the parts of them that its dialects share.

import type { PageLimits } from '../../page-limits';
import type { Message } from '../nrepl/message';
import type { Habits, NamespaceHabits } from '../session/habits';

export const clojureNamespaces: NamespaceHabits = {
  home: 'user',
  creationCode: (namespace) => `(clojure.core/ns ${namespace})`,
};

/** Servers outside the JVM ignore the quota, and take limits only for this one printer. */
export function pprintFields({ items, depth, printedBytes }: PageLimits): Message {
  return {
    'nrepl.middleware.print/print': 'cider.nrepl.pprint/pprint',
    'nrepl.middleware.print/options': { length: items, level: depth, 'right-margin': printedBytes },
  };
}

export const clojure: Habits = {
  dialect: 'clj',
  capabilities: ['compiler'],
  namespaces: clojureNamespaces,
  nrepl: {
    recognize: ({ versions }) =>
      'clojure' in versions ? `Clojure ${versions.clojure}` : undefined,
    printFields: ({ items, depth }) => ({
      'nrepl.middleware.print/print': 'nrepl.util.print/pr',
      'nrepl.middleware.print/options': { 'print-length': items, 'print-level': depth },
    }),
  },
};
