// The habits of compiled ClojureScript, whose compiler is on the JVM and whose code runs elsewhere.

import type { Habits } from '../session/habits';

export const CLJS_HOME = 'cljs.user';

/** Its transports split code and look for namespaces themselves, in ../cljs/compiled-runtime.ts. */
export const clojureScript: Habits = {
  dialect: 'cljs',
  namespaces: {
    home: CLJS_HOME,
    homeAlias: 'user',
    // `ns` is a special form of these REPLs, which they know only by that name.
    creationCode: (namespace) => `(ns ${namespace})`,
  },
};
