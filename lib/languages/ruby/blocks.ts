// Finds the Ruby code to evaluate at the cursor: block, top block, name or current form.

import type { Block, SourceText, Span } from '../../model/text';
import { bodiesAround, isBody, wrap } from './nesting';
import { holds, pathTo, treeOf, type RubyNode } from './tree';

const OPERATION =
  /^(Call|And|Or|Range|Defined|Yield|(Forwarding)?Super|Match\w+|RescueModifier|\w+Write)$/;
const VISIBILITY = /^(public|protected|private|module_function)$/;

/** These only group other nodes, and their text is no expression. */
const NOT_A_VALUE =
  /^(Program|Statements|Arguments|Block|BlockArgument|Assoc|AssocSplat|KeywordHash|Splat|Else|When|In|Rescue|Ensure|Embedded\w+|Implicit\w*|Missing|\w*(Parameters?|Target|Pattern))$/;

export function isStatement({ parent }: RubyNode): boolean {
  return parent?.type === 'Statements';
}

function isOperation(node: RubyNode): boolean {
  const isTernary = node.type === 'If' && !node.part('ifKeywordLoc');
  return isTernary || OPERATION.test(node.type);
}

/** A node's text with its heredoc bodies, leaving out the rest of the line between them. */
function blockOf(source: SourceText, node: RubyNode): Block {
  let { text } = node;
  let [row] = source.pointAt(node.end);
  for (const body of node.heredocs) {
    const { text: lines, range } = source.blockOf(body);
    text += '\n'.repeat(Math.max(range[0][0] - row, 1)) + lines;
    row = range[1][0];
  }
  return { text, range: [source.pointAt(node.start), source.pointAt(node.reach)] };
}

/** The part of the path that is inside the innermost method, class or module. */
function expressionsAt(source: SourceText, offset: number): RubyNode[] {
  const path = pathTo(treeOf(source), offset);
  return path.slice(path.findLastIndex((node) => node.type === 'Def' || isBody(node)) + 1);
}

export function block(source: SourceText, offset: number): Block | undefined {
  const path = expressionsAt(source, offset);
  let node = path.findLast(isOperation) ?? path.findLast(isStatement);
  // On its own, `return x` has nothing to return from.
  const returned = node?.type === 'Return' ? node.children[0]?.children : undefined;
  if (returned?.length === 1) node = returned[0];
  return node && blockOf(source, node);
}

/** False for a piece of a string or of `%w[]`, an `elsif`, and a list without brackets. */
function isExpression(node: RubyNode): boolean {
  const { type, parent } = node;
  if (NOT_A_VALUE.test(type) || parent?.type.startsWith('Interpolated')) return false;
  if (/^(String|Symbol|Array)$/.test(type)) return node.part('openingLoc') !== undefined;
  return node.partText('ifKeywordLoc') !== 'elsif';
}

export function currentForm(source: SourceText, offset: number): Block | undefined {
  const node = expressionsAt(source, offset).findLast(isExpression);
  return node ? blockOf(source, node) : topBlock(source, offset);
}

/**
 * The `private` or similar call earlier in the class, which must be repeated to redefine a method.
 */
function visibilityOf(statement: RubyNode): string {
  const earlier = statement.parent!.children.findLast(
    ({ type, text, end }) => type === 'Call' && end <= statement.start && VISIBILITY.test(text),
  );
  return earlier && earlier.text !== 'public' ? `${earlier.text}; ` : '';
}

export const NAMED_VISIBILITY = /^((public|private)(_class_method)?|protected|module_function)$/;

/** The `private :name` or similar calls later in the class, which must be repeated too. */
function laterVisibilityOf(method: RubyNode): string {
  const symbol = `:${method.name}`;
  const names = (call: RubyNode): boolean =>
    call.child('arguments_')?.children.some(({ text }) => text === symbol) === true;
  return method
    .parent!.children.filter(
      (call) =>
        call.start >= method.end &&
        call.type === 'Call' &&
        NAMED_VISIBILITY.test(call.name!) &&
        names(call),
    )
    .map(({ name }) => `; ${name} ${symbol}`)
    .join('');
}

export function topBlock(source: SourceText, offset: number): Block | undefined {
  const path = pathTo(treeOf(source), offset);
  const bodies = bodiesAround(path, offset);
  const inner = path.slice(bodies.length > 0 ? path.indexOf(bodies.at(-1)!) + 1 : 0);
  // The innermost, because a method that has lost its `end` seems to hold those after it.
  const method = inner.findLastIndex(({ type }) => type === 'Def');
  const around = inner.slice(0, method + 1);
  // In a block, such as that of `Struct.new`, the method belongs to another class.
  const standsAlone = method >= 0 && !around.some(({ type }) => type === 'Block');
  const node = standsAlone ? around.findLast(isStatement) : inner.find(isStatement);
  if (!node) return undefined;
  const { text, range } = blockOf(source, node);
  const isMethod = bodies.length > 0 && node.type === 'Def';
  const isAttribute = bodies.length > 0 && node.type === 'Call' && node.name!.startsWith('attr');
  const hasHeredoc = node.heredocs.length > 0;
  const before = isMethod || isAttribute ? visibilityOf(node) : '';
  const after = isMethod && !hasHeredoc ? laterVisibilityOf(node) : '';
  return { text: wrap(before + text + after, bodies, hasHeredoc), range };
}

/** The node whose name is at an offset, and that name. */
export function nameAt(
  root: RubyNode | undefined,
  offset: number,
): { node: RubyNode; span: Span } | undefined {
  for (const at of [offset, offset - 1]) {
    for (const node of pathTo(root, at).reverse()) {
      const whole = node.children.length === 0 && !NOT_A_VALUE.test(node.type) ? node : undefined;
      const parameter = node.type.endsWith('Parameter') || node.type.endsWith('Target');
      const span = node.part('messageLoc') ?? node.part('nameLoc') ?? (parameter ? node : whole);
      if (span && holds(span, offset) && node.name !== '[]') return { node, span };
    }
  }
  return undefined;
}

export function varAt(source: SourceText, offset: number): Block | undefined {
  const found = nameAt(treeOf(source), offset);
  return found && source.blockOf(found.node.type === 'ConstantPath' ? found.node : found.span);
}

/** Statements that share a line with the start of a heredoc stay together. */
export function topLevelForms(source: SourceText): Span[] {
  const forms: Span[] = [];
  for (const { start, reach } of treeOf(source)?.children[0]?.children ?? []) {
    const last = forms.at(-1);
    if (!last || last.end <= start) forms.push({ start, end: reach });
    else forms[forms.length - 1] = { start: last.start, end: Math.max(last.end, reach) };
  }
  return forms;
}
