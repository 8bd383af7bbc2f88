// Reads reader conditionals as one platform would.

import { itemsOf, textOf, type Form } from './form';
import { readForms } from './reader';

/** The features and branches of a reader conditional. Empty for any other form. */
export function branchesOf(form: Form, text: string): { feature: string; branch: Form }[] {
  const items = form.kind === 'conditional' ? form.children.slice(-1).flatMap(itemsOf) : [];
  return items.flatMap((branch, index) =>
    index % 2 === 1 ? [{ feature: textOf(items[index - 1]!, text), branch }] : [],
  );
}

/** The forms that the platform with a feature, such as `:clj`, reads. */
export function formsOn(wanted: string, forms: readonly Form[], text: string): Form[] {
  return forms.flatMap((form) => {
    if (form.kind !== 'conditional') return [form];
    const { branch } =
      branchesOf(form, text).find(({ feature }) => [wanted, ':default'].includes(feature)) ?? {};
    if (!branch) return [];
    return text.startsWith('#?@', form.start) ? itemsOf(branch) : [branch];
  });
}

export function maySkip(form: string, dialect: string): boolean {
  return formsOn(`:${dialect}`, readForms(form), form).length === 0;
}
