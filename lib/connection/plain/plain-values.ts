// Asks for and reads the values of a REPL without the helper. They are printed text, or in babashka
// pages, once the portable part of the helper has loaded there.

import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { quote, toEdn } from '../../languages/clojure/literals';
import { notation } from '../../languages/clojure/notation';
import { readPrinted } from '../../languages/clojure/printed-value';
import { runtimeCodec } from '../../languages/clojure/runtime-codec';
import type { HeldValueData } from '../../model/codec';
import { UserError } from '../../model/errors';
import type { Capability, EvalRequest } from '../../model/session';
import { Value } from '../../model/value';
import { within } from '../../model/within';
import { PACKAGE_ROOT } from '../../package-root';
import { PAGE_LIMITS } from '../../page-limits';
import { Holds } from '../helper/holds';
import { HELPER_MS, succeedsSoon } from '../limits';
import type { Ask } from '../session/habits';
import { readAnswer } from './answers';

/** What plain-value.clj gives. */
export type ValueAnswer = { page: HeldValueData } | { text: string; cut: boolean };

const PREFIX = 'sodalite.runtime.';

/** In runtime/, each after those that it requires. */
const PAGING_FILES = [
  'babashka/host.clj',
  'clojure/sodalite/runtime/page.cljc',
  'clojure/sodalite/runtime/holds.cljc',
  'babashka/values.clj',
];

/** The namespaces carry a hash of the sources, so that two releases can share a process. */
function pagingSources(): { namespace: string; code: string } {
  const texts = PAGING_FILES.map((file) =>
    fs.readFileSync(path.join(PACKAGE_ROOT, 'runtime', file), 'utf8'),
  );
  const code = [`(ns ${PREFIX}limits) (def pages ${toEdn(PAGE_LIMITS)})`, ...texts].join('\n');
  const prefix = `${PREFIX}v${createHash('sha256').update(code).digest('hex').slice(0, 8)}.`;
  return { namespace: `${prefix}values`, code: code.replaceAll(PREFIX, prefix) };
}

export class PlainValues {
  private readonly client = randomUUID();
  private paging: { readonly namespace: string; readonly ask: Ask } | undefined;
  private readonly holds = new Holds(this.call.bind(this), runtimeCodec.refine);

  get capabilities(): Capability[] {
    return this.paging ? ['paging'] : [];
  }

  /** Values stay printed text unless a sample comes back as a page, as it may not in an old release. */
  async startPaging(ask: Ask): Promise<void> {
    const { namespace, code } = pagingSources();
    const sample = `(${namespace}/hold-result ${quote(this.client)} "first" {:a [1]})`;
    const loading = ask(`(clojure.core/load-string ${quote(`${code}\n${sample}`)})`);
    const page = readAnswer<HeldValueData>(
      await within(HELPER_MS, loading, 'It stopped answering.'),
    );
    if (page?.root && this.read({ page }).text === '{:a [1]}') this.paging = { namespace, ask };
  }

  /** The options of plain-value.clj. Its limits also apply to a failure's data. */
  options({
    page = 'first',
  }: EvalRequest): { items: number; depth: number } & Record<string, unknown> {
    const { items, shallowDepth, printedBytes } = PAGE_LIMITS[page];
    const pager = this.paging && `${this.paging.namespace}/hold-result`;
    return {
      items,
      depth: shallowDepth,
      characters: printedBytes,
      pager,
      client: this.client,
      size: page,
    };
  }

  read(answer: ValueAnswer): Value {
    if ('page' in answer) {
      const { root, hold } = answer.page;
      const held = hold === undefined ? undefined : this.holds.open(hold);
      return new Value(runtimeCodec.refine(root), notation, held);
    }
    const { text, cut } = answer;
    return cut ? new Value({ kind: 'text', content: text, cut }, notation) : readPrinted(text);
  }

  async close(isConnected: boolean): Promise<void> {
    this.holds.dispose();
    if (this.paging && isConnected) await succeedsSoon(this.call('client/detach', {}));
    this.paging = undefined;
  }

  private async call<T>(operation: string, args: object): Promise<T> {
    if (!this.paging) throw new UserError('That REPL is no longer connected.');
    const { namespace, ask } = this.paging;
    const code = `(${namespace}/call ${quote(this.client)} ${quote(operation)} ${toEdn(args)})`;
    const answer = readAnswer<{ result: T; error?: string }>(await ask(code));
    if (answer && answer.error === undefined) return answer.result;
    throw new UserError(answer?.error ?? 'This value has expired. Evaluate it again to see more.');
  }
}
