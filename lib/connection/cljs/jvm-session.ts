// A Clojure session on the nREPL server that runs the compiler, for forms whose value is a string.

import { readString } from '../../languages/clojure/literals';
import { UserError } from '../../model/errors';
import type { Output } from '../../model/session';
import type { NreplClient } from '../nrepl/client';
import { textIn } from '../nrepl/message';
import { JVM_NAMESPACE } from './compiler';

export class JvmSession {
  private id: Promise<string | undefined> | undefined;

  constructor(
    private readonly client: NreplClient,
    private readonly onOutput: (output: Output) => void = () => {},
  ) {}

  /** Resolves at the value, because nREPL's `done` comes some 40 ms later. */
  async text(code: string): Promise<string> {
    const session = await (this.id ??= this.client.clone());
    const request = {
      op: 'eval',
      code,
      session,
      ns: JVM_NAMESPACE,
      'inhibit-cider-middleware': 'true',
    };
    return new Promise((resolve, reject) => {
      let errors = '';
      this.client
        .send(request, (message) => {
          const [value, out] = [textIn(message, 'value'), textIn(message, 'out')];
          errors += textIn(message, 'err') ?? '';
          if (out) this.onOutput({ stream: 'out', text: out });
          if (!value?.startsWith('"')) return;
          if (errors) this.onOutput({ stream: 'err', text: errors });
          resolve(readString(value));
        })
        .then(() => reject(new UserError(errors.trim() || 'The compiler gave no answer.')), reject);
    });
  }

  async close(): Promise<void> {
    if (this.id) await this.client.send({ op: 'close', session: await this.id });
  }
}
