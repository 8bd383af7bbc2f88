// Reports syntax errors in Ruby code, and classifies its tokens for colouring.

import type { SyntaxProblem, Token } from '../../model/language';
import type { Span } from '../../model/text';
import type { TokenKind } from '../../model/value-text';
import { parse } from './prism';
import { readTree, spanMapper, type RubyNode } from './tree';

/**
 * These errors are ignored, because the code may be valid in the method that it is evaluated in.
 */
const NEEDS_CONTEXT =
  /^(argument_no_forwarding_|no_local_variable|invalid_(yield|retry|block_exit))/;

/** Errors for unclosed constructs, which Prism reports at the opening token. */
const UNCLOSED = /_term(_brace|_end|_paren)?$|_eof$|^expect_r(paren|bracket)/;

export function syntaxProblem(code: string): SyntaxProblem | undefined {
  const errors = parse(code)?.errors.filter(({ type }) => !NEEDS_CONTEXT.test(type)) ?? [];
  if (errors.length === 0) return undefined;
  const spanOf = spanMapper(code);
  const end = code.trimEnd().length;
  const incomplete = errors.every(
    ({ type, message, location }) =>
      UNCLOSED.test(type) ||
      message.includes('unexpected end-of-input') ||
      spanOf(location).start >= end,
  );
  const error = errors.find(({ type }) => type !== 'unexpected_token_close_context') ?? errors[0]!;
  return { message: error.message, offset: spanOf(error.location).start, incomplete };
}

const KINDS: readonly (readonly [type: RegExp, kind: TokenKind])[] = [
  [/^Nil$/, 'nil'],
  [/^(True|False)$/, 'boolean'],
  [/^(Integer|Float|Rational|Imaginary)$/, 'number'],
  [/^X?String$/, 'string'],
  [/^Symbol$/, 'keyword'],
  [/^RegularExpression$/, 'regex'],
  [/^ConstantRead$/, 'class'],
  [/Variable(Read|Target)$|^Self$/, 'symbol'],
];

function coloured(node: RubyNode): (Span & { kind: TokenKind })[] {
  const name = /^(Call|Def)$/.test(node.type) && (node.part('messageLoc') ?? node.part('nameLoc'));
  if (name) return node.name?.startsWith('[') ? [] : [{ ...name, kind: 'function' }];
  const kind = KINDS.find(([type]) => type.test(node.type))?.[1];
  return kind ? [node, ...node.heredocs].map(({ start, end }) => ({ start, end, kind })) : [];
}

export function tokens(code: string): Token[] {
  const spans = [...(readTree(code)?.descendants() ?? [])].flatMap(coloured);
  const found: Token[] = [];
  let at = 0;
  for (const { start, end, kind } of spans.sort((a, b) => a.start - b.start)) {
    if (start < at) continue;
    found.push({ text: code.slice(at, start), kind: 'text' });
    found.push({ text: code.slice(start, (at = end)), kind });
  }
  found.push({ text: code.slice(at), kind: 'text' });
  return found.filter(({ text }) => text !== '');
}
