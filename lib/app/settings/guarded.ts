// Says which project settings can run code, and so need trust.

import type { Settings } from '../../model/settings';
import type { ProjectFile } from './project-files';

/** A project's entries come before the user's own, and replace those of the same name. */
export const JOINED: readonly (keyof Settings)[] = ['snippets', 'recipes'];

/** These can run code, or name another host. Their order is part of a stored digest. */
const GUARDED: readonly (keyof Settings)[] = [
  ...JOINED,
  'load-on-save',
  'refresh-on-save',
  'test-on-save',
  'refresh-before',
  'refresh-after',
];

/** The keys of a file that need the user's trust. Turning something off needs none. */
export function guardedKeys({ settings }: ProjectFile): (keyof Settings)[] {
  return GUARDED.filter((key) => {
    const value = settings[key];
    return Array.isArray(value) ? value.length > 0 : value;
  });
}
