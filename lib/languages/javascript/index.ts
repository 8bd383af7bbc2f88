// The Language object for JavaScript, used for the user's init.js.

import type { AnyNode, Program } from 'acorn';
import type { BlockFinder, Language, Token } from '../../model/language';
import type { SourceText } from '../../model/text';
import { acorn, OPTIONS, parseAnything, pathTo, syntaxProblem } from './syntax';
import { isName, notation } from './values';

const BLOCK = /^(Call|New|Array|Object|TaggedTemplate)Expression$|Declaration$/;
const FORM = /Expression$|Literal$|Declaration$|^Identifier$/;

const TOKEN_KINDS: Readonly<Record<string, Token['kind']>> = {
  string: 'string',
  template: 'string',
  num: 'number',
  regexp: 'regex',
  name: 'symbol',
};

const programs = new WeakMap<SourceText, Program>();

function programOf(source: SourceText): Program {
  if (!programs.has(source)) programs.set(source, parseAnything(source.text));
  return programs.get(source)!;
}

/**
 * The nodes around an offset. An unclosed bracket absorbs all later statements, so a statement with
 * a syntax error is parsed again from the last line that starts in the first column.
 */
function recoveredPathTo(source: SourceText, offset: number): AnyNode[] {
  const { text } = source;
  const path = pathTo(programOf(source), offset);
  if (!path[0] || !syntaxProblem(source.blockOf(path[0]).text)) return path;
  const start = [...text.slice(0, offset + 1).matchAll(/^[^\s)\]}]/gm)].at(-1)?.index ?? 0;
  return pathTo(parseAnything(text.slice(0, start).replace(/./g, ' ') + text.slice(start)), offset);
}

function finder(choose: (path: AnyNode[]) => AnyNode | undefined): BlockFinder {
  return (source, offset) => {
    const node = choose(recoveredPathTo(source, offset));
    return node && source.blockOf(node);
  };
}

/** The innermost expression. A property's name is skipped, as it cannot be evaluated alone. */
function innermostForm(path: AnyNode[]): AnyNode | undefined {
  return path.findLast((node, index) => {
    const parent = path[index - 1];
    const isProperty =
      (parent?.type === 'MemberExpression' && parent.property === node && !parent.computed) ||
      (parent?.type === 'Property' && parent.key === node && !parent.shorthand);
    return FORM.test(node.type) && !isProperty;
  });
}

function tokens(code: string): Token[] {
  const found: Token[] = [];
  let at = 0;
  const addGap = (end: number): void => {
    const text = code.slice(at, end);
    if (text) found.push({ text, kind: /^\s*\/[/*]/.test(text) ? 'comment' : 'punctuation' });
  };
  try {
    for (const { start, end, type } of acorn().tokenizer(code, OPTIONS)) {
      addGap(start);
      const kind = type.keyword ? 'keyword' : (TOKEN_KINDS[type.label] ?? 'punctuation');
      found.push({ text: code.slice(start, end), kind });
      at = end;
    }
  } catch {
    // An excerpt may start or end within a string. The rest goes uncoloured.
  }
  addGap(code.length);
  return found;
}

/** The parser loads when a block is first looked for. */
export const javascript: Language = {
  name: 'javascript',
  title: 'JavaScript',
  dialects: ['js'],
  notation,
  commentPrefix: '// ',
  block: finder((path) => path.findLast(({ type }) => BLOCK.test(type))),
  topBlock: finder(([statement]) => statement),
  varAt: finder(innermostForm),
  currentForm: finder((path) => innermostForm(path) ?? path[0]),
  namespace: () => undefined,
  topLevelForms: (source) => programOf(source).body,
  syntaxProblem,
  tokens,
  quote: (text) => JSON.stringify(text),
  isName,
  definition: (name, printed) => `const ${name} = ${printed}`,
  lastException: "if (typeof $error !== 'undefined') throw $error",
};
