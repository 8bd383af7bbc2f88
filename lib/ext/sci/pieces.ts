// Splits ClojureScript into pieces, between which the editor may have a turn.

import {
  allForms,
  isKept,
  itemsOf,
  operatorOf,
  textOf,
  unqualified,
  withoutMetadata,
  type Form,
} from '../../languages/clojure/form';
import { readForms } from '../../languages/clojure/reader';
import type { Span } from '../../model/text';

/** The interpreter takes about 10 ms for this much. */
const PIECE_CHARACTERS = 300;

const DEFINES_FUNCTION = /^(defn-?|defmacro)$/;
const DEFINES = /^def(n-?|macro|once|multi|protocol|record|type)?$/;
const REGISTERS = /^(editor\/(on|register-\w+)|render\/register-\w+)$/;

/** The names that make a callback run in a moment. */
const SCHEDULES =
  /^(\.?then|\.catch|\.finally|:async)$|(set(Timeout|Interval|Immediate)|queueMicrotask|nextTick|request(AnimationFrame|IdleCallback))$/;

function tokensOf(form: Form, code: string): string[] {
  return [...allForms([form])]
    .filter(({ kind }) => kind === 'token')
    .map((token) => textOf(token, code));
}

/**
 * The forms that must run in one go: from the first that may start a promise or a timer, to the last
 * that may change what its callback finds. A callback cannot tell when a new name is defined.
 */
function unbreakableSpan(forms: readonly Form[], code: string): Span | undefined {
  const aliases = [...code.matchAll(/promesa\.core\s+:as\s+([^\s\])]+)/g)].map((found) => found[1]);
  const prefixes = ['p', 'promesa.core', ...aliases].map((alias) => `${alias}/`);
  const scheduling = new Set<string>();
  const mentioned = new Set<string>();
  const schedules = (token: string): boolean =>
    SCHEDULES.test(token) ||
    scheduling.has(unqualified(token)) ||
    prefixes.some((prefix) => token.startsWith(prefix));

  let start: number | undefined;
  let end = 0;
  for (const form of forms) {
    const operator = operatorOf(form, code) ?? '';
    if (operator === 'comment') continue;
    const tokens = tokensOf(form, code);
    const named = /^def/.test(operator) ? itemsOf(form)[1] : undefined;
    const name = named && textOf(withoutMetadata(named), code);
    const runsNothing = DEFINES_FUNCTION.test(operator) || REGISTERS.test(operator);
    if (tokens.some(schedules)) {
      if (name) scheduling.add(name);
      if (!runsNothing) start ??= form.start;
    }
    const isNew = name === undefined || !mentioned.has(name);
    if (!isNew || !(runsNothing || (DEFINES.test(operator) && !hasCall(form)))) end = form.end;
    for (const token of tokens) mentioned.add(unqualified(token));
  }
  return start === undefined ? undefined : { start, end };
}

function hasCall(form: Form): boolean {
  return [...allForms(form.children)].some(({ kind }) => kind === 'list');
}

/** The pieces cover the code, and each after the first starts with a top-level list. */
export function piecesOf(code: string): Span[] {
  const forms = readForms(code).filter(isKept);
  const whole = unbreakableSpan(forms, code);
  const starts = [0];
  for (const { kind, start } of forms.slice(1)) {
    const isInside = whole !== undefined && whole.start < start && start < whole.end;
    if (kind === 'list' && !isInside && start - starts.at(-1)! >= PIECE_CHARACTERS)
      starts.push(start);
  }
  return starts.map((start, index) => ({ start, end: starts[index + 1] ?? code.length }));
}
