// Asks the JVM of a shadow-cljs server about its builds.

import { quote } from '../../languages/clojure/literals';
import { readPrinted } from '../../languages/clojure/printed-value';
import { UserError } from '../../model/errors';
import type { CompilerSubject } from '../../model/session';
import { JVM_NAMESPACE, signedText } from '../cljs/compiler';
import { fillTemplate, runtimeFile } from '../dialects/templates';
import { JVM, type Relay } from './relay';
import type { ServerState } from './server-state';
import { symbol, textOf } from './transit';

/** Gives the `str` of one form's value. The objects that `oids` name are its `*1`, `*2` and `*3`. */
export async function evaluateOnJvm(relay: Relay, code: string, oids?: unknown[]): Promise<string> {
  const input = { code, ns: symbol(JVM_NAMESPACE), 'obj-refs': oids };
  const answer = await relay.call('clj-eval', JVM, { input });
  const oid = answer['ref-oid'] ?? answer['ex-oid'];
  if (oid === undefined) throw new UserError(`shadow-cljs answered with ${String(answer.op)}.`);
  const text = textOf((await relay.call('obj-str', JVM, { oid })).result);
  relay.send('obj-forget', { to: JVM, oid });
  if (text !== undefined && answer.op === 'eval-result-ref') return text;
  throw new UserError(text ?? 'shadow-cljs no longer has the answer.');
}

export class ShadowCompiler {
  /** The namespaces and files of each build, until it is next compiled. */
  private readonly contents = new Map<string, Promise<ReadonlySet<string>>>();

  constructor(
    private readonly relay: Relay,
    private readonly server: ServerState,
  ) {
    server.events.on('status', (build) => this.contents.delete(build));
  }

  /** `form` gives a function from the build's state to a string. */
  async evaluate(build: string, form: string): Promise<string> {
    const code = fillTemplate('cljs/compiler/shadow-call.clj', {
      BUILD: quote(build),
      FUNCTION: `${form}\n`,
    });
    return signedText(await evaluateOnJvm(this.relay, code));
  }

  /** The watched builds that hold a file or a namespace. */
  async holders({ file, namespace }: CompilerSubject): Promise<string[]> {
    const builds = this.server.builds();
    const contents = await Promise.all(builds.map((build) => this.contentsOf(build)));
    const names = [file, namespace].filter((name) => name !== undefined);
    return builds.filter((_, index) => names.some((name) => contents[index]!.has(name)));
  }

  private contentsOf(build: string): Promise<ReadonlySet<string>> {
    if (!this.contents.has(build)) {
      const asked = this.evaluate(build, runtimeFile('cljs/compiler/shadow-sources.clj')).then(
        (text) => new Set((readPrinted(text).toJS() as string[][]).flat()),
        // A build that has yet to compile holds nothing.
        () => new Set<string>(),
      );
      this.contents.set(build, asked);
    }
    return this.contents.get(build)!;
  }
}
