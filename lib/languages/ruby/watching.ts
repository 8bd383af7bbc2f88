// Decides where in Ruby source a watch point can go, and locates traced methods.

import { UserError } from '../../model/errors';
import type { SourceText } from '../../model/text';
import type { Watching } from '../../model/watching';
import { isStatement } from './blocks';
import { labelOf } from './nesting';
import { pathTo, readTree, treeOf, type RubyNode } from './tree';

function isMethod({ type }: RubyNode): boolean {
  return type === 'Def';
}

const allMethods = new WeakMap<RubyNode, RubyNode[]>();

function methodsIn(source: SourceText): RubyNode[] {
  const root = treeOf(source);
  if (!root) return [];
  if (!allMethods.has(root)) allMethods.set(root, [...root.descendants()].filter(isMethod));
  return allMethods.get(root)!;
}

/** The statements around an offset, within their method. Outermost first. */
function statementsAt(source: SourceText, offset: number): RubyNode[] {
  const path = pathTo(treeOf(source), offset);
  const method = path.findLastIndex(isMethod);
  return method < 0 ? [] : path.slice(method + 1).filter(isStatement);
}

export const watching: Watching = {
  siteAt(source, offset) {
    const site = statementsAt(source, offset).at(-1);
    if (site) return site;
    throw new UserError('This cannot be watched. Put the cursor on a statement in a method.');
  },

  siteFrom: (source, start) => statementsAt(source, start).find((node) => node.start === start),

  onlyDefines(code) {
    // A method in a block, such as that of `Struct.new`, comes with the call that takes the block.
    const isInBlock = ({ parent }: RubyNode): boolean =>
      parent !== undefined && (parent.type === 'Block' || isInBlock(parent));
    return ![...(readTree(code)?.descendants() ?? [])].filter(isMethod).some(isInBlock);
  },

  routineAt(source, offset) {
    const method = pathTo(treeOf(source), offset).findLast(isMethod);
    return method && { start: method.start, end: method.reach, name: labelOf(method) };
  },

  findMethod(source, { label, name, line }) {
    const methods = methodsIn(source).filter((node) => name === undefined || node.name === name);
    const isOnLine = ({ start, end }: RubyNode): boolean =>
      source.pointAt(start)[0] < line && line - 1 <= source.pointAt(end)[0];
    const labelled = methods.filter((method) => labelOf(method) === label);
    // After `module_function`, or in `Struct.new`, the source does not show a method's owner.
    const found = labelled.find(isOnLine) ?? labelled.at(-1) ?? methods.find(isOnLine);
    return found?.part('nameLoc');
  },
};
