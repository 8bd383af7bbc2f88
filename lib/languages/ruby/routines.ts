// Finds the Ruby methods and blocks that have watch points, and matches them with the running ones.

import type { SourceText, Span } from '../../model/text';
import type { CalledMethod, Routine } from '../../model/watching';
import { labelOf } from './nesting';
import { pathTo, treeOf, type RubyNode } from './tree';

export function isMethod({ type }: RubyNode): boolean {
  return type === 'Def';
}

/** A method, a block or a lambda, each of which has locals of its own. */
export function isScope({ type }: RubyNode): boolean {
  return type === 'Def' || type === 'Block' || type === 'Lambda';
}

export function scopeAround({ parent }: RubyNode): RubyNode | undefined {
  let node = parent;
  while (node && !isScope(node)) node = node.parent;
  return node;
}

/** What stands before a block on its line, such as `get '/users'`. */
export function headOf({ text }: SourceText, block: RubyNode): string {
  return text.slice(text.lastIndexOf('\n', block.start - 1) + 1, block.start).trim();
}

/** The innermost method around a span. Outside any method, the innermost block. */
export function routineNodeAt(source: SourceText, { start, end }: Span): RubyNode | undefined {
  const scopes = pathTo(treeOf(source), start).filter((node) => isScope(node) && end <= node.reach);
  return scopes.findLast(isMethod) ?? scopes.at(-1);
}

export function routineOf(source: SourceText, node: RubyNode): Routine {
  const span = { start: node.start, end: node.reach };
  if (isMethod(node)) return { ...span, name: labelOf(node) };
  const outer = scopeAround(node);
  const name = headOf(source, node).replace(/\s*[,=]$/, '') || 'block';
  return { ...span, name, outer: outer && routineOf(source, outer) };
}

/** Makes a search of a source's tree that runs once for each tree. */
function search(
  wanted: (node: RubyNode) => boolean,
  enters?: (node: RubyNode) => boolean,
): (source: SourceText) => RubyNode[] {
  const found = new WeakMap<RubyNode, RubyNode[]>();
  return (source) => {
    const root = treeOf(source);
    if (!root) return [];
    if (!found.has(root)) found.set(root, [...root.descendants(enters)].filter(wanted));
    return found.get(root)!;
  };
}

const methodsIn = search(isMethod, (node) => node.text.includes('def', isMethod(node) ? 1 : 0));
const blocksIn = search((node) => isScope(node) && !isMethod(node));

/** Code that was evaluated with captures has more closing parentheses than its source. */
function comparable(text: string): string {
  return text.replace(/[)\r]/g, '');
}

/** Lines may have moved since the block was loaded, so its head and its text count for more. */
function findBlock(source: SourceText, { line, block }: CalledMethod): Span | undefined {
  if (block?.head === undefined) return undefined;
  const [head, sample] = [comparable(block.head), comparable(block.sample ?? '')];
  const distance = ({ start }: RubyNode): number => Math.abs(source.pointAt(start)[0] + 1 - line);
  const hasText = (node: RubyNode): boolean => comparable(node.text).includes(sample);
  const candidates = blocksIn(source).filter((node) => {
    const own = comparable(headOf(source, node));
    // Evaluation puts the headers of classes before a line, or takes only the end of one.
    return own === head || head.endsWith(`; ${own}`) || (own.endsWith(head) && hasText(node));
  });
  const same = candidates.filter(hasText);
  // Of several with one head, all edited, only one that has not moved can be told.
  const edited = candidates.filter((node) => candidates.length === 1 || distance(node) === 0);
  const [found] = (same.length > 0 ? same : edited).sort((a, b) => distance(a) - distance(b));
  if (!found || routineNodeAt(source, found) !== found) return undefined;
  return found.part('operatorLoc') ?? found.part('openingLoc');
}

function hidesOwner({ parent }: RubyNode): boolean {
  const isModuleFunction = parent?.children.some(({ name }) => name === 'module_function');
  return parent?.parent?.type === 'Block' || isModuleFunction === true;
}

export function findMethod(source: SourceText, called: CalledMethod): Span | undefined {
  if (called.block) return findBlock(source, called);
  const { label, name, line } = called;
  const methods = methodsIn(source).filter((node) => name === undefined || node.name === name);
  const isOnLine = ({ start, end }: RubyNode): boolean =>
    source.pointAt(start)[0] < line && line - 1 <= source.pointAt(end)[0];
  const labelled = methods.filter((method) => labelOf(method) === label);
  // After `module_function`, or in a block, the source does not show a method's owner.
  const moved =
    name !== undefined && methods.length === 1 && hidesOwner(methods[0]!) ? methods[0] : undefined;
  const found = labelled.find(isOnLine) ?? labelled.at(-1) ?? methods.find(isOnLine) ?? moved;
  return found?.part('nameLoc');
}
