// Makes code that can be evaluated from a part of a function: a pipeline or a body, cut short.

import { UserError } from '../../model/errors';
import type { Block, SourceText, Span } from '../../model/text';
import type { Pipeline } from '../../model/watching';
import { hasMethods } from './binding-forms';
import { missingClosers, topForm, upToCursor } from './blocks';
import { isBracketed, itemsOf, pathTo, textOf, type Form } from './form';
import { FormPath, formPathAt } from './form-path';

function closed(source: SourceText, span: Span, opening = ''): Block {
  const { text, range } = source.blockOf(span);
  return { text: opening + text + missingClosers(opening + text), range };
}

export function pipelineTo(source: SourceText, { start, end }: Span): Pipeline | undefined {
  const around = formPathAt(source, start, (form) => form.start === start && form.end === end);
  const last = around.path.length - 1;
  if (!around.isStep(last)) return undefined;
  let first = last - 1;
  while (around.isStep(first)) first--;
  return {
    whole: closed(source, { start: around.path[first]!.start, end }),
    from(offset, local) {
      const holder = around.path.findIndex(
        (form, at) => at >= first && at < last && itemsOf(form).some((one) => one.start === offset),
      );
      if (holder < 0 || offset > start) return undefined;
      const operator = textOf(itemsOf(around.path[holder]!)[0]!, source.text);
      // The step was reached, so its condition held.
      const condition = around.operator(holder).startsWith('cond') ? 'true ' : '';
      return closed(source, { start: offset, end }, `(${operator} ${local} ${condition}`);
    },
  };
}

/** The forms that run when a function is called, a `let` is entered or a `def` is evaluated. */
function bodyOf(around: FormPath, index: number): Form[] {
  const form = around.path[index]!;
  if (form.kind === 'fn') return [];
  if (/^def(once)?$/.test(around.operator(index))) return itemsOf(form).slice(2).slice(-1);
  const first = around.body(index);
  if (first >= 0) return itemsOf(form).slice(first);
  // A macro such as `deftest` or `defroutes`, whose syntax is not known.
  const isOpaque = around.isFunction(index) && !hasArities(form);
  return isOpaque ? itemsOf(form).slice(2) : [];
}

function hasArities(form: Form): boolean {
  return itemsOf(form).some((item) => item.kind === 'list' && itemsOf(item)[0]?.kind === 'vector');
}

export function bodyUpTo(source: SourceText, offset: number, site?: number): Block | undefined {
  const top = topForm(source, offset);
  if (!top) return undefined;
  const at = Math.min(offset, top.end - 1);
  const around = new FormPath(pathTo([top], at), source.text);
  const defines = (operator: string): boolean =>
    /^def(?!ault|er)/.test(operator) || (hasMethods(operator) && operator.startsWith('extend'));
  const definition = around.path.findIndex((_, index) => defines(around.operator(index)));
  if (definition < 0) return undefined;

  const bodies = around.path
    .map((_, index) => (index < definition ? [] : bodyOf(around, index)))
    .filter(([first]) => first && first.start <= at);
  const holdsSite = (body: Form[]): boolean =>
    site !== undefined && body[0]!.start <= site && site < body.at(-1)!.end;
  // Bindings that the watch point has caught must not be worked out a second time.
  const body = bodies.findLast(holdsSite) ?? bodies[0];
  const form = body?.findLast(({ start }) => start < at) ?? body?.[0];
  if (!form) throw new UserError("Put the cursor in the function's body.");

  // A call that would be cut down to its operator, or to nothing, is taken whole.
  const call = around.path.findLast((one) => isBracketed(one) && one.start < at && at < one.end);
  const isBare = call?.kind === 'list' && at <= (itemsOf(call)[1]?.start ?? call.end);
  const cut = isBare ? call.end : source.offsetAt(upToCursor(source, at)!.range[1]);
  return closed(source, {
    start: form.start,
    end: cut > form.start ? Math.min(cut, form.end) : form.end,
  });
}
