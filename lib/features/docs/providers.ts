// Asks the doc providers that the user's scripts have registered.

import type { App } from '../../app/app';
import { disposable, type Disposable } from '../../model/events';
import type { Hiccup } from '../../model/hiccup';
import type { LanguageName } from '../../model/language';
import type { EnclosingForm } from '../../model/tooling';
import { within } from '../../model/within';

/** What the user wants the docs of. It is plain data. */
export interface DocQuestion {
  /** The symbol or keyword, as written. */
  readonly text: string;
  /** Innermost first. */
  readonly forms: readonly EnclosingForm[];
  readonly language: LanguageName;
  readonly namespace?: string;
  readonly path?: string;
}

export interface DocProvider {
  readonly name: string;
  /** Gives Markdown, hiccup, or a promise of one. Anything falsy is no answer. */
  provide(question: DocQuestion): unknown;
}

const TIMEOUT_MS = 5000;

/** The scripts that document what the REPL cannot, such as the words of a DSL. */
export class DocProviders {
  private providers: readonly { readonly provider: DocProvider }[] = [];

  constructor(private readonly app: App) {}

  add(provider: DocProvider): Disposable {
    const entry = { provider };
    this.providers = [...this.providers, entry];
    return disposable(() => (this.providers = this.providers.filter((other) => other !== entry)));
  }

  /** In the order of registration. With `first`, none is asked after one has answered. */
  async answers(question: DocQuestion, wanted: 'first' | 'all'): Promise<Hiccup[]> {
    const ask = ({ provider }: { provider: DocProvider }): Promise<unknown> =>
      this.ask(provider, question);
    if (wanted === 'all')
      return (await Promise.all(this.providers.map(ask))).filter(Boolean) as Hiccup[];
    for (const entry of this.providers) {
      const answer = await ask(entry);
      if (answer) return [answer as Hiccup];
    }
    return [];
  }

  private async ask(provider: DocProvider, question: DocQuestion): Promise<unknown> {
    const tooLate = `it gave no answer in ${TIMEOUT_MS / 1000} seconds`;
    try {
      const answer = await within(TIMEOUT_MS, Promise.resolve(provider.provide(question)), tooLate);
      if (!answer) return undefined;
      return typeof answer === 'string' ? ['sodalite/markdown', answer] : answer;
    } catch (error) {
      this.app.reportScriptError(`The doc provider ${provider.name}`, error);
      return undefined;
    }
  }
}
