// Where config files may be: ours, Chlorine's and Lazuli's.

import fs from 'node:fs';
import path from 'node:path';

export interface ConfigPlace {
  readonly path: string;
  /** Lazuli has only the commands that are registered by name. */
  readonly publicsAreCommands: boolean;
}

/** Ours first. Each one that exists is loaded. */
export function configPlaces(directory: string): ConfigPlace[] {
  return [
    { path: path.join(directory, 'sodalite', 'config.cljs'), publicsAreCommands: true },
    { path: path.join(directory, 'chlorine-config.cljs'), publicsAreCommands: true },
    { path: path.join(directory, 'lazuli', 'config.cljs'), publicsAreCommands: false },
  ];
}

export function hasConfigFile(directory: string): boolean {
  return configPlaces(directory).some((place) => fs.existsSync(place.path));
}
