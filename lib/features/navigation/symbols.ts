// Gives definitions to the editor's own symbol navigation.

import type { App } from '../../app/app';
import { toolContextIn } from '../../app/tools';
import type { Document } from '../../model/document';
import type { Location } from '../../model/text';
import { isSameFile } from './navigation';

export interface NamedPlace {
  readonly name: string;
  /** An empty path is the document's own. One that is no file here has its `contents`. */
  readonly location: Location;
}

export async function definitionIn(
  app: App,
  document: Document,
  offset?: number,
): Promise<NamedPlace[]> {
  const context = await toolContextIn(app, document, offset);
  const docs = await context?.tooling.describe(context.place);
  if (!context || !docs?.source) return [];
  const { name, source } = docs;
  if (isSameFile(context, source))
    return [{ name, location: { ...source, path: document.path ?? '' } }];
  const { sources } = context.connection;
  const location = await sources.locate(source);
  if (!location) return [];
  const contents = location.entry === undefined ? location.contents : await sources.read(source);
  return [{ name, location: { ...location, contents } }];
}

export async function projectDefinitions(app: App, document: Document): Promise<NamedPlace[]> {
  const context = await toolContextIn(app, document);
  const found = (await context?.tooling.search?.({ among: 'project' })) ?? [];
  const files = new Map<string, Location | undefined>();
  const places: NamedPlace[] = [];
  for (const { name, source } of found) {
    if (!source) continue;
    const { file, line, column } = source;
    if (!files.has(file)) files.set(file, await context!.connection.sources.locate({ file }));
    const location = files.get(file);
    if (location && location.contents === undefined)
      places.push({ name, location: { ...location, line, column } });
  }
  return places;
}
