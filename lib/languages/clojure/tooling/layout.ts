// Pretty-prints Clojure code, such as a macro expansion, that was printed on one line.

import { bindingKind, bindsPairs } from '../binding-forms';
import { insideOf, isBracketed, operatorOf, textOf, type Form } from '../form';
import { CLOSERS, readForms } from '../reader';

const WIDTH = 80;
/** A form this short is never broken into lines, however deeply it is indented. */
const SHORT = 30;
const MAX_DEPTH = 200;

/** For an operator with a body, how many arguments stay on its first line. */
function leadingArguments(operator: string): number | undefined {
  if (/^(do|try|finally|cond|comment|lazy-seq|delay|future|dosync)$/.test(operator)) return 0;
  if (operator === 'catch') return 2;
  if (bindingKind(operator)) return 1;
  return /^(def|let|loop|fn\*?$|if|when|case|with-|locking$|reify)/.test(operator) ? 1 : undefined;
}

/** How many of a `fn`'s arguments stay on its first line: the name and the parameter vector. */
function functionHead(forms: readonly Form[]): number {
  const named = Number(forms[0]?.kind === 'token');
  return named + Number(forms[named]?.kind === 'vector');
}

class Layout {
  constructor(private readonly text: string) {}

  of(form: Form, column: number, depth = 0, inPairs = form.kind === 'map'): string {
    const { text } = this;
    const last = form.children.at(-1);
    const fits = form.end - form.start <= Math.max(WIDTH - column, SHORT);
    if (fits || !last || form.unclosed || depth > MAX_DEPTH) return textOf(form, text);
    if (!isBracketed(form)) {
      const prefix = text.slice(form.start, last.start);
      return prefix + this.of(last, column + prefix.length, depth + 1);
    }
    const opener = text.slice(form.start, insideOf(form));
    const inside = column + opener.length;
    const operator = operatorOf(form, text);
    const body = operator
      ? this.call(operator, form.children, inside, depth + 1)
      : this.rows(form.children, inside, depth + 1, inPairs);
    return opener + body + CLOSERS[form.kind];
  }

  private rows(forms: readonly Form[], column: number, depth: number, inPairs = false): string {
    const rows: string[] = [];
    for (let index = 0; index < forms.length; index += inPairs ? 2 : 1) {
      const first = this.of(forms[index]!, column, depth);
      const second = inPairs ? forms[index + 1] : undefined;
      const after = first.includes('\n')
        ? first.length - first.lastIndexOf('\n')
        : column + first.length + 1;
      // A long value goes under its key, or nested bindings would drift off the page.
      const isLong = second && second.end - second.start > 2 * WIDTH;
      if (isLong) rows.push(first, this.of(second, column, depth));
      else rows.push(second ? `${first} ${this.of(second, after, depth)}` : first);
    }
    return rows.join(`\n${' '.repeat(column)}`);
  }

  private call(
    operator: string,
    [head, ...rest]: readonly Form[],
    column: number,
    depth: number,
  ): string {
    let line = textOf(head!, this.text);
    const aligned = column + line.length + 1;
    const leading = leadingArguments(operator);
    if (leading === undefined && aligned < WIDTH / 2 && rest.length > 0) {
      const isOptions =
        rest.length % 2 === 0 &&
        rest.every((form, index) => index % 2 === 1 || this.text[form.start] === ':');
      return `${line} ${this.rows(rest, aligned, depth, isOptions)}`;
    }
    const binds = bindsPairs(operator);
    const count = /^fn\*?$/.test(operator) ? functionHead(rest) : (leading ?? 0);
    for (const form of rest.slice(0, count))
      line += ` ${this.of(form, column + line.length + 1, depth, binds || form.kind === 'map')}`;
    const body = rest.slice(count);
    if (body.length === 0) return line;
    return `${line}\n${' '.repeat(column + 1)}${this.rows(body, column + 1, depth)}`;
  }
}

/** Breaks code into indented lines. */
export function layOut(code: string): string {
  const layout = new Layout(code);
  return readForms(code)
    .map((form) => layout.of(form, 0))
    .join('\n');
}
