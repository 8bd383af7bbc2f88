// The habits of Clojure on the JVM, and the parts of them that its dialects share.

import type { PageLimits } from '../../page-limits';
import type { Message } from '../nrepl/message';
import type { Habits, NamespaceHabits } from '../session/habits';
import { probeCode } from './templates';

export const clojureNamespaces: NamespaceHabits = {
  home: 'user',
  creationCode: (namespace) => `(clojure.core/ns ${namespace})`,
};

/**
 * Only nREPL on the JVM reports a namespace that is not loaded. Other servers fail, create it
 * without its requires, or evaluate somewhere else, so they are asked first.
 */
export const probedNamespaces: NamespaceHabits = {
  ...clojureNamespaces,
  probe: {
    code: (namespace) => probeCode('clojure/loaded.clj', namespace),
    notLoaded: ':sodalite/not-loaded',
    mayFail: true,
  },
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
    printFields: ({ items, depth, printedBytes }) => ({
      'content-type': 'true',
      'nrepl.middleware.print/quota': printedBytes,
      'nrepl.middleware.print/print': 'nrepl.util.print/pr',
      'nrepl.middleware.print/options': { 'print-length': items, 'print-level': depth },
    }),
  },
};
