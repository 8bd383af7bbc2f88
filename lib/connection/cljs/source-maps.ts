// Maps positions in compiled JavaScript back to their ClojureScript sources.

import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  AnyMap,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  type OriginalMapping,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import { namespaceAt } from '../../languages/clojure/namespace';
import type { SourceRef } from '../../model/failure';
import { SourceText, type Location } from '../../model/text';
import { isFile, readTextFile } from '../../text-file';
import { sourceFolders } from '../project-files';
import { findScript, readUrl } from './compiled-files';

/** Long enough for the frames of one trace, and too short to outlast the next build. */
const KEEP_MS = 500;

/** The maps of this many evaluated forms are kept. */
const MAX_EVALUATED = 10_000;

/** What the name of an evaluated form's script starts with. runtime/cljs knows it too. */
export const EVALUATED_SCRIPT = 'sodalite-repl-';

export interface Original {
  /** A source that is not the project's comes with its text. */
  readonly location: Location;
  readonly inProject: boolean;
}

interface Source {
  readonly path: string;
  readonly contents?: string;
  readonly inProject: boolean;
}

interface Script {
  readonly map: TraceMap;
  readonly url: URL;
  readonly sources: Map<number, Promise<Source | undefined>>;
}

function pathOf(namespace: string): string {
  return namespace.replaceAll('-', '_').replaceAll('.', '/');
}

/** A source's name on the classpath, by its namespace. */
function resourceOf(contents: string | undefined, file: string): string | undefined {
  const namespace = contents ? namespaceAt(new SourceText(contents), 0)?.name : undefined;
  return namespace && pathOf(namespace) + path.extname(file);
}

function positionIn(map: TraceMap, line: number, column: number): OriginalMapping | undefined {
  const place = { line, column: Math.max(column - 1, 0) };
  // A line's first mapping may come after the column, as it does after `throw` or `return`.
  return [undefined, LEAST_UPPER_BOUND]
    .map((bias) => originalPositionFor(map, { ...place, bias: bias as -1 | undefined }))
    .find((found): found is OriginalMapping => found.source !== null);
}

export class SourceMaps {
  private readonly scripts = new Map<string, Promise<Script | undefined>>();
  private readonly evaluated = new Map<string, { map: string; file: string }>();
  private readonly namespaceFiles = new Map<string, string>();

  constructor(
    private readonly roots: readonly string[],
    private readonly toLocal: (file: string) => string = (file) => file,
  ) {}

  /** Undefined when there is no map, or it is damaged or says nothing about the place. */
  async original({ file, line, column = 1 }: SourceRef): Promise<Original | undefined> {
    const script = await this.script(file);
    if (!script || !line) return undefined;
    const found = positionIn(script.map, line, column);
    if (!found) return undefined;
    const index = script.map.resolvedSources.indexOf(found.source!);
    if (!script.sources.has(index)) script.sources.set(index, this.source(script, index));
    const source = await script.sources.get(index);
    if (!source) return undefined;
    const { inProject, ...rest } = source;
    return { location: { ...rest, line: found.line, column: found.column + 1 }, inProject };
  }

  /** Gives an evaluated form's JavaScript a name, under which its frames can be mapped to `file`. */
  nameEvaluated(js: string, map: string | undefined, file: string | undefined): string {
    const name = `${EVALUATED_SCRIPT}${randomUUID().slice(0, 13)}.js`;
    if (map && file) this.evaluated.set(name, { map, file });
    if (this.evaluated.size > MAX_EVALUATED)
      this.evaluated.delete(this.evaluated.keys().next().value!);
    return `${js}\n//# sourceURL=${name}`;
  }

  noteEvaluated(namespace: string, file: string): void {
    this.namespaceFiles.set(pathOf(namespace), file);
  }

  /** For a namespace that is not on the classpath, shadow-cljs makes up a resource's name. */
  fileEvaluatedAs(resource: string): string | undefined {
    return this.namespaceFiles.get(resource.replace(/\.clj[sc]$/, ''));
  }

  /** Where a place in such a script stood in its file when it was evaluated. */
  evaluatedAt({ file, line = 1, column = 1 }: SourceRef): SourceRef | undefined {
    const known = this.evaluated.get(file);
    const found = known && positionIn(new AnyMap(known.map), line, column);
    return found && { file: known.file, line: found.line, column: found.column + 1 };
  }

  /**
   * The source that a runtime named when it mapped its own trace. That is a copy beside the compiler's
   * output, or with shadow-cljs a path there at which nothing is.
   */
  async sourceNamed(file: string): Promise<{ file: string; inProject: boolean }> {
    const local = this.toLocal(file.startsWith('file:') ? fileURLToPath(file) : file);
    const text = await readTextFile(local).catch(() => undefined);
    const resource = /cljs-runtime[/\\](.+)/.exec(local)?.[1] ?? resourceOf(text, local);
    const own = resource && (await this.inProject(resource));
    if (own) return { file: own, inProject: true };
    return { file: text === undefined ? (resource ?? file) : file, inProject: false };
  }

  private async inProject(resource: string): Promise<string | undefined> {
    for (const folder of (await Promise.all(this.roots.map(sourceFolders))).flat()) {
      const file = path.join(folder, resource);
      if (await isFile(file)) return file;
    }
    return undefined;
  }

  private script(file: string): Promise<Script | undefined> {
    if (!this.scripts.has(file)) {
      const loading = this.load(file).catch(() => undefined);
      this.scripts.set(file, loading);
      void loading.then(() => setTimeout(() => this.scripts.delete(file), KEEP_MS));
    }
    return this.scripts.get(file)!;
  }

  private async load(file: string): Promise<Script | undefined> {
    const script = await findScript(this.toLocal(file), this.roots);
    if (!script) return undefined;
    const code = await readUrl(script);
    const mark = code.lastIndexOf('//# sourceMappingURL=');
    const named = mark < 0 ? undefined : /=(\S+)/.exec(code.slice(mark))?.[1];
    const url = new URL(named ?? `${script.pathname}.map`, script);
    const map = new AnyMap(await readUrl(url));
    return { map, url: url.protocol === 'data:' ? script : url, sources: new Map() };
  }

  /** The compiler copies sources beside its output, but it is the project's own that is edited. */
  private async source({ map, url }: Script, index: number): Promise<Source | undefined> {
    const name = map.resolvedSources[index]!.replace(/\?.*$/, '');
    const beside = await Promise.resolve()
      .then(() => new URL(name, url))
      .catch(() => undefined);
    const contents =
      map.sourcesContent?.[index] ?? (beside && (await readUrl(beside).catch(() => undefined)));
    const resource = resourceOf(contents, name) ?? name;
    const own = await this.inProject(resource);
    if (own) return { path: own, inProject: true };
    const copy = beside?.protocol === 'file:' && !beside.hostname && fileURLToPath(beside);
    if (copy && (await isFile(copy))) return { path: copy, inProject: false };
    return contents === undefined ? undefined : { path: resource, contents, inProject: false };
  }
}
