// The habits of babashka.

import type { Habits } from '../session/habits';
import { clojureNamespaces, pprintFields } from './clojure';

export const babashka: Habits = {
  dialect: 'bb',
  namespaces: clojureNamespaces,
  nrepl: {
    recognize: ({ versions }) =>
      'babashka' in versions ? `babashka ${versions.babashka}` : undefined,
    printFields: pprintFields,
  },
  recognizeBanner(banner) {
    const version = /^Babashka (v\S+)/.exec(banner)?.[1];
    return version && `babashka ${version}`;
  },
};
