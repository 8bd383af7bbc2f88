// Answers tooling queries through nREPL ops, for servers in which our helper cannot run.

import { UserError } from '../../../model/errors';
import type { Session } from '../../../model/session';
import type { CodePlace, Completion, Documentation } from '../../../model/tooling';
import { namespaceAt } from '../namespace';
import { resolveSymbol } from './declared';
import { evaluateToString } from './evaluated';
import {
  completionsIn,
  documentationIn,
  eldocIn,
  hasFailed,
  textIn,
  type Fields,
} from './op-replies';
import type { NameQuery, Server } from './server';

/** nbb pastes a name into code that it evaluates, so only what reads as one symbol is sent. */
const SAFE_NAME = /^(?!#)[^\s,";@^`~()[\]{}\\]*$/;

const CORE = /^(clojure|cljs)\.core(\/|$)/;

export class MissingOp extends UserError {}

/** Uses only the ops that the server's `describe` lists. */
export class OpServer implements Server {
  readonly tools: Server['tools'] = {};

  constructor(private readonly session: Session) {}

  async complete({ text, context }: NameQuery): Promise<readonly Completion[]> {
    const op = this.firstOp('Completion', ['complete', 'completions']);
    const extra = { 'extra-metadata': ['arglists', 'doc'] };
    const ask = (prefix: string, ns: string): Promise<Fields> =>
      this.ask(op, ns, prefix, { prefix, symbol: prefix, ...extra, options: extra });
    const reply = await ask(text, context.namespace ?? this.loadedNamespace);
    const items = completionsIn(reply);
    const target = text.includes('/') ? resolveSymbol(context, text) : undefined;
    if (items.length > 0 || (!target && !hasFailed(reply))) return items;

    // The file's namespace is not loaded, so the server knows neither it nor its aliases.
    if (!target) {
      const anywhere = completionsIn(await ask(text, this.loadedNamespace));
      return anywhere.filter(({ owner }) => !owner || CORE.test(owner));
    }
    const qualifier = text.slice(0, text.indexOf('/'));
    return completionsIn(await ask(`${target.namespace}/${target.name}`, this.loadedNamespace))
      .filter((item) => item.text.startsWith(`${target.namespace}/`))
      .map((item) => ({ ...item, text: qualifier + item.text.slice(target.namespace.length) }));
  }

  describe(query: NameQuery): Promise<Documentation | undefined> {
    return this.lookUp(query, ['info', 'lookup', 'eldoc']);
  }

  signatures(query: NameQuery): Promise<Documentation | undefined> {
    return this.lookUp(query, ['eldoc', 'info', 'lookup']);
  }

  async expand(place: CodePlace, code: string, depth: 'once' | 'fully'): Promise<string> {
    const { namespace = this.loadedNamespace } = place;
    const expander = depth === 'once' ? 'macroexpand-1' : 'macroexpand-all';
    // nbb's op ignores the namespace.
    if (!this.session.info.ops.includes('macroexpand') || this.isNbb) {
      const declaration = namespaceAt(place.source, place.offset)?.declaration;
      const owner = depth === 'once' ? 'clojure.core' : 'clojure.walk';
      return evaluateToString(this.session, {
        code: `(clojure.core/pr-str (${owner}/${expander} '${code}\n))`,
        namespace,
        namespaceForm: declaration && { code: declaration.text, start: declaration.range[0] },
      });
    }
    const fields = { code, expander, 'display-namespaces': 'tidy' };
    const reply = await this.ask('macroexpand', namespace, '', fields);
    const expansion = textIn(reply, 'expansion');
    if (expansion !== undefined) return expansion;
    throw new UserError(textIn(reply, 'err')?.trim() ?? 'The REPL could not expand this form.');
  }

  private get isNbb(): boolean {
    return this.session.info.runtime === 'nbb';
  }

  private get loadedNamespace(): string {
    return this.session.namespace ?? 'user';
  }

  private async lookUp(
    { text, context }: NameQuery,
    ops: string[],
  ): Promise<Documentation | undefined> {
    const op = this.firstOp('Looking up a name', ops);
    if (text.startsWith(':')) return undefined;
    const ask = async (sym: string, ns: string): Promise<Documentation | undefined> => {
      const reply = await this.ask(op, ns, sym, { sym, symbol: sym });
      return op === 'eldoc' ? eldocIn(reply) : documentationIn(reply, text);
    };
    const found = await ask(text, context.namespace ?? this.loadedNamespace);
    if (found) return found;
    // The file's namespace may not be loaded.
    const target = resolveSymbol(context, text);
    const anywhere = await ask(
      target ? `${target.namespace}/${target.name}` : text,
      this.loadedNamespace,
    );
    return target || CORE.test(anywhere?.name ?? '') ? anywhere : undefined;
  }

  private async ask(op: string, ns: string, name: string, fields: Fields): Promise<Fields> {
    return SAFE_NAME.test(name) && SAFE_NAME.test(ns)
      ? this.session.query!(op, { ...fields, ns })
      : {};
  }

  private firstOp(feature: string, wanted: readonly string[]): string {
    const { ops, runtime, helperProblem } = this.session.info;
    const op = this.session.query && wanted.find((one) => ops.includes(one));
    if (op) return op;
    const message = `${feature} needs the nREPL op ${wanted.join(' or ')}, which this ${runtime} REPL does not have.`;
    throw new MissingOp(message, helperProblem);
  }
}
