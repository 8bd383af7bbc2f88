// The Clojure forms that bind names, for locals, watch points, snippets and code layout.
// Operators are matched without their alias, so that `p/let` counts as `let`.

import { unqualified } from './form';

/**
 * What the vector after an operator holds:
 *
 * - `values`: pairs of a local and the value that it has throughout the body
 * - `locals`: pairs whose local may hold something else, such as an item of the value
 * - `vars`: pairs of an existing var and its temporary value, which make no local
 * - `functions`: local function definitions, not pairs
 */
export type BindingKind = 'values' | 'locals' | 'vars' | 'functions';

const OPERATORS: readonly (readonly [BindingKind, RegExp])[] = [
  ['values', /^(let\*?|let-routes|(when|if)-(let|some)|with-open)$/],
  ['locals', /^(loop\*?|go-loop|for|doseq|dotimes|when-first|with-local-vars)$/],
  ['vars', /^(binding|with-redefs)$/],
  ['functions', /^letfn$/],
];

const HAS_PARAMETERS = /^(fn\*?|defn-?|defmacro|definline|defmethod)$/;
const HAS_METHODS = /^(reify|proxy|deftype|defrecord|extend-type|extend-protocol|specify!?)$/;

/** Undefined for an operator that takes no binding vector. */
export function bindingKind(operator: string): BindingKind | undefined {
  const name = unqualified(operator);
  return OPERATORS.find(([, pattern]) => pattern.test(name))?.[0];
}

/** True when the operator's binding vector holds pairs of a name and a value. */
export function bindsPairs(operator: string): boolean {
  const kind = bindingKind(operator);
  return kind !== undefined && kind !== 'functions';
}

/** True when the operator makes a function from a parameter vector, or from several arities. */
export function hasParameters(operator: string): boolean {
  return HAS_PARAMETERS.test(unqualified(operator));
}

/** True when the lists in the operator's form are method definitions. */
export function hasMethods(operator: string): boolean {
  return HAS_METHODS.test(unqualified(operator));
}

/** True for Compojure's routes, whose second argument destructures the request. */
export function isRoute(operator: string): boolean {
  return /^(GET|POST|PUT|DELETE|HEAD|OPTIONS|PATCH|ANY|context)$/.test(unqualified(operator));
}

/** True for core.match's forms, which hold pairs of a pattern and the code for it. */
export function hasPatterns(operator: string): boolean {
  return /^match[mv]?$/.test(unqualified(operator));
}
