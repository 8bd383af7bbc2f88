// Answers the requests of symbols-view: go to definition, and the project's symbols.

import path from 'node:path';
import { Point, type Range, type TextEditor } from 'atom';
import type { App } from '../app/app';
import { toolConnectionFor } from '../app/tools';
import { definitionIn, projectDefinitions, type NamedPlace } from '../features/navigation/symbols';
import type { Location } from '../model/text';
import type { PulsarDocument } from './document';
import { toRange } from './ranges';
import type { Workbench } from './workbench';

/** What symbols-view asks. A `range` is the word under the pointer. */
export interface SymbolRequest {
  readonly type: 'file' | 'project' | 'project-find';
  readonly editor?: TextEditor;
  readonly range?: Range;
}

interface ProvidedSymbol {
  readonly name: string;
  readonly position: Point;
  readonly path?: string;
}

/**
 * symbols-view can open only paths. This makes up a path for a text in a jar or on the server, and
 * opens that text when the path is requested.
 */
class TextOpener {
  private last: { readonly path: string; readonly location: Location } | undefined;

  constructor(app: App) {
    const open = async (location: Location): Promise<TextEditor> =>
      ((await app.editor.workspace.open(location)) as PulsarDocument).editor;
    app.subscriptions.add(
      atom.workspace.addOpener((uri) =>
        // The typings do not allow an opener that returns a promise.
        uri === this.last?.path ? (open(this.last.location) as never) : undefined,
      ),
    );
  }

  pathFor(location: Location): string {
    const made = path.resolve(`${location.path}!`, location.entry ?? path.basename(location.path));
    this.last = { path: made, location };
    return made;
  }
}

export function canProvide(
  { app, workspace }: Workbench,
  { type, editor }: SymbolRequest,
): boolean {
  const connection = editor && toolConnectionFor(app, workspace.documentOf(editor));
  if (type === 'project')
    return !!connection?.language.sourceTools && connection.session.can('tools');
  return connection !== undefined;
}

export async function symbolsFor(
  { app, workspace }: Workbench,
  { type, editor, range }: SymbolRequest,
): Promise<ProvidedSymbol[]> {
  const document = workspace.documentOf(editor!);
  const offset = range && document.source().offsetAt(toRange(range)[0]);
  const places = await (type === 'project'
    ? projectDefinitions(app, document)
    : definitionIn(app, document, offset));
  return places.map(({ name, location }: NamedPlace) => ({
    name,
    position: new Point((location.line ?? 1) - 1, (location.column ?? 1) - 1),
    path:
      location.contents === undefined
        ? location.path || undefined
        : app.part(TextOpener).pathFor(location),
  }));
}
