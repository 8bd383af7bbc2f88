// Decides where in Ruby source a watch point can go.

import { UserError } from '../../model/errors';
import type { SourceText } from '../../model/text';
import type { Watching } from '../../model/watching';
import { isStatement, NAMED_VISIBILITY } from './blocks';
import { isBody } from './nesting';
import {
  findMethod,
  headOf,
  isMethod,
  isScope,
  routineNodeAt,
  routineOf,
  scopeAround,
} from './routines';
import { pathTo, readTree, treeOf, type RubyNode } from './tree';

/** The statements around an offset, within their method or outermost block. Outermost first. */
function statementsAt(source: SourceText, offset: number): RubyNode[] {
  const path = pathTo(treeOf(source), offset);
  const from = path.some(isMethod) ? path.findLastIndex(isMethod) : path.findIndex(isScope);
  return from < 0 ? [] : path.slice(from + 1).filter(isStatement);
}

function siteFrom(source: SourceText, start: number): RubyNode | undefined {
  return statementsAt(source, start).find((node) => node.start === start);
}

/** True for a `def` or a `private`, and for classes that hold nothing else. */
function onlyDefines(node: RubyNode): boolean {
  const { type, name = '', children } = node;
  if (type === 'Program' || type === 'Statements') return children.every(onlyDefines);
  if (isBody(node)) return [node.child('body')].every((body) => !body || onlyDefines(body));
  if (type !== 'Call') return type === 'Def';
  if (node.child('receiver') || node.child('block')) return false;
  return NAMED_VISIBILITY.test(name) || node.child('arguments_')?.children.every(isMethod) === true;
}

export const watching: Watching = {
  siteAt(source, offset) {
    const path = pathTo(treeOf(source), offset);
    // On the head of a route or a task, its body is meant.
    const opened = path.findLast(isStatement)?.child('block')?.child('body');
    const site =
      statementsAt(source, offset).at(-1) ??
      [opened, ...(opened?.descendants() ?? [])].find((node) => node && isStatement(node));
    if (site) return site;
    throw new UserError(
      'This cannot be watched. Put the cursor on a statement in a method or a block.',
    );
  },

  siteFrom,
  findMethod,

  onlyDefines(code) {
    const root = readTree(code);
    return root !== undefined && onlyDefines(root);
  },

  routineAt(source, start, end = start) {
    const node = routineNodeAt(source, { start, end });
    return node && routineOf(source, node);
  },

  scopeOf(source, start) {
    const site = siteFrom(source, start);
    return site && scopeAround(site);
  },

  placeOf(source, start) {
    const site = siteFrom(source, start);
    const scope = site && scopeAround(site);
    if (!site || !scope) return undefined;
    const routine = routineNodeAt(source, site)!;
    const rowOf = (offset: number): number => source.pointAt(offset)[0];
    const row = rowOf(scope.start);
    const isFirst = scope.child('body')?.children[0] === site;
    return {
      text: scope.text,
      line: row + 1,
      head: isMethod(scope) ? undefined : headOf(source, scope),
      method: isMethod(routine) ? routine.name : undefined,
      rows: isFirst ? undefined : [rowOf(site.start) - row, rowOf(site.end) - row],
    };
  },
};
