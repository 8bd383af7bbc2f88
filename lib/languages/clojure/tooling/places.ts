// Finds the forms, names and completion prefix at an offset in Clojure source.

import type { SourceText } from '../../../model/text';
import { varForm } from '../blocks';
import {
  formsTouching,
  insideOf,
  isBracketed,
  itemsOf,
  operatorOf,
  textOf,
  unqualified,
  withoutMetadata,
  type Form,
} from '../form';
import { formsOf } from '../reader';
import { tokenKind } from '../tokens';

/** The forms that contain an offset, outermost first. An atom that ends at the offset counts. */
export function formsAround(source: SourceText, offset: number): Form[] {
  const path: Form[] = [];
  for (let forms = formsOf(source); ; forms = path.at(-1)!.children) {
    const last = formsTouching(forms, offset).find(({ start }) => start < offset);
    const form = last ?? forms.findLast(({ start }) => start < offset);
    if (!form || (!form.unclosed && form.end < offset)) return path;
    const isOutside = offset < insideOf(form) || (form.end === offset && !form.unclosed);
    if (isBracketed(form) && isOutside) return path;
    path.push(form);
  }
}

/** The index of the item at an offset, or of the item that typing there would add. */
export function indexAt(form: Form, offset: number): number {
  return itemsOf(form).filter((item) => item.end < offset && !item.unclosed).length;
}

/** A form's operator without its alias, so that `p/let` counts as `let`. */
export function headOf(form: Form, text: string): string | undefined {
  const operator = operatorOf(form, text);
  return operator && unqualified(operator);
}

export function symbolIn(form: Form | undefined, text: string): string | undefined {
  const bare = form && withoutMetadata(form);
  const token = bare?.kind === 'token' ? textOf(bare, text) : undefined;
  return token !== undefined && tokenKind(token) === 'symbol' ? token : undefined;
}

/** The symbol or keyword at an offset; on a call's bracket, its operator. */
export function nameAt(source: SourceText, offset: number): Form | undefined {
  const found = varForm(source, offset);
  const form = found?.kind === 'list' || found?.kind === 'fn' ? itemsOf(found)[0] : found;
  if (form?.kind !== 'token') return undefined;
  return /^(symbol|keyword)$/.test(tokenKind(textOf(form, source.text))) ? form : undefined;
}

/** The start of a name that ends at an offset. Undefined in a string, a comment or a number. */
export function prefixAt(source: SourceText, offset: number): string | undefined {
  const path = formsAround(source, offset);
  const form = path.at(-1);
  if (form?.kind === 'token' && offset <= form.end) {
    const prefix = source.text.slice(form.start, offset);
    return tokenKind(prefix) === 'number' ? undefined : prefix;
  }
  if (form && form.children.length === 0 && !isBracketed(form) && !form.unclosed) return undefined;
  if (form?.kind === 'string' || form?.kind === 'regex') return undefined;
  const before = (form?.children ?? formsOf(source)).findLast(({ end }) => end <= offset);
  const gap = source.text.slice(before?.end ?? form?.start ?? 0, offset);
  return gap.slice(gap.lastIndexOf('\n') + 1).includes(';') ? undefined : '';
}

/** The items of a form, with the branches of its reader conditionals in their place. */
export function itemsOnAnyPlatform(forms: readonly Form[], text: string): Form[] {
  return forms.flatMap((form) => {
    if (form.kind === 'discard' || form.kind === 'stray') return [];
    const list = form.kind === 'conditional' ? form.children.at(-1) : undefined;
    if (!list) return [form];
    const branches = itemsOf(list).filter((_, index) => index % 2 === 1);
    return text.startsWith('#?@', form.start) ? branches.flatMap(itemsOf) : branches;
  });
}
