// Decides where in Clojure source a watch point can go.

import { UserError } from '../../model/errors';
import type { SourceText } from '../../model/text';
import type { Watching } from '../../model/watching';
import { bindingKind, bindsPairs, hasMethods, hasParameters } from './binding-forms';
import { blockForm, topForm } from './blocks';
import {
  formAt,
  isBracketed,
  isPrefixed,
  itemsOf,
  operatorOf,
  pathTo,
  targetOf,
  textOf,
  unqualified,
  withoutMetadata,
  type Form,
} from './form';
import { readForms } from './reader';

/** Libraries' own `defn`s and the like count too. */
const FUNCTION = /^(fn\*?|def(?!(once|multi|record|type|protocol|interface)?$).+)$/;

/** The nested forms from a top block down to one form. Methods take an index into that path. */
class FormPath {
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

  isFunction(index: number): boolean {
    return (
      this.path[index]!.kind === 'fn' || FUNCTION.test(this.operator(index)) || this.isMethod(index)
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
    const after = this.parameters(index) + 1;
    if (after === 0) return -1;
    const items = itemsOf(this.path[index]!);
    const hasConditions = items[after]?.kind === 'map' && items.length > after + 1;
    return hasConditions ? after + 1 : after;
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
      if (/quote$/.test(kind) || this.operator(index - 1) === 'quote') quoted = kind !== 'unquote';
      if (!quoted && this.binds(index)) return 'it names locals, and is not evaluated';
    }
    if (quoted) return 'it is quoted';
    if (this.isMethod(last) || this.parameters(last) === 0) return "it is not in a function's body";
    const clause = /^(catch|finally)$/.exec(this.operator(last));
    return clause ? `a ${clause[0]} is no expression, though the forms in it are` : undefined;
  }

  private binds(index: number): boolean {
    if (this.parameters(index - 1) >= 0) return this.position(index) < this.body(index - 1);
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

function formPathAt(source: SourceText, offset: number, isLast: (form: Form) => boolean): FormPath {
  const top = topForm(source, offset);
  const path = top ? pathTo([top], offset) : [];
  return new FormPath(path.slice(0, path.findIndex(isLast) + 1), source.text);
}

/**
 * Chooses the form to watch, which is normally the block. For a function it is a form of the body,
 * so that the parameters are in scope. For a `let` it is the atom at the cursor, if there is one,
 * so that the locals are in scope.
 */
function watchTargetIn(block: FormPath, source: SourceText, offset: number): FormPath {
  const last = block.path.length - 1;
  const form = targetOf(block.path[last]!);
  const within = formPathAt(source, form.start, (other) => other === form);
  const index = within.path.length - 1;
  const first = within.body(index);
  const body = first < 0 ? [] : itemsOf(form).slice(first);
  const atCursor = formAt(body, offset);
  const atom = atCursor && !isBracketed(targetOf(atCursor)) ? atCursor : undefined;
  const inner = atom ?? (within.parameters(index) >= 0 ? body[0] : undefined);
  if (!inner && hasParameters(within.operator(index)) && first < 0)
    throw new UserError('Put the cursor in the arity that you want to watch.');
  return inner ? new FormPath([...within.path, inner], source.text) : block;
}

export const watching: Watching = {
  siteAt(source, offset) {
    const block = blockForm(source, offset);
    const around = block && formPathAt(source, block.start, (form) => form === block);
    if (!around?.path.length) throw new UserError('There is no form at the cursor to watch.');
    const formPath = watchTargetIn(around, source, offset);
    const reason = formPath.whyNotWatchable();
    if (reason) throw new UserError(`This cannot be watched: ${reason}.`);
    return formPath.path.at(-1)!;
  },

  siteFrom(source, start) {
    const formPath = formPathAt(source, start, (form) => form.start === start);
    const site = formPath.path.at(-1);
    return site && !site.unclosed && !formPath.whyNotWatchable() ? site : undefined;
  },

  onlyDefines: (code) =>
    readForms(code).every((form) => /^(defn-?|defmacro)$/.test(operatorOf(form, code) ?? '')),

  routineAt(source, offset) {
    const top = topForm(source, offset);
    const formPath = new FormPath(top ? pathTo([top], offset) : [], source.text);
    const index = formPath.path.findIndex((_, at) => formPath.isFunction(at));
    const form = formPath.path[index];
    if (!form) return undefined;
    const definition = formPath.path.find(
      (_, at) => at <= index && /^def/.test(formPath.operator(at)),
    );
    const named = formPath.isMethod(index)
      ? itemsOf(form)[0]
      : definition && itemsOf(definition)[1];
    const symbol = named && isPrefixed(named) ? targetOf(named) : named;
    return { start: form.start, end: form.end, name: symbol ? textOf(symbol, source.text) : 'fn' };
  },
};
