// The ClojureScript helper as features see it. A session has one, though its runtimes come and go.

import { UserError } from '../../model/errors';
import { Emitter } from '../../model/events';
import type { Failure } from '../../model/failure';
import type { Capability, CompilerSubject } from '../../model/session';
import type { Value } from '../../model/value';
import type { AttachedHelper } from '../session/transport';
import { CoreLink } from './core-link';

export interface CoreRuntimes {
  /** The link for a call, once the helper is loaded. It rejects with the reason if there is none. */
  linkFor(about: CompilerSubject | undefined): Promise<CoreLink>;
  links(): readonly CoreLink[];
  /** Why the helper could not be loaded. */
  problem(): string | undefined;
  /** Called when calls were given up, whose code may still be running. */
  afterInterrupt?(): Promise<void>;
}

export class CoreHelper implements AttachedHelper {
  readonly events = new Emitter<Record<string, unknown>>();

  constructor(private readonly runtimes: CoreRuntimes) {}

  get capabilities(): readonly Capability[] {
    return this.runtimes.problem() === undefined ? ['paging', 'taps', 'cljs-runtime'] : [];
  }

  get busy(): boolean {
    return this.runtimes.links().some((link) => link.busy);
  }

  async call<T>(
    operation: string,
    args: object = {},
    options?: { interruptible?: boolean },
  ): Promise<T> {
    const link = await this.runtimes.linkFor((args as { about?: CompilerSubject }).about);
    return link.call<T>(operation, args, options);
  }

  value(data: unknown): Value {
    return this.senderOf(data).value(data);
  }

  failure(data: unknown): Failure {
    return this.senderOf(data).failure(data);
  }

  async interruptCalls(): Promise<boolean> {
    const hadCalls = this.runtimes.links().filter((link) => link.interruptCalls()).length > 0;
    if (hadCalls) await this.runtimes.afterInterrupt?.();
    return hadCalls;
  }

  private senderOf(data: unknown): CoreLink {
    const link = CoreLink.senderOf(data) ?? this.runtimes.links()[0];
    if (!link) throw new UserError('That runtime has gone.');
    return link;
  }
}
