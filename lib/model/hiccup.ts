// The type of hiccup, the data format in which features describe views.

/**
 * A view as data: `['div.class#id', {attributes}, ...children]`. Strings are always text.
 *
 * Besides HTML and SVG tags, features use these, which each Editor shows in its own way:
 *
 * - `['sodalite/value', {value}]`: an explorable Value
 * - `['sodalite/failure', {failure}]`: a Failure
 * - `['sodalite/link', {source}, ...children]`: opens a SourceRef
 * - `['sodalite/code', text]`: source code, coloured
 * - `['sodalite/output', text]`: printed text, with ANSI colours and linked traces
 * - `['sodalite/markdown', text]` and `['sodalite/html', text]`: sanitised markup
 */
export type Hiccup =
  | string
  | number
  | boolean
  | null
  | undefined
  | Node
  | PromiseLike<unknown>
  | readonly (Hiccup | Attributes)[];

export interface Attributes {
  readonly [name: string]: unknown;
}
