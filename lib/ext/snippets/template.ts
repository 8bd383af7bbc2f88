// Fills in a snippet's `$variables`.

import { UserError } from '../../model/errors';
import type { Language } from '../../model/language';

/** What a name stands for. It is asked only about the names that a snippet uses. */
export type Variables = Readonly<Record<string, () => string>>;

/** A modifier's arguments may hold `\|`, `\}` and balanced braces, as in `\d{2}`. */
const MODIFIERS = String.raw`(?:\|(?:\\.|\{[^{}]*\}|[^|{}\\])*)*`;

function placeholders(variables: Variables): RegExp {
  const names = Object.keys(variables).sort((a, b) => b.length - a.length);
  // `$ns-test` is `$ns` and a suffix, as in Calva, but `$lines` is no variable.
  return new RegExp(String.raw`\$\{([\w-]+)(${MODIFIERS})\}|\$(${names.join('|')})(?!\w)`, 'g');
}

function modified(text: string, modifiers: string, language: Language): string {
  const parts = [...modifiers.matchAll(/\|((?:\\.|[^|\\])*)/g)].map((match) => match[1]!);
  let result = text;
  for (let name = parts.shift(); name !== undefined; name = parts.shift()) {
    if (name === 'pr-str') {
      result = language.quote(result);
    } else if (name === 'replace' && parts.length >= 2) {
      const [pattern, replacement] = parts.splice(0, 2) as [string, string];
      result = result.replace(regex(pattern), replacement.replace(/\\([|{}\\])/g, '$1'));
    } else {
      throw new UserError(
        `|${name} is not a modifier. Use |pr-str or |replace|pattern|replacement.`,
      );
    }
  }
  return result;
}

function regex(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'g');
  } catch {
    throw new UserError(`${pattern} is not a regular expression.`);
  }
}

function stringSpans(code: string, language: Language): [start: number, end: number][] {
  let at = 0;
  return language.tokens(code).flatMap(({ text, kind }) => {
    const start = at;
    at += text.length;
    return kind === 'string' ? [[start, at]] : [];
  });
}

const CODE_VARIABLE = /^(selection|file-text|head|tail)$/;

function endsInComment(code: string, language: Language): boolean {
  const last = language.tokens(code).at(-1);
  return (
    last?.kind !== 'string' &&
    last?.text.split('\n').at(-1)!.includes(language.commentPrefix[0]!) === true
  );
}

/**
 * Fills in a snippet in one pass, so a `$` in the user's own code stays as it is. What goes
 * between the quotes of a string is escaped.
 */
export function expand(snippet: string, variables: Variables, language: Language): string {
  const pattern = placeholders(variables);
  const masked = snippet.replace(pattern, (found) => 'x'.repeat(found.length));
  const strings = stringSpans(masked, language);
  const computed = new Map<string, string>();
  return snippet.replace(
    pattern,
    (_, braced: string | undefined, modifiers = '', bare: string, offset: number) => {
      const name = braced ?? bare;
      if (!Object.hasOwn(variables, name)) throw new UserError(`There is no variable $${name}.`);
      if (!computed.has(name)) computed.set(name, variables[name]!());
      const text = modified(computed.get(name)!, modifiers as string, language);
      const isQuoted = strings.some(([start, end]) => start <= offset && offset < end);
      if (isQuoted) return language.quote(text).slice(1, -1);
      // A comment at its end would swallow the rest of the snippet's line.
      return CODE_VARIABLE.test(name) && endsInComment(text, language) ? `${text}\n` : text;
    },
  );
}
