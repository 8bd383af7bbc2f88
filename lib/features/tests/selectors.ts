// Reads the `test-selectors` setting, which includes and excludes tests by their metadata.

import { UserError } from '../../model/errors';
import type { TestSelectors } from '../../model/tooling';

/** Each entry is a key such as `unit` or `:unit`, or with a minus, as in `-slow`, one to leave out. */
export function selectorsIn(entries: readonly string[]): TestSelectors | undefined {
  const selectors = { include: [] as string[], exclude: [] as string[] };
  for (const entry of entries.flatMap((text) => text.split(/[\s,]+/)).filter(Boolean)) {
    const [, minus, key] = /^:?(-?)\^?:?([^-:^!()[\]{}"][^()[\]{}"]*)$/.exec(entry) ?? [];
    if (!key)
      throw new UserError(
        `test-selectors takes metadata keys, such as unit or -integration, not ${entry}.`,
      );
    selectors[minus ? 'exclude' : 'include'].push(key);
  }
  return selectors.include.length + selectors.exclude.length > 0 ? selectors : undefined;
}
