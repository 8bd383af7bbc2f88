// The habits of squint.

import type { Habits } from '../session/habits';
import { clojureNamespaces, pprintFields } from './clojure';

export const squint: Habits = {
  dialect: 'cljs',
  namespaces: clojureNamespaces,
  nrepl: {
    // squint describes itself as nbb, but has fewer ops.
    recognize: ({ versions, ops }) =>
      'nbb-nrepl' in versions && !ops.includes('classpath') ? 'squint' : undefined,
    printFields: pprintFields,
  },
};
