// Says what part each of the nested forms around a place plays: function, body, binding or step.

import type { SourceText } from '../../model/text';
import { bindingKind, bindsPairs, hasMethods, hasParameters, isRoute } from './binding-forms';
import { topForm } from './blocks';
import { formsOn } from './conditionals';
import { itemsOf, operatorOf, pathTo, unqualified, withoutMetadata, type Form } from './form';

/** Libraries' own `defn`s and the like count too. */
const FUNCTION = /^(fn\*?|def(?!(once|multi|record|type|protocol|interface)?$).+)$/;

const THREADING = /^((some|cond)?->>?|doto)$/;

/** The nested forms from a top block down to one form. Methods take an index into that path. */
export class FormPath {
  constructor(
    readonly path: readonly Form[],
    private readonly text: string,
  ) {}

  /** The operator of a form, without its alias. Empty when the form is not a call. */
  operator(index: number): string {
    const form = this.path[index];
    return unqualified((form && operatorOf(form, this.text)) ?? '');
  }

  /** The index of a form among its parent's items. */
  position(index: number): number {
    return itemsOf(this.path[index - 1]!).indexOf(this.path[index]!);
  }

  isMethod(index: number): boolean {
    const inLetfn = this.operator(index - 2) === 'letfn' && this.position(index - 1) === 1;
    const held = inLetfn || (hasMethods(this.operator(index - 1)) && this.position(index) > 1);
    return held && this.path[index]!.kind === 'list';
  }

  /** A route of Compojure's, whose body runs for each request. */
  isRoute(index: number): boolean {
    const operator = this.operator(index);
    return isRoute(operator) && operator !== 'context' && itemsOf(this.path[index]!).length > 3;
  }

  isFunction(index: number): boolean {
    return (
      this.path[index]!.kind === 'fn' ||
      FUNCTION.test(this.operator(index)) ||
      this.isMethod(index) ||
      this.isRoute(index)
    );
  }

  /** The position of the parameters in a function, a method or one arity, or else -1. */
  parameters(index: number): number {
    const form = this.path[index];
    if (form?.kind !== 'list') return -1;
    const named = (at: number): boolean =>
      at >= 0 && (hasParameters(this.operator(at)) || this.isMethod(at));
    const vectors = itemsOf(form).map((item) => withoutMetadata(item).kind === 'vector');
    if (named(index)) return vectors.indexOf(true, this.operator(index) === 'defmethod' ? 3 : 1);
    return vectors[0] && named(index - 1) && this.parameters(index - 1) < 0 ? 0 : -1;
  }

  /** The position of the first form that a function or a `let` runs, or else -1. */
  body(index: number): number {
    if (bindingKind(this.operator(index))) return 2;
    if (this.isRoute(index)) return 3;
    const after = this.parameters(index) + 1;
    if (after === 0) return -1;
    const items = itemsOf(this.path[index]!);
    const hasConditions = items[after]?.kind === 'map' && items.length > after + 1;
    return hasConditions ? after + 1 : after;
  }

  /** True when the form is a step of a threading macro, which gives it one more argument. */
  isStep(index: number): boolean {
    const operator = this.operator(index - 1);
    if (index < 1 || !THREADING.test(operator)) return false;
    // A pipeline that is itself a step of `->` is given its first value.
    const isHeadless = this.isStep(index - 1) && !this.operator(index - 2).endsWith('>>');
    const step = this.position(index) - (isHeadless ? 1 : 2);
    return step >= 0 && (!operator.startsWith('cond') || step % 2 === 1);
  }

  /** The reason why the last form cannot be watched, if any. Macros are not expanded here. */
  whyNotWatchable(): string | undefined {
    const { path } = this;
    const last = path.length - 1;
    const once = path.findIndex((_, index) => /^def(once|multi)$/.test(this.operator(index)));
    if (once >= 0) return `evaluating a ${this.operator(once)} again does not redefine it`;
    if (!path.some((_, index) => index < last && this.isFunction(index)))
      return "it is not in a function's body";
    let quoted = false;
    for (let index = 1; index <= last; index++) {
      const { kind } = path[index - 1]!;
      if (kind === 'discard' || this.operator(index - 1) === 'comment') return 'it never runs';
      if (kind === 'conditional' && this.isForOthers(index - 1))
        return 'the JVM does not read this branch';
      if (/quote$/.test(kind) || this.operator(index - 1) === 'quote') quoted = kind !== 'unquote';
      if (!quoted && this.binds(index)) return 'it names locals, and is not evaluated';
    }
    if (quoted) return 'it is quoted';
    if (this.isMethod(last) || this.parameters(last) === 0) return "it is not in a function's body";
    const clause = /^(catch|finally)$/.exec(this.operator(last));
    return clause ? `a ${clause[0]} is no expression, though the forms in it are` : undefined;
  }

  /** True when the path goes on into a branch of a reader conditional that is not the JVM's. */
  private isForOthers(index: number): boolean {
    const branch = this.path[index + 2];
    if (!branch) return false;
    const read = formsOn(':clj', [this.path[index]!], this.text);
    return !read.some(({ start }) => branch.start <= start && start < branch.end);
  }

  private binds(index: number): boolean {
    if (this.parameters(index - 1) >= 0 || this.isRoute(index - 1))
      return this.position(index) < this.body(index - 1);
    const isBindings = (at: number): boolean =>
      at > 0 && bindingKind(this.operator(at - 1)) !== undefined && this.position(at) === 1;
    if (isBindings(index)) return index === this.path.length - 1;
    return (
      isBindings(index - 1) &&
      bindsPairs(this.operator(index - 2)) &&
      this.position(index) % 2 === 0
    );
  }
}

export function formPathAt(
  source: SourceText,
  offset: number,
  isLast: (form: Form) => boolean,
): FormPath {
  const top = topForm(source, offset);
  const path = top ? pathTo([top], offset) : [];
  return new FormPath(path.slice(0, path.findIndex(isLast) + 1), source.text);
}
