// Reads the types and defaults of the settings from package.json.

import fs from 'node:fs';
import path from 'node:path';
import type { Settings } from './model/settings';
import { PACKAGE_ROOT } from './package-root';

export interface SettingSchema<T = unknown> {
  readonly type: 'string' | 'boolean' | 'integer' | 'array';
  readonly default: T;
  readonly enum?: readonly (string | { readonly value: string })[];
  readonly items?: { readonly type: 'string' | 'object' };
  readonly minimum?: number;
  readonly maximum?: number;
}

type Schema = { readonly [Key in keyof Settings]: SettingSchema<Settings[Key]> };

let schema: Schema | undefined;

/** The `configSchema` of package.json. */
export function settingsSchema(): Schema {
  const file = path.join(PACKAGE_ROOT, 'package.json');
  return (schema ??= (JSON.parse(fs.readFileSync(file, 'utf8')) as { configSchema: Schema })
    .configSchema);
}
