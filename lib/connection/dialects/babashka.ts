// The habits of babashka's nREPL server.

import { quote, toEdn } from '../../languages/clojure/literals';
import type { EvalRequest, Reply } from '../../model/session';
import { PAGE_LIMITS } from '../../page-limits';
import { runtimeForm } from '../helper/clojure-runtime';
import { textIn, type Message } from '../nrepl/message';
import { failureOf, namesCode, readAnswer, type FailureAnswer } from '../plain/answers';
import type { PlainValues, ValueAnswer } from '../plain/plain-values';
import type { Ask, Habits, NreplHabits, Piece } from '../session/habits';
import { probedNamespaces } from './clojure';
import { padded, splitIntoForms } from './pieces';

/** It takes no position. Each form goes alone, because only the last value can be printed again. */
function split(request: EvalRequest): Piece[] {
  if (request.isFile) return [{ code: `(clojure.core/load-string ${quote(request.code)})` }];
  return splitIntoForms(request).map(({ code, start }) => ({ code: padded(code, start) }));
}

async function lastFailure(request: EvalRequest, ask: Ask): Promise<Reply | undefined> {
  const { items, shallowDepth } = PAGE_LIMITS.first;
  const code = `(${runtimeForm('plain-failure')} clojure.core/*e ${items} ${shallowDepth})`;
  const answer = readAnswer<FailureAnswer>(await ask(code));
  return answer && { type: 'failure', failure: failureOf(answer, request) };
}

function replyAmender(values: PlainValues): NreplHabits['amendReply'] {
  return async (reply, request, ask) => {
    if (reply.type === 'failure') return (await lastFailure(request, ask)) ?? reply;
    if (reply.type !== 'value' || /^(nil|true|false|-?\d+)$/.test(reply.value.text)) return reply;
    const options = toEdn(values.options(request));
    const code = `(${runtimeForm('plain-value')} clojure.core/*1 ${options})`;
    const answer = readAnswer<ValueAnswer>(await ask(code));
    if (answer) return { type: 'value', value: values.read(answer) };
    // A lazy value fails only now.
    return (await lastFailure(request, ask)) ?? reply;
  };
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
    // to print no collection at all, and `amendReply` asks for the value again.
    printFields: () => ({
      'nrepl.middleware.print/print': 'cider.nrepl.pprint/pprint',
      'nrepl.middleware.print/options': { length: 0, level: 0 },
    }),
    // The exception's class, its message, the namespace, and the position.
    failureOutput: /^(\w+(\.[\w$]+)+|(?=: ))(: [^]*)? \S+ (.+:\d+:\d+)?\n$/,
    hasSessionPerConnection: true,
    toolingRequest: (code) => ({ op: 'load-file', file: code }),
    amendAnswer,
  },
};

/** The habits of one session, which has its own held values. */
export function babashkaWith(values: PlainValues): Habits {
  return { ...babashka, nrepl: { ...babashka.nrepl, amendReply: replyAmender(values) } };
}
