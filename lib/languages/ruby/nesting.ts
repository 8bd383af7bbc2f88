// Names the Ruby classes and modules around some code, and reopens them to evaluate it.

import type { Namespace } from '../../model/language';
import type { EvalRequest } from '../../model/session';
import type { SourceText } from '../../model/text';
import { pathTo, treeOf, type RubyNode } from './tree';

/** How the runtime's evaluator names `class << self`. */
const SINGLETON = '.singleton_class';
const END = '; end';

export function isBody({ type }: RubyNode): boolean {
  return type === 'Class' || type === 'Module' || type === 'SingletonClass';
}

function headerEnd(body: RubyNode): number {
  const last = ['superclass', 'constantPath', 'expression'].map((field) => body.child(field));
  return last.find(Boolean)?.end ?? body.start;
}

/** The classes and modules on a path whose bodies, and not just their headers, hold an offset. */
export function bodiesAround(path: readonly RubyNode[], offset: number): RubyNode[] {
  return path.filter(
    (node) =>
      isBody(node) &&
      offset > headerEnd(node) &&
      (node.partText('endKeywordLoc') === '' || offset < node.part('endKeywordLoc')!.start),
  );
}

function header(body: RubyNode): string {
  if (body.type === 'SingletonClass') return `class << ${body.child('expression')!.text}`;
  const name = body.child('constantPath')!.text;
  if (body.type === 'Module') return `module ${name}`;
  const parent = body.child('superclass');
  if (!parent || parent.text.includes('\n')) return `class ${name}`;
  if (parent.type.startsWith('Constant')) return `class ${name} < ${parent.text}`;
  // `Struct.new(:a)` would be another class each time, and Ruby refuses a new superclass.
  return `class ${name} < (defined?(${name}) ? ${name}.superclass : ${parent.text})`;
}

function opening(bodies: readonly RubyNode[]): string {
  return bodies.map((body) => `${header(body)}; `).join('');
}

/** Wraps code in its classes. Their headers go on its first line, so that line numbers are kept. */
export function wrap(code: string, bodies: readonly RubyNode[], endsInHeredoc: boolean): string {
  if (bodies.length === 0) return code;
  const closing = END.repeat(bodies.length);
  return opening(bodies) + code + (endsInHeredoc ? `\n${closing.slice(2)}` : closing);
}

/** The full name of nested classes: `Shop::Cart`, or `Shop::Cart.singleton_class`. */
function qualifiedName(bodies: readonly RubyNode[]): string {
  return bodies
    .map((body) => {
      if (body.type !== 'SingletonClass') return `::${body.child('constantPath')!.text}`;
      const { type, text } = body.child('expression')!;
      return type === 'Self' ? SINGLETON : `::${text}${SINGLETON}`;
    })
    .join('')
    .replace(/^.*::::|^::/, '');
}

/** A method's name as Ruby's documentation writes it: `Shop::Cart#total` or `Shop::Cart.build`. */
export function labelOf(method: RubyNode): string {
  const bodies: RubyNode[] = [];
  for (let node = method.parent; node; node = node.parent) if (isBody(node)) bodies.unshift(node);
  const owner = qualifiedName(bodies) || 'Object';
  if (owner.endsWith(SINGLETON)) return `${owner.slice(0, -SINGLETON.length)}.${method.name}`;
  return `${owner}${method.child('receiver') ? '.' : '#'}${method.name}`;
}

export function namespaceAt(source: SourceText, offset: number): Namespace | undefined {
  const bodies = bodiesAround(pathTo(treeOf(source), offset), offset);
  const innermost = bodies.at(-1);
  if (!innermost) return undefined;
  const form = source.blockOf({ start: innermost.start, end: headerEnd(innermost) });
  return {
    name: qualifiedName(bodies),
    form,
    declaration: { ...form, text: wrap('', bodies, false) },
  };
}

/**
 * The headers of the classes that a request's code belongs in, and their `end`s. A top block needs
 * none, as it opens its classes itself.
 */
export function enclosureOf({ code, namespace, namespaceForm }: EvalRequest): string[] | undefined {
  const parts = /^(.*?; )((?:; end)+)$/s.exec(namespaceForm?.code ?? '')?.slice(1);
  return namespace !== undefined && parts && !code.startsWith(parts[0]!) ? parts : undefined;
}
