// Evaluates a fiddle, which is a scratch file, in its source's REPL and namespace.

import path from 'node:path';
import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { currentText, firstFile } from '../../app/files';
import { settingAt } from '../../app/settings/lookup';
import type { Evaluation } from '../../app/transforms';
import { languageNamed } from '../../languages';
import { clojure } from '../../languages/clojure';
import type { Document } from '../../model/document';
import type { Namespace } from '../../model/language';
import type { EvalRequest } from '../../model/session';
import { SourceText } from '../../model/text';
import { rootOf } from '../../paths';
import { fiddleFor, readMappings, sourcesFor, type FiddleMapping } from './paths';

export interface FiddleSource {
  readonly path: string;
  readonly namespace: Namespace | undefined;
}

/** The part of a request that puts code in the namespace of a fiddle's source. */
export function inNamespaceOf({ namespace }: FiddleSource): Partial<EvalRequest> {
  const declaration = namespace?.declaration;
  return {
    namespace: namespace?.name ?? clojure.defaultNamespace,
    namespaceForm: declaration && { code: declaration.text, start: declaration.range[0] },
  };
}

/** A fiddle uses its source's REPL, and its source's namespace unless it declares one. */
export class Fiddles {
  /** For a fiddle that many sources share: the last one from which it was opened. */
  private readonly openedFrom = new Map<string, string>();
  /** By path, so that a fiddle which is opened again has its source at once. */
  private readonly known = new Map<string | undefined, FiddleSource | undefined>();

  constructor(private readonly app: App) {
    const { subscriptions, transforms, editor, connections } = app;
    const learn = (document: Document | undefined): void => {
      // Errors are reported when the fiddle is evaluated.
      if (document && this.seemsFiddle(document)) this.sourceOf(document).catch(() => {});
    };
    subscriptions.add(editor.workspace.on('activate', learn));
    subscriptions.add(connections.addClaim((document) => this.connectionOfSource(document)));
    transforms.set('fiddles', (evaluation) =>
      evaluation.document && this.seemsFiddle(evaluation.document)
        ? this.redirect(evaluation)
        : undefined,
    );
    learn(editor.workspace.activeDocument());
  }

  isFiddle(file: string): boolean {
    return sourcesFor(file, this.mappings(file)) !== undefined;
  }

  fiddleOf(source: string): string {
    const fiddle = fiddleFor(source, this.mappings(source));
    this.openedFrom.set(fiddle, source);
    return fiddle;
  }

  /** The last answer of `sourceOf`, for synchronous callers. */
  knownSource(document: Document): FiddleSource | undefined {
    return this.known.get(document.path);
  }

  async sourceOf(document: Document): Promise<FiddleSource | undefined> {
    const fiddle = document.path!;
    const candidates = sourcesFor(fiddle, this.mappings(fiddle)) ?? [];
    const last = this.openedFrom.get(fiddle);
    const file = await firstFile(last === undefined ? candidates : [last, ...candidates]);
    const found = file === undefined ? undefined : await this.read(file);
    this.known.set(fiddle, found);
    return found;
  }

  async read(file: string): Promise<FiddleSource> {
    const text = (await currentText(this.app, file)) ?? '';
    return { path: file, namespace: clojure.namespace(new SourceText(text), 0) };
  }

  /** A bad setting must not spoil every evaluation. The fiddle commands say what is wrong. */
  seemsFiddle({ path: file, language }: Document): boolean {
    try {
      return file !== undefined && !!languageNamed(language)?.hasFiddles && this.isFiddle(file);
    } catch {
      return false;
    }
  }

  private mappings(file: string): FiddleMapping[] {
    const root = rootOf(file, this.app.editor.workspace.projectRoots()) ?? path.dirname(file);
    return readMappings(settingAt(this.app, 'fiddle-paths', file), root);
  }

  private connectionOfSource(document: Document): Connection | undefined {
    const source = this.knownSource(document);
    if (!source || !document.path?.endsWith('.fiddle')) return undefined;
    // `.fiddle` does not say which dialect it is, so it is routed as if it were its source.
    return this.app.connections.for(
      Object.create(document, { path: { value: source.path } }) as Document,
    );
  }

  private async redirect(evaluation: Evaluation): Promise<void> {
    const document = evaluation.document!;
    if (clojure.namespace(document.source(), 0)) return;
    const source = await this.sourceOf(document);
    if (source) evaluation.request = { ...evaluation.request, ...inNamespaceOf(source) };
  }
}
