// Decides where in Clojure source a watch point can go.

import { UserError } from '../../model/errors';
import type { SourceText } from '../../model/text';
import type { Watching } from '../../model/watching';
import { hasParameters } from './binding-forms';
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
} from './form';
import { FormPath, formPathAt } from './form-path';
import { bodyUpTo, pipelineTo } from './partial-forms';
import { formsOf, readForms } from './reader';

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
  const inner =
    atom ?? (within.parameters(index) >= 0 || within.isRoute(index) ? body[0] : undefined);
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

  pipelineTo,
  bodyUpTo,

  assertionsAround(code, site) {
    const around = new FormPath(pathTo(readForms(code), site.start), code);
    return around.path.filter(
      ({ start }, at) =>
        start < site.start && /^(assert|is)$/.test(around.operator(at)) && !around.isStep(at),
    );
  },

  hasUncheckedMath(source, offset) {
    const settings = formsOf(source)
      .filter((form) => form.end <= offset && operatorOf(form, source.text) === 'set!')
      .map((form) => itemsOf(form).map((item) => textOf(item, source.text)));
    const value = settings.findLast(([, name]) => name?.endsWith('*unchecked-math*'))?.[2];
    return value === 'true' || value === ':warn-on-boxed';
  },

  routineAt(source, offset) {
    const top = topForm(source, offset);
    const formPath = new FormPath(top ? pathTo([top], offset) : [], source.text);
    const route = formPath.path.find((_, at) => formPath.isRoute(at));
    if (route) {
      const name = itemsOf(route)
        .slice(0, 2)
        .map((item) => textOf(item, source.text));
      return { start: route.start, end: route.end, name: name.join(' ') };
    }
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
