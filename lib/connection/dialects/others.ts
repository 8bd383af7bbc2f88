// The habits of the dialects that get little more than plain nREPL requests.

import type { Dialect, EvalRequest } from '../../model/session';
import type { Habits, Piece, ServerDescription } from '../session/habits';
import { clojureNamespaces, pprintFields, probedNamespaces } from './clojure';
import { padded } from './pieces';
import { probeCode } from './templates';

function byVersion(key: string, name: string): (server: ServerDescription) => string | undefined {
  return ({ versions }) => (key in versions ? `${name} ${versions[key]}`.trim() : undefined);
}

function plainDialect(dialect: Dialect, key: string, name: string): Habits {
  return { dialect, namespaces: probedNamespaces, nrepl: { recognize: byVersion(key, name) } };
}

/** SCI's servers take no position. */
function atItsLine({ code, start }: EvalRequest): Piece[] {
  return [{ code: padded(code, start), start }];
}

/** A server that no dialect recognizes. */
export const unknown: Habits = { dialect: 'clj', namespaces: probedNamespaces };

export const jank = plainDialect('clj', 'jank', 'jank');

export const basilisp = plainDialect('clj', 'basilisp', 'Basilisp');

export const joyride: Habits = {
  dialect: 'cljs',
  namespaces: probedNamespaces,
  split: atItsLine,
  nrepl: {
    recognize: ({ versions, ops }) =>
      'nbb-nrepl' in versions && !ops.includes('classpath') && !ops.includes('lookup')
        ? 'Joyride'
        : undefined,
    printFields: pprintFields,
    hidesErrorOutput: true,
  },
};

export const scittle: Habits = {
  dialect: 'cljs',
  // Like nbb, it ignores a request's namespace.
  namespaces: {
    ...clojureNamespaces,
    isGlobal: true,
    probe: { code: (namespace) => probeCode('scittle/enter.cljs', namespace), notLoaded: 'false' },
  },
  split: atItsLine,
  nrepl: { recognize: byVersion('scittle-nrepl', 'scittle'), hidesErrorOutput: true },
};
