// Calls the functions that the settings name, to stop a system before a refresh and start it after.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { trustedSettingAt, undecidedFile } from '../../app/settings/lookup';
import { UserError } from '../../model/errors';
import { plainFailure, type Failure } from '../../model/failure';
import type { Helper } from '../../model/session';

const KEYS = ['refresh-before', 'refresh-after'] as const;

type Key = (typeof KEYS)[number];

interface Answer {
  readonly status: 'called' | 'skipped' | 'missing' | 'failed';
  readonly failure?: unknown;
}

/** The two calls around one refresh. */
export class SystemHooks {
  /** The functions that have returned so far. */
  readonly called: string[] = [];

  private constructor(
    private readonly helper: Helper | undefined,
    readonly names: Readonly<Partial<Record<Key, string>>>,
  ) {}

  /** Checks both names first, so that a mistake in the second does not leave the system stopped. */
  static async at(app: App, { session }: Connection, file?: string): Promise<SystemHooks> {
    const names: Partial<Record<Key, string>> = {};
    // The settings name functions of the JVM, which a ClojureScript REPL beside it does not have.
    for (const key of session.can('reloading') ? KEYS : []) {
      const name = (await trustedSettingAt(app, key, file)).trim();
      // Reloading without the project's functions would leave its system running on old code.
      const undecided = await undecidedFile(app, key, file);
      if (undecided)
        throw new UserError(
          `Nothing was refreshed. First say whether you trust ${undecided}, which sets ${key}.`,
        );
      if (!name) continue;
      if (!/^[^\s/()[\]{}"';#:][^\s/()[\]{}";]*\/[^\s()[\]{}";]+$/.test(name))
        throw new UserError(`${key} must be a function's full name, such as user/go, not ${name}.`);
      if (!(await session.helper!.call('reloading/namespace-known?', { function: name })))
        throw new UserError(`${key} is ${name}, but this REPL has no such namespace.`);
      names[key] = name;
    }
    return new SystemHooks(session.helper, names);
  }

  /** Gives the failure, if there is one. */
  async call(key: Key): Promise<Failure | undefined> {
    const name = this.names[key];
    if (!name) return undefined;
    const { status, failure } = await this.helper!.call<Answer>(
      'reloading/call-hook',
      { function: name, stops: key === 'refresh-before' },
      { interruptible: true },
    );
    if (status === 'called') this.called.push(name);
    if (status === 'missing') return plainFailure(`${key} is ${name}, which is not defined.`);
    return status === 'failed' ? this.helper!.failure(failure) : undefined;
  }
}
