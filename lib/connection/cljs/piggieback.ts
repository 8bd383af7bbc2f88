// Reaches the compiler and the runtime behind a Piggieback session, from Clojure sessions beside it.

import { createHash, randomUUID } from 'node:crypto';
import type { LimitFunction } from 'p-limit';
import { quote, toEdn } from '../../languages/clojure/literals';
import { readPrinted } from '../../languages/clojure/printed-value';
import type { Output } from '../../model/session';
import { runtimeFile } from '../dialects/templates';
import { runtimeForm } from '../helper/clojure-runtime';
import type { NreplClient } from '../nrepl/client';
import { signedText } from './compiler';
import { JvmSession } from './jvm-session';
import type { Compiled, ScriptRoute, Source } from './route';

/** EDN's nil stands for an absent field here. */
function withoutNulls(data: unknown): unknown {
  return JSON.parse(JSON.stringify(data), (_, part: unknown) => part ?? undefined);
}

export class Piggieback implements ScriptRoute {
  readonly entry = 'piggieback';
  readonly client = randomUUID();
  /** Control characters, which show as nothing where a page's console repeats what is printed. */
  readonly bell = '\x05\x06\x05';
  readonly compiledModules = new Map<string, string>();
  private readonly source: string;
  private readonly namespace: string;
  /** Running may wait for ever, say for a page, and the compiler must answer meanwhile. */
  private readonly compiling: JvmSession;
  private readonly running: JvmSession;

  /** A REPL's environment takes one script at a time, which `oneAtATime` sees to. */
  constructor(
    nrepl: NreplClient,
    private readonly session: string,
    private readonly oneAtATime: LimitFunction,
    onOutput: (output: Output) => void,
  ) {
    const text = runtimeFile('cljs/compiler/piggieback.clj');
    this.namespace = `sodalite.piggieback.v${createHash('sha256').update(text).digest('hex').slice(0, 8)}`;
    this.source = text.replace('sodalite.piggieback', this.namespace);
    this.compiling = new JvmSession(nrepl, onOutput);
    this.running = new JvmSession(nrepl, onOutput);
  }

  async start(): Promise<void> {
    const modules = toEdn([[this.namespace, 'piggieback.clj', this.source]]);
    await this.compiling.text(`(str (${runtimeForm('load')} nil ${modules}))`);
  }

  /** `form` gives a function from the compiler's state to a string. */
  evaluate(form: string): Promise<string> {
    return this.call(this.compiling, form);
  }

  async compile({ code, namespace, file }: Source): Promise<Compiled> {
    const source = `(assoc ${toEdn({ namespace, file })} :code ${longString(code)})`;
    const form = `#(${this.namespace}/compile-forms % ${source})`;
    return withoutNulls(readPrinted(await this.evaluate(form)).toJS()) as Compiled;
  }

  runScript(js: string): Promise<string> {
    const form = `#(${this.namespace}/run-script % ${longString(js)})`;
    return this.oneAtATime(() => this.call(this.running, form));
  }

  async runsDespiteWarnings(): Promise<boolean> {
    return true;
  }

  async close(): Promise<void> {
    await Promise.all([this.compiling.close(), this.running.close()]);
  }

  private async call(jvm: JvmSession, form: string): Promise<string> {
    return signedText(await jvm.text(`(${this.namespace}/call ${quote(this.session)} ${form})`));
  }
}

/** Code for a text of any length. A literal of the JVM's holds at most 65,535 bytes. */
function longString(text: string): string {
  return `(str ${(text.match(/[^]{1,20000}/g) ?? []).map(quote).join(' ')})`;
}
