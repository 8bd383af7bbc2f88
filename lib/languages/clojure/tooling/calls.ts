// Finds the call around the cursor, its current argument, and the receiver of a Java member.

import type { SourceText, Span } from '../../../model/text';
import { itemsOf, operatorOf, textOf, withoutMetadata, type Form } from '../form';
import { readForms } from '../reader';
import { localNamedBy } from './locals';
import { formsAround, headOf, indexAt, symbolIn } from './places';

export interface EnclosingCall {
  readonly operator: Form;
  /** The index of the argument at the offset, counting a threaded one; -1 on the operator. */
  readonly argument: number;
  /** How many arguments the call has, at least. */
  readonly count: number;
}

type Threading = 'first' | 'last' | undefined;

/**
 * Whether the item at an index of `path[depth]` gets a threaded argument, and in which position.
 */
function threadingOf(path: readonly Form[], depth: number, index: number, text: string): Threading {
  const head = (path[depth] && headOf(path[depth], text)) ?? '';
  if (!/^((some|cond)?->>?|doto)$/.test(head)) return undefined;
  // A threading form that is itself a step has no first argument written.
  const step = index + Number(threadingAt(path, depth, text) === 'first');
  if (head.startsWith('cond') ? step < 3 || step % 2 === 0 : step < 2) return undefined;
  return head.endsWith('>>') ? 'last' : 'first';
}

function threadingAt(path: readonly Form[], depth: number, text: string): Threading {
  const parent = path[depth - 1];
  return parent && threadingOf(path, depth - 1, itemsOf(parent).indexOf(path[depth]!), text);
}

/** Only this many enclosing forms are examined, which bounds the recursion. */
const MAX_DEPTH = 200;

/** The innermost call around an offset. A bare name that is threaded through is a call too. */
export function callAt(source: SourceText, offset: number): EnclosingCall | undefined {
  const { text } = source;
  const path = formsAround(source, offset).slice(-MAX_DEPTH);
  for (let depth = path.length - 1; depth >= 0; depth--) {
    const form = path[depth]!;
    const threading = threadingAt(path, depth, text);
    if (form.kind === 'token' && threading) return { operator: form, argument: 0, count: 1 };
    const operator = operatorOf(form, text);
    // The forms in a `comment` count as top level, so they are no call's arguments.
    if (!operator || operator === 'comment') continue;
    const items = itemsOf(form);
    const index = indexAt(form, offset);
    const written = Math.max(items.length - 1, index);
    return {
      operator: items[0]!,
      argument: index === 0 ? -1 : index - Number(threading !== 'first'),
      count: written + Number(threading !== undefined),
    };
  }
  return undefined;
}

/** The parameter of `[x & more]` or `(if test then else?)` that takes a call's current argument. */
export function parameterFor(
  signature: string,
  { argument, count }: EnclosingCall,
): Span | undefined {
  const [read] = readForms(signature);
  if (!read || argument < 0) return undefined;
  const form = withoutMetadata(read);
  const items = itemsOf(form).slice(form.kind === 'list' ? 1 : 0);
  const words = items.map((item) => textOf(item, signature));
  // In a grammar such as `defn`'s, nothing after an optional part has a fixed position.
  const optional = words.findIndex((word) => word.endsWith('?'));
  if (optional >= 0 && optional <= argument && signature.includes('*')) return undefined;
  const ampersand = words.indexOf('&');
  const fixed = ampersand >= 0 ? ampersand : words.findIndex((word) => /^\w[\w-]*[*+]$/.test(word));
  const found =
    fixed < 0
      ? count <= items.length && items[argument]
      : items[argument < fixed ? argument : fixed + Number(ampersand >= 0)];
  return found ? { start: found.start, end: found.end } : undefined;
}

/** The object that a member is called on, known by its class or by a var that holds it. */
export type Receiver = { readonly class: string } | { readonly var: string };

function hintOn(form: Form | undefined, text: string): Receiver | undefined {
  for (let meta = form; meta?.kind === 'meta'; meta = meta.children[1]) {
    const hint = symbolIn(meta.children[0], text);
    if (hint) return { class: hint };
  }
  return undefined;
}

function receiverIn(source: SourceText, form: Form | undefined, hops = 8): Receiver | undefined {
  if (!form || hops === 0) return undefined;
  const { text } = source;
  const hint = hintOn(form, text);
  if (hint) return hint;
  if (form.kind === 'string') return { class: 'java.lang.String' };
  if (form.kind === 'regex') return { class: 'java.util.regex.Pattern' };
  const operator = operatorOf(form, text);
  const made =
    operator === 'new'
      ? symbolIn(itemsOf(form)[1], text)
      : /^(.+\w)(\.|\/new)$/.exec(operator ?? '')?.[1];
  if (made) return { class: made };
  const name = symbolIn(form, text);
  if (!name) return undefined;
  const local = localNamedBy(source, withoutMetadata(form));
  if (!local) return { var: name };
  return hintOn(local.pattern, text) ?? receiverIn(source, local.value, hops - 1);
}

/** The receiver of the `.member` that ends at, or holds, an offset. */
export function receiverAt(source: SourceText, offset: number): Receiver | undefined {
  const path = formsAround(source, offset).slice(-MAX_DEPTH);
  const call = path.at(-2);
  if (!call) return undefined;
  const isOperator = itemsOf(call)[0] === path.at(-1);
  const depth = path.length - (isOperator ? 2 : 1);
  if (threadingAt(path, depth, source.text) !== 'first')
    return isOperator ? receiverIn(source, itemsOf(call)[1]) : undefined;
  const thread = path[depth - 1]!;
  const [, first, second] = itemsOf(thread);
  const getsFirst = second === path[depth] || headOf(thread, source.text) === 'doto';
  return getsFirst ? receiverIn(source, first) : undefined;
}
