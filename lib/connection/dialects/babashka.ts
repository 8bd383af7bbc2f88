// The habits of babashka's nREPL server.

import { quote } from '../../languages/clojure/literals';
import type { EvalRequest, Reply } from '../../model/session';
import { runtimeForm } from '../helper/clojure-runtime';
import { textIn, type Message } from '../nrepl/message';
import {
  failureOf,
  namesCode,
  printLimits,
  readAnswer,
  valueOf,
  type FailureAnswer,
  type PrintedAnswer,
} from '../plain/answers';
import type { Ask, Habits, Piece } from '../session/habits';
import { probedNamespaces } from './clojure';
import { padded, splitIntoForms } from './pieces';

/** It takes no position. Each form goes alone, because only the last value can be printed again. */
function split(request: EvalRequest): Piece[] {
  if (request.isFile) return [{ code: `(clojure.core/load-string ${quote(request.code)})` }];
  return splitIntoForms(request).map(({ code, start }) => ({ code: padded(code, start) }));
}

async function lastFailure(request: EvalRequest, ask: Ask): Promise<Reply | undefined> {
  const { items, depth } = printLimits(request);
  const code = `(${runtimeForm('plain-failure')} clojure.core/*e ${items} ${depth})`;
  const answer = readAnswer<FailureAnswer>(await ask(code));
  return answer && { type: 'failure', failure: failureOf(answer, request) };
}

async function amendReply(reply: Reply, request: EvalRequest, ask: Ask): Promise<Reply> {
  if (reply.type === 'failure') return (await lastFailure(request, ask)) ?? reply;
  const isScalar = reply.type === 'value' && /^[\w":-]/.test(reply.value.text) && !reply.value.cut;
  if (reply.type !== 'value' || isScalar) return reply;
  const { items, depth, characters } = printLimits(request);
  const code = `(${runtimeForm('print-last')} ${items} ${depth} ${characters})`;
  const printed = readAnswer<PrintedAnswer>(await ask(code));
  // A lazy value fails only now.
  return printed
    ? { type: 'value', value: valueOf(printed) }
    : ((await lastFailure(request, ask)) ?? reply);
}

/** `info` names a var's file, but not its line. */
async function amendAnswer(answer: Message, { op, ns, sym }: Message, ask: Ask): Promise<Message> {
  if (op !== 'info' || !textIn(answer, 'file')) return answer;
  const found = readAnswer<{ info?: Message }>(await ask(namesCode('lookup', ns, sym)))?.info;
  return { line: found?.line, column: found?.column, macro: found?.macro, ...answer };
}

export const babashka: Habits = {
  dialect: 'bb',
  namespaces: probedNamespaces,
  split,
  nrepl: {
    recognize: ({ versions }) =>
      'babashka' in versions ? `babashka ${versions.babashka}` : undefined,
    // Its only printer with limits is pprint, which is slow and drops a record's tag. So it gets
    // to print no collection at all, and `amendReply` prints the value again.
    printFields: () => ({
      'nrepl.middleware.print/print': 'cider.nrepl.pprint/pprint',
      'nrepl.middleware.print/options': { length: 0, level: 0 },
    }),
    // The exception's class, its message, the namespace, and the position.
    failureOutput: /^(\w+(\.[\w$]+)+|(?=: ))(: [^]*)? \S+ (.+:\d+:\d+)?\n$/,
    hasSessionPerConnection: true,
    toolingRequest: (code) => ({ op: 'load-file', file: code }),
    amendReply,
    amendAnswer,
  },
};
