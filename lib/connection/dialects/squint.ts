// The habits of squint, which compiles each request to JavaScript and keeps no positions.

import { escapeNonAscii } from '../../languages/clojure/ascii';
import { demunge } from '../../languages/clojure/frames';
import { isSimpleSymbol } from '../../languages/clojure/literals';
import { readPrinted } from '../../languages/clojure/printed-value';
import { plainFailure, type Failure } from '../../model/failure';
import type { EvalRequest } from '../../model/session';
import { ELLIPSIS } from '../../model/value-text';
import { PAGE_LIMITS } from '../../page-limits';
import { textIn, type Message } from '../nrepl/message';
import { printedFailureIn } from '../nrepl/printed-replies';
import { readAnswer } from '../plain/answers';
import type { Ask, Habits, Piece } from '../session/habits';
import { probedNamespaces } from './clojure';
import { splitIntoForms } from './pieces';
import { fillTemplate } from './templates';

/** Forms that must stay at the top level. */
const DECLARATION = /^(#\?|.*\((ns|require|def\S*|declare)\s)/s;

/** How deep in a value endless sequences are looked for. Its objects may form a circle. */
const BOUNDED_DEPTH = 4;

/** A file stays whole, because its functions may call those that follow them. */
function split(request: EvalRequest): Piece[] {
  // Like nbb, it breaks on non-ASCII text that arrives in more than one read.
  if (request.isFile) return [{ code: escapeNonAscii(request.code) }];
  const { items } = PAGE_LIMITS[request.page ?? 'first'];
  const bounded = fillTemplate('squint/bounded.cljs', { ITEMS: items });
  return splitIntoForms(request).map(({ code, start }) => ({
    code: escapeNonAscii(DECLARATION.test(code) ? code : `(${bounded} ${code} ${BOUNDED_DEPTH})`),
    start,
  }));
}

/** `ex` is a JavaScript error as text, and `err` its message. */
function readFailure(message: Message, errorOutput: string): Failure | undefined {
  const printed = textIn(message, 'ex');
  if (printed === undefined) return printedFailureIn(message, errorOutput);
  const type = /^\w+(?=[: ])/.exec(printed)?.[0];
  const text = errorOutput.trim();
  return type && text
    ? { causes: [{ type, message: text }], frames: [] }
    : plainFailure(text || printed);
}

/** `complete` knows neither the core functions nor those behind an alias, but their modules do. */
async function amendAnswer(answer: Message, question: Message, ask: Ask): Promise<Message> {
  const prefix = textIn(question, 'prefix') ?? '';
  const alias = /^([^/]+)\//.exec(prefix)?.[1];
  const isAskable = alias === undefined || (alias !== 'js' && isSimpleSymbol(alias));
  if (question.op !== 'complete' || !isAskable) return answer;
  const printed = await ask(`(js/Object.keys ${alias ?? 'squint_core'})`, textIn(question, 'ns'));
  const exported = (readAnswer<string[]>(printed) ?? [])
    .map((name) => `${alias ? `${alias}/` : ''}${demunge(name.replace(/\$$/, ''))}`)
    .filter((candidate) => candidate.startsWith(prefix))
    .map((candidate) => ({ candidate, ns: alias ? undefined : 'cljs.core' }));
  return { ...answer, completions: [answer.completions ?? [], exported].flat() };
}

export const squint: Habits = {
  dialect: 'cljs',
  // It has no `find-ns`, and knows `ns` only by that name.
  namespaces: { ...probedNamespaces, creationCode: (namespace) => `(ns ${namespace})` },
  split,
  nrepl: {
    // squint and Joyride describe themselves as nbb, but have fewer ops.
    recognize: ({ versions, ops }) =>
      'nbb-nrepl' in versions && !ops.includes('classpath') && ops.includes('lookup')
        ? 'squint'
        : undefined,
    hidesErrorOutput: true,
    readFailure,
    amendReply: async (reply) =>
      reply.type === 'value' && reply.value.text.includes('"sodalite/cut")')
        ? {
            ...reply,
            value: readPrinted(reply.value.text.replaceAll('"sodalite/cut")', `${ELLIPSIS})`)),
          }
        : reply,
    amendAnswer,
  },
};
