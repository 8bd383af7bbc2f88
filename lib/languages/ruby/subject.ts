// Describes the Ruby name at the cursor and its receiver, for completion and docs.

import type { SourceText } from '../../model/text';
import { nameAt } from './blocks';
import { isBody } from './nesting';
import { pathTo, readTree, treeOf, type RubyNode } from './tree';

/** One step in reaching a receiver. The runtime follows it only if that needs no method call. */
export type Step =
  | { readonly self: true }
  /** The `::` before a top-level constant. */
  | { readonly root: true }
  /** An instance of the named class. */
  | { readonly literal: string }
  | { readonly constant: string }
  /** A variable, or a method without arguments. */
  | { readonly name: string };

/** A name or name prefix, and its receiver. */
export interface Subject {
  readonly name: string;
  readonly receiver?: readonly Step[];
  readonly separator?: string;
  readonly within?: 'instance';
}

const LITERALS: readonly (readonly [type: RegExp, className: string])[] = [
  [/String$/, 'String'],
  [/Symbol$/, 'Symbol'],
  [/RegularExpression$/, 'Regexp'],
  [/^Lambda$/, 'Proc'],
  [/^(Nil|True|False)$/, '$1Class'],
  [/^(Array|Hash|Integer|Float|Rational|Range)$/, '$1'],
];

/** The steps that reach a node's value. Undefined when the code would have to be run. */
function stepsTo(node: RubyNode): Step[] | undefined {
  const { type, name = '' } = node;
  const literal = LITERALS.find(([pattern]) => pattern.test(type));
  if (literal) return [{ literal: literal[1].replace('$1', type) }];
  if (type === 'Self') return [{ self: true }];
  if (type === 'ConstantRead') return [{ constant: name }];
  if (type.endsWith('VariableRead')) return [{ name }];
  if (type === 'Parentheses') {
    const last = node.children[0]?.children.at(-1);
    return last && stepsTo(last);
  }
  const isPlainCall = type === 'Call' && (name === 'new' || !node.child('arguments'));
  if (!isPlainCall && type !== 'ConstantPath') return undefined;
  const before = receiverOf(node);
  const last = isPlainCall ? { name } : { constant: name };
  return before === null ? undefined : [...(before ?? []), last];
}

/** Undefined when there is no receiver, and null when it cannot be known. */
function receiverOf(node: RubyNode): Step[] | undefined | null {
  const receiver = node.child('receiver') ?? node.child('parent');
  if (receiver) return stepsTo(receiver) ?? null;
  return node.type === 'ConstantPath' ? [{ root: true }] : undefined;
}

function subjectOf(node: RubyNode, name: string): Subject | undefined {
  const receiver = receiverOf(node);
  if (receiver === null) return undefined;
  let holder: RubyNode | undefined = node;
  while (holder && holder.type !== 'Def' && !isBody(holder)) holder = holder.parent;
  const operator = node.partText('callOperatorLoc') ?? node.partText('delimiterLoc');
  return {
    name,
    receiver,
    separator: operator && (operator === '::' ? operator : '.'),
    within: holder?.type === 'Def' && !holder.child('receiver') ? 'instance' : undefined,
  };
}

export function subjectAt(source: SourceText, offset: number): Subject | undefined {
  const node = nameAt(treeOf(source), offset)?.node;
  return node?.name === undefined ? undefined : subjectOf(node, node.name);
}

const PREFIX = /(?:@@?|\$|(?<![:\p{L}\p{N}_"']):)?[\p{L}\p{N}_]*(?:(?<=[\p{L}\p{N}_])[?!])?$/u;
const NAMED = /^(Call|Symbol|Constant(Read|Path)|\w+VariableRead)$/;
const MAX_PREFIX = 200;

/** The name that is being typed. Undefined in a string or comment, or after a call. */
export function unfinishedSubject({ text }: SourceText, offset: number): Subject | undefined {
  const [prefix] = PREFIX.exec(text.slice(Math.max(offset - MAX_PREFIX, 0), offset))!;
  // A filler name keeps `cart.` from being parsed with the next line as its method.
  const filler = /^(@@?|\$|:)?$/.test(prefix) ? 'x' : '';
  const root = readTree(text.slice(0, offset) + filler + text.slice(offset));
  const last = offset + filler.length - 1;
  const node = pathTo(root, last).at(-1);
  if (!node || !NAMED.test(node.type)) return undefined;
  const name = node.part('messageLoc') ?? node;
  const subject = name.start <= last && last < name.end ? subjectOf(node, prefix) : undefined;
  // Enter would pick the first of all names, after `do |n|` or a comma.
  return prefix === '' && !subject?.receiver ? undefined : subject;
}
