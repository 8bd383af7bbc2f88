// Chooses among several connections for a file.

import path from 'node:path';
import type { Dialect } from '../../model/session';
import type { Settings } from '../../model/settings';
import { isWithin, rootOf } from '../../paths';
import type { Connection, ConnectionOptions } from './connection';

type Mode = Settings['eval-mode'];

/** The files that a connection without patterns of its own is fit for. */
const DEFAULT_PATTERNS: Readonly<Record<Dialect, readonly string[]>> = {
  clj: ['*.clj', '*.cljc'],
  cljs: ['*.cljs', '*.cljc'],
  bb: ['*.bb', '*.clj', '*.cljc'],
  ruby: ['*.rb'],
  js: ['init.js'],
};

export function patternsOf({ options, session }: Connection): readonly string[] {
  return options.patterns?.length ? options.patterns : DEFAULT_PATTERNS[session.info.dialect];
}

/** The folders of the projects that a connection serves. With none, it serves any. */
export function rootsOf({ options: { root }, otherRoots = [] }: Connection): readonly string[] {
  return root === undefined ? [] : [root, ...otherRoots];
}

/** A pattern without a slash matches a file's name at any depth below the root. */
export function patternMatcher({
  root,
  patterns,
}: ConnectionOptions): ((file: string) => boolean) | undefined {
  if (!patterns?.length) return undefined;
  const picomatch = require('picomatch') as typeof import('picomatch');
  const globs = patterns.map((pattern) => (pattern.includes('/') ? pattern : `**/${pattern}`));
  const isMatch = picomatch(globs, { dot: true });
  return (file) => {
    if (root && !isWithin(root, file)) return false;
    return isMatch(path.relative(root ?? path.parse(file).root, file).replaceAll(path.sep, '/'));
  };
}

/** The dialect that a Clojure file asks for, and whether the others would do as well. */
function wantedBy(file: string, mode: Mode): { dialect: Dialect; portable: boolean } {
  if (mode === 'clj' || mode === 'cljs') return { dialect: mode, portable: false };
  if (/(\.bb|(^|[/\\])bb\.edn)$/.test(file)) return { dialect: 'bb', portable: false };
  if (/\.cljs$/.test(file)) return { dialect: 'cljs', portable: false };
  const portable = /\.clj[cx]$/.test(file);
  return { dialect: portable && mode === 'prefer-cljs' ? 'cljs' : 'clj', portable };
}

function byRank(a: readonly number[], b: readonly number[]): number {
  return a.map((score, index) => score - b[index]!).find(Boolean) ?? 0;
}

/**
 * Chooses among connections that speak a file's language. Each rule breaks the ties of those
 * before it, so any of them will do when there is no better:
 *
 * 1. its patterns match the file; one whose patterns do not comes last
 * 2. it can run the file's type
 * 3. its root holds the file
 * 4. it is on the side, Clojure or ClojureScript, that `eval-mode` prefers
 * 5. its root is the nearest
 * 6. it has the very dialect: the JVM for .clj, babashka for .bb
 * 7. it is the latest
 */
export function route(
  connections: readonly Connection[],
  file: string | undefined,
  mode: Mode,
): Connection | undefined {
  const wanted = wantedBy(file ?? '', mode);
  const rankOf = (connection: Connection): number[] => {
    const { session, matches } = connection;
    const roots = rootsOf(connection);
    const { dialect } = session.info;
    const onSide = (dialect === 'cljs') === (wanted.dialect === 'cljs');
    const root = rootOf(file, roots);
    return [
      matches ? (file !== undefined && matches(file) ? 1 : -1) : 0,
      Number(onSide || wanted.portable),
      Number(root !== undefined || roots.length === 0),
      Number(onSide),
      root?.length ?? 0,
      Number(dialect === wanted.dialect),
    ];
  };
  return connections
    .map((connection) => ({ connection, rank: rankOf(connection) }))
    .sort((a, b) => byRank(a.rank, b.rank))
    .at(-1)?.connection;
}

/** True when Clojure and ClojureScript are both connected, so that `eval-mode` decides. */
export function dependsOnEvalMode(connections: readonly Connection[]): boolean {
  const dialects = connections.map(({ session }) => session.info.dialect);
  return dialects.includes('cljs') && (dialects.includes('clj') || dialects.includes('bb'));
}
