// Builds a classpath for jack-in with plain Java, where no build tool provides one.

import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { UserError } from '../../model/errors';
import { isWithin } from '../../paths';
import { isFile } from '../../text-file';
import { sourceFolders } from '../project-files';

const CLOJURE_JAR = /(^|[/\\])clojure(-[\d.]+\S*)?\.jar$/;
const SYSTEM_JARS = ['/usr/share/java/clojure.jar', '/usr/share/clojure/clojure.jar'];

async function namesIn(folder: string): Promise<string[] | undefined> {
  return fs.readdir(folder).catch(() => undefined);
}

/** The latest release of an artifact of org.clojure in the user's Maven repository. */
async function cachedJar(artifact: string): Promise<string | undefined> {
  const folder = path.join(os.homedir(), '.m2/repository/org/clojure', artifact);
  const versions = ((await namesIn(folder)) ?? []).filter((name) => /^[\d.]+$/.test(name));
  for (const version of versions.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))) {
    const jar = path.join(folder, version, `${artifact}-${version}.jar`);
    if (await isFile(jar)) return jar;
  }
  return undefined;
}

async function installedClojure(): Promise<string[]> {
  for (const jar of SYSTEM_JARS) if (await isFile(jar)) return [jar];
  const cached = await Promise.all(['clojure', 'spec.alpha', 'core.specs.alpha'].map(cachedJar));
  return cached.includes(undefined) ? [] : (cached as string[]);
}

/** The project's source folders, its jars, CLASSPATH, and an installed Clojure if those have none. */
export async function defaultClasspath(root: string): Promise<string[]> {
  const folders: string[] = [];
  for (const folder of [...(await sourceFolders(root)), path.join(root, 'resources')])
    if (await namesIn(folder))
      folders.push(isWithin(root, folder) ? path.relative(root, folder) || '.' : folder);
  const jars = ((await namesIn(path.join(root, 'lib'))) ?? []).filter((name) =>
    name.endsWith('.jar'),
  );
  const inherited = (process.env.CLASSPATH ?? '').split(path.delimiter).filter(Boolean);
  const entries = [...folders, ...jars.sort().map((name) => path.join('lib', name)), ...inherited];
  if (entries.some((entry) => CLOJURE_JAR.test(entry))) return entries;
  const clojure = await installedClojure();
  if (clojure.length > 0 || jars.length + inherited.length > 0) return [...entries, ...clojure];
  throw new UserError(
    "Cannot find Clojure's jars. Put them in the project's lib folder or on CLASSPATH, or give a classpath in a recipe.",
  );
}
