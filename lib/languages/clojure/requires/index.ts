// Clojure's Requires: what an `ns` form declares, what it lacks, and the edit that adds it.

import type { NameUse, Requires } from '../../../model/requires';
import { sharedEnds } from '../../../shared-ends';
import { allForms, pathTo, textOf } from '../form';
import { namespaceAt } from '../namespace';
import { formsOf, readForms } from '../reader';
import { declaredAt } from '../tooling/declared';
import { nameAt } from '../tooling/places';
import { candidatesFor, labelOf } from './candidates';
import { partsOf } from './name-parts';
import { kindOf, withRequirement } from './ns-form';
import { usualRequirements } from './usual';

function isDeclared({ name, source, offset }: NameUse): boolean {
  const { alias, refer, className } = partsOf(name) ?? {};
  const { aliases, refers, imports } = declaredAt({ source, offset });
  const form = namespaceAt(source, offset)?.declaration?.text ?? '';
  const isRequired = (namespace: string): boolean =>
    [...allForms(readForms(form))].some((one) => textOf(one, form) === namespace);
  return (
    aliases.some(([used]) => used === alias) ||
    refers.some(([local]) => local === refer) ||
    imports.some((full) => className && full.endsWith(`.${className}`)) ||
    (alias !== undefined && alias.includes('.') && isRequired(alias))
  );
}

export const requires: Requires = {
  nameAt(source, offset) {
    // In a type hint, the name that may need an import is the hint, not what it is on.
    const touched = pathTo(formsOf(source), offset).at(-1);
    const form = touched?.kind === 'token' ? touched : nameAt(source, offset);
    return form && textOf(form, source.text);
  },

  isDeclared,

  looksRequired(use) {
    const parts = partsOf(use.name);
    if (!parts || !namespaceAt(use.source, use.offset)?.declaration) return false;
    const isUsual = usualRequirements(kindOf(use.file), parts).length > 0;
    return Boolean(parts.alias ?? parts.className) || isUsual || isDeclared(use);
  },

  isPeer({ file }, other) {
    const kinds = [kindOf(file), kindOf(other)];
    return /\.(clj[cs]?|bb)$/.test(other) && (kinds[0] === kinds[1] || kinds.includes('cljc'));
  },

  candidates: candidatesFor,
  label: labelOf,

  edit(use, requirement) {
    const before = use.source.text;
    const after = withRequirement(use, requirement);
    const { head, tail } = sharedEnds(before, after);
    return { start: head, end: before.length - tail, text: after.slice(head, after.length - tail) };
  },
};
