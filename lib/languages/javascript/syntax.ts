// Parses JavaScript with Acorn, and searches the tree.

import type { AnyNode, Options, Program } from 'acorn';
import type { SyntaxProblem } from '../../model/language';

export const OPTIONS: Options = {
  ecmaVersion: 'latest',
  allowAwaitOutsideFunction: true,
  allowReturnOutsideFunction: true,
};

export function acorn(): typeof import('acorn') {
  return require('acorn') as typeof import('acorn');
}

/** Parses any text. After a syntax error it goes by indentation, to find the valid statements. */
export function parseAnything(text: string): Program {
  try {
    return acorn().parse(text, OPTIONS);
  } catch {
    return (require('acorn-loose') as typeof import('acorn-loose')).parse(text, OPTIONS);
  }
}

/** Parses code in braces as an object literal where possible, as a browser's console does. */
export function parseCode(code: string): { program: Program; text: string } {
  if (/^\s*\{[^]*\}\s*$/.test(code)) {
    const text = `(${code})`;
    try {
      return { program: acorn().parse(text, OPTIONS), text };
    } catch {
      // It is a block.
    }
  }
  return { program: acorn().parse(code, OPTIONS), text: code };
}

export function syntaxProblem(code: string): SyntaxProblem | undefined {
  try {
    parseCode(code);
    return undefined;
  } catch (error) {
    const { message, pos: offset = 0 } = error as Error & { pos?: number };
    const incomplete =
      offset >= code.trimEnd().length || /^Unterminated (template|comment)/.test(message);
    return { message: message.replace(/ \(\d+:\d+\)$/, ''), offset, incomplete };
  }
}

export function childrenOf(node: AnyNode): AnyNode[] {
  return (Object.values(node) as unknown[])
    .flat()
    .filter((child): child is AnyNode => typeof (child as AnyNode | null)?.type === 'string');
}

/**
 * The nodes that contain or touch an offset, outermost first. If two touch it, the later is used.
 */
export function pathTo(node: AnyNode, offset: number): AnyNode[] {
  const child = childrenOf(node).findLast(({ start, end }) => start <= offset && offset <= end);
  return child ? [child, ...pathTo(child, offset)] : [];
}
