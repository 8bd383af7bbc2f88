// How much of a value is described or printed at once. The numbers are in runtime/page-limits.json,
// which the Ruby server reads too, and which is sent to the JVM with the helper.

import table from '../runtime/page-limits.json';

export interface PageLimits {
  /** Items of each collection. */
  readonly items: number;
  /** Characters of each string. */
  readonly string: number;
  readonly depth: number;
  /** Nodes of the whole page. */
  readonly nodes: number;
  /** Characters of the whole page. */
  readonly characters: number;
  /** Time for realizing lazy sequences. */
  readonly millis: number;
  /** The quota of an nREPL server that prints values itself. */
  readonly printedBytes: number;
  /** Characters that a shadow-cljs runtime prints. */
  readonly relayCharacters: number;
  /** Replaces `nodes` for JavaScript values, which are described on the editor's own thread. */
  readonly editorNodes: number;
  /** Replaces `depth` for those values, and for printers that have no limit on total size. */
  readonly shallowDepth: number;
}

/** `first` suits a view. `whole` is for scripts. */
export const PAGE_LIMITS: Readonly<Record<'first' | 'whole', PageLimits>> = table;
