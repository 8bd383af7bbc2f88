// `ext.evaluate_interactive`.

import type { Outcome as PublicOutcome } from '../../../sodalite';
import type { App } from '../../app/app';
import { evaluate } from '../../app/evaluate';
import { ConfigFiles } from '../config/config-files';
import type { Script } from '../config/script';
import { placedCode } from '../evaluation';
import { publicOutcome } from '../public-data';
import { interactively } from './present';

export async function evaluateInteractive(
  app: App,
  code: unknown,
  range: unknown,
): Promise<PublicOutcome> {
  const submission = placedCode(app, 'evaluate_interactive', code, range);
  const script = (): Script => app.part(ConfigFiles).script();
  return publicOutcome(await evaluate(app, interactively(app, submission, script)));
}
