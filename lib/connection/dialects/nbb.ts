// The habits of nbb, which is also the built-in REPL.

import { escapeNonAscii } from '../../languages/clojure/ascii';
import { readForms } from '../../languages/clojure/reader';
import { sciFailure } from '../../languages/clojure/sci-failure';
import { UserError } from '../../model/errors';
import { SourceText } from '../../model/text';
import { textIn } from '../nrepl/message';
import { printedFailureIn } from '../nrepl/printed-replies';
import type { Habits } from '../session/habits';
import { clojureNamespaces, pprintFields } from './clojure';
import { padded } from './pieces';
import { probeCode } from './templates';

/**
 * nbb breaks on non-ASCII text in a request that takes more than one read. A short request fits
 * in one packet on any network, and one of the larger size in one read on loopback.
 */
const ONE_PACKET = 900;
const ONE_READ = 32_000;

function arrivesIntact(code: string, size: number): boolean {
  const bytes = Buffer.byteLength(code);
  return bytes <= size || bytes === code.length;
}

function splitSafely(code: string): string[] {
  if (arrivesIntact(code, ONE_PACKET)) return [code];
  const escaped = escapeNonAscii(code);
  if (arrivesIntact(escaped, ONE_PACKET)) return [escaped];
  const source = new SourceText(escaped);
  const pieces = readForms(escaped)
    .map((form) => source.blockOf(form))
    .map(({ text, range }) => padded(text, range[0]));
  if (pieces.every((piece) => arrivesIntact(piece, ONE_READ))) return pieces;
  throw new UserError(
    'nbb cannot take a form this large that has non-ASCII symbols or keywords. Use (load-file …) on the saved file.',
  );
}

/** With our helper, which evaluates in any namespace and takes any text. */
export const nbbWithHelper: Habits = {
  dialect: 'cljs',
  // nbb loads what a namespace requires only for a form with this very name.
  namespaces: { ...clojureNamespaces, creationCode: (namespace) => `(ns ${namespace})` },
};

/** Without it, as in a release of nbb that cannot load it. */
export const nbb: Habits = {
  dialect: 'cljs',
  namespaces: {
    ...clojureNamespaces,
    isGlobal: true,
    probe: { code: (namespace) => probeCode('nbb/enter.cljs', namespace), notLoaded: 'false' },
  },
  split: ({ code, start = [0, 0] }) =>
    splitSafely(padded(code, start)).map((piece) => ({ code: piece })),
  nrepl: {
    recognize: ({ versions, ops }) =>
      'nbb-nrepl' in versions && ops.includes('classpath') ? 'nbb' : undefined,
    printFields: pprintFields,
    hidesErrorOutput: true,
    readFailure(message, errorOutput) {
      const printed = textIn(message, 'ex');
      return printed === undefined
        ? printedFailureIn(message, errorOutput)
        : sciFailure(printed, errorOutput.trim());
    },
  },
};
