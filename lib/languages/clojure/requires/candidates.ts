// Chooses what to require for a name: by the project's habits, then the usual ones, then by name.

import { UserError } from '../../../model/errors';
import type { NameUse, ProjectFile, Requirement, RequireTools } from '../../../model/requires';
import { SourceText } from '../../../model/text';
import { namespaceAt } from '../namespace';
import { declaredAt } from '../tooling/declared';
import { definitionsIn } from '../tooling/definitions';
import { protocolMethodsIn } from '../tooling/inner-definitions';
import { headOf } from '../tooling/places';
import { partsOf, type NameParts } from './name-parts';
import { kindOf, libSpec } from './ns-form';
import { usualRequirements } from './usual';

export function labelOf(requirement: Requirement): string {
  return requirement.className ?? libSpec(requirement);
}

/** Each one once, the most frequent first. */
function byFrequency(requirements: readonly Requirement[]): Requirement[] {
  const counted = new Map<string, { one: Requirement; count: number }>();
  for (const one of requirements)
    counted.set(labelOf(one), { one, count: (counted.get(labelOf(one))?.count ?? 0) + 1 });
  return [...counted.values()].sort((a, b) => b.count - a.count).map(({ one }) => one);
}

/** How another file's `ns` form supplies the name. */
function habitsIn(source: SourceText, { alias, refer, className }: NameParts): Requirement[] {
  const { aliases, refers, imports } = declaredAt({ source, offset: 0 });
  return [
    ...aliases.filter(([used]) => used === alias).map(([, namespace]) => ({ namespace, alias })),
    ...refers
      .filter(([local, , original]) => local === refer && original === refer)
      .map(([, namespace]) => ({ namespace, refer })),
    ...imports
      .filter((full) => className && full.endsWith(`.${className}`))
      .map((full) => ({ className: full })),
  ];
}

/** How a file could supply the name itself: by its namespace's name, or by defining it. */
function offersOf(source: SourceText, parts: NameParts, hasClasses: boolean): Requirement[] {
  const { alias, refer, className } = parts;
  const namespace = namespaceAt(source, 0)?.name;
  if (!namespace) return [];
  if ([namespace, namespace.replace(/\.core$/, '')].some((one) => one.endsWith(`.${alias}`)))
    return [{ namespace, alias }];
  const found = definitionsIn(source).find(({ name }) => name === (className ?? refer));
  if (found && hasClasses && /^def(record|type)$/.test(headOf(found.form, source.text) ?? ''))
    return [{ namespace, className: `${namespace.replaceAll('-', '_')}.${found.name}` }];
  const isPublic = found
    ? !found.isPrivate
    : protocolMethodsIn(source).some(({ name }) => name === refer);
  return refer && isPublic ? [{ namespace, refer }] : [];
}

/** Groups of guesses, the best first. */
async function guessesFor(
  { file }: NameUse,
  parts: NameParts,
  files: AsyncIterable<ProjectFile>,
): Promise<Requirement[][]> {
  const { alias, refer } = parts;
  const habits: Requirement[] = [];
  const offers: Requirement[] = [];
  for await (const { text } of files) {
    if (!text.includes(alias ?? refer!)) continue;
    const source = new SourceText(text);
    habits.push(...habitsIn(source, parts));
    offers.push(...offersOf(source, parts, kindOf(file) !== 'cljs'));
  }
  // Importing a record works only once its namespace is loaded.
  const withOwners = habits.map((one) => offers.find((o) => labelOf(o) === labelOf(one)) ?? one);
  const whole = alias?.includes('.') ? [{ namespace: alias }] : [];
  return [withOwners, usualRequirements(kindOf(file), parts), offers, whole].map(byFrequency);
}

function isBuiltIn({ namespace, refer, className }: Requirement): boolean {
  return (namespace === 'clojure.core' && !!refer) || /^java\.lang\.[^.]+$/.test(className ?? '');
}

export async function candidatesFor(
  use: NameUse,
  files: AsyncIterable<ProjectFile>,
  tools: RequireTools | undefined,
): Promise<Requirement[]> {
  const { name, source, offset } = use;
  const parts = partsOf(name);
  if (!parts) throw new UserError(`${name} needs no require or import.`);
  const own = namespaceAt(source, offset)?.name;
  const isOther = ({ namespace }: Requirement): boolean => !own || namespace !== own;
  const groups = (await guessesFor(use, parts, files)).map((group) => group.filter(isOther));
  const guesses = groups.flat();

  // The var may be misspelt, or not typed yet, so its alias alone is tried next.
  for (const asked of parts.alias && parts.local ? [name, `${parts.alias}/`] : [name]) {
    const { possible, others } = (await tools?.providers?.(asked, guesses)) ?? {
      possible: guesses,
      others: [],
    };
    if (others.some(isBuiltIn)) throw new UserError(`${name} needs no require or import.`);
    const labels = new Set(possible.map(labelOf));
    const best = [
      ...groups.map((group) => group.filter((one) => labels.has(labelOf(one)))),
      others.filter(isOther),
    ].find((group) => group.length > 0);
    if (best) return best;
  }
  const absent = guesses.map(({ namespace, className }) => className ?? namespace).join(' or ');
  throw new UserError(
    absent
      ? `${name} may be from ${absent}, which the REPL cannot find. Add Library loads a dependency.`
      : `Nothing is known that would supply ${name}.`,
  );
}
