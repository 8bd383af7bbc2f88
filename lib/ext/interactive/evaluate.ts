// `ext.evaluate_interactive`.

import type { Outcome as PublicOutcome } from '../../../sodalite';
import type { App } from '../../app/app';
import { ConfigFiles } from '../config/config-files';
import type { Script } from '../config/script';
import { placedCode } from '../evaluation';
import { publicOutcome } from '../public-data';
import { evaluateAndRun } from './present';

export async function evaluateInteractive(
  app: App,
  code: unknown,
  range: unknown,
): Promise<PublicOutcome> {
  const submission = placedCode(app, 'evaluate_interactive', code, range);
  const script = (): Promise<Script> => app.part(ConfigFiles).script();
  return publicOutcome(await evaluateAndRun(app, submission, script));
}
