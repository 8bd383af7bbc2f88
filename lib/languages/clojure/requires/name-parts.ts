// Splits a name into the parts that a require or an import could supply.

export interface NameParts {
  /** What stands before the slash, which may be a whole namespace. */
  readonly alias?: string;
  /** The name of the var. A keyword has none. */
  readonly local?: string;
  /** Set for a name without a slash. */
  readonly refer?: string;
  /** The simple name of the class, if it could be one. */
  readonly className?: string;
}

/** Undefined for what needs no require, such as a plain keyword, a method or a JavaScript global. */
export function partsOf(name: string): NameParts | undefined {
  const [, colons, qualifier, local = ''] = /^(:*)(?:([^/]+)\/)?(.*)$/.exec(name)!;
  if (colons) return colons === '::' && qualifier ? { alias: qualifier } : undefined;
  if (qualifier === 'js' || name.startsWith('.')) return undefined;
  const owner = qualifier ?? local.replace(/\.$/, '');
  if (/\.[A-Z][^.]*$/.test(owner)) return undefined;
  const className = /^[A-Z][\w$]*$/.test(owner) ? owner : undefined;
  return qualifier
    ? { alias: qualifier, local: local || undefined, className }
    : { refer: owner, local: owner, className };
}
