// Rewrites JavaScript so that top-level declarations persist between evaluations.

import type { AnyNode, Expression, Pattern } from 'acorn';
import type { Span } from '../../model/text';
import { childrenOf, parseAnything, parseCode } from './syntax';

function boundBy(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((one) =>
        boundBy(one.type === 'Property' ? one.value : one),
      );
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundBy);
    case 'RestElement':
      return boundBy(pattern.argument);
    case 'AssignmentPattern':
      return boundBy(pattern.left);
    default:
      return [];
  }
}

function declaredBy(node: AnyNode): string[] {
  if (node.type === 'VariableDeclaration')
    return node.declarations.flatMap(({ id }) => boundBy(id));
  const isNamed = node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration';
  return isNamed && node.id ? [node.id.name] : [];
}

/**
 * The source of a function that runs the code with an object as its top-level scope, and gives a
 * promise of its last statement's value. Declarations become assignments, so they can be evaluated
 * again. Every line keeps its number.
 */
export function inScope(code: string): string {
  const { program, text } = parseCode(code);
  const statements = program.body.filter(({ type }) => type !== 'EmptyStatement');
  const slice = ({ start, end }: Span): string => text.slice(start, end);
  const lineBreaks = (start: number, end: number): string =>
    text.slice(start, end).replace(/[^\n]/g, '');
  let body = '';
  let at = 0;
  for (const node of statements) {
    const lead = node === statements.at(-1) ? 'return ' : ';';
    const [name] = declaredBy(node);
    body += text.slice(at, node.start);
    at = node.end;
    if (node.type === 'VariableDeclaration') {
      const assignments = node.declarations.map(
        (one, index) =>
          lineBreaks(node.declarations[index - 1]?.end ?? node.start, one.start) +
          `(${slice(one)}${one.init ? '' : ' = undefined'})`,
      );
      body += `${lead}(${assignments.join(',')});`;
    } else if (node.type === 'ClassDeclaration') {
      body += `${lead}(${name} = ${slice(node)});`;
    } else if (node.type === 'FunctionDeclaration') {
      body += `${slice(node)}${lead}${name};`;
    } else if (node.type === 'ExpressionStatement') {
      body += `${lead}(${slice(node).replace(/;$/, '')});`;
    } else {
      body += slice(node);
    }
  }
  // Function declarations are hoisted, as they are in a file.
  const prologue = statements.flatMap((node) =>
    declaredBy(node).map((name) =>
      node.type === 'FunctionDeclaration'
        ? `$scope.${name} = ${name};`
        : `$scope.${name} ??= undefined;`,
    ),
  );
  return `(function ($scope) { with ($scope) return (async () => { ${prologue.join(' ')} ${body}\n})(); })`;
}

/** True when evaluating it does nothing but make a value, or load a module. */
function isPlain(node: AnyNode | Expression | null | undefined): boolean {
  if (!node || /Function|Class/.test(node.type)) return true;
  if (node.type === 'CallExpression')
    return node.callee.type === 'Identifier' && node.callee.name === 'require';
  return (
    !/^(New|Await|Assignment|Update|TaggedTemplate)Expression/.test(node.type) &&
    childrenOf(node).every(isPlain)
  );
}

export interface Definition extends Span {
  readonly names: readonly string[];
}

/** A file's functions and plain constants that some code needs, directly or not, in their order. */
export function definitionsIn(file: string, code: string): Definition[] {
  const all = parseAnything(file)
    .body.filter((node) => declaredBy(node).length > 0 && isPlain(node))
    .map((node) => ({ start: node.start, end: node.end, names: declaredBy(node) }));
  const needed = new Set<Definition>();
  const visit = (text: string): void => {
    const words = new Set(text.match(/[\p{ID_Continue}$]+/gu));
    for (const definition of all) {
      if (needed.has(definition) || !definition.names.some((name) => words.has(name))) continue;
      needed.add(definition);
      visit(file.slice(definition.start, definition.end));
    }
  };
  visit(code);
  return all.filter((definition) => needed.has(definition));
}
