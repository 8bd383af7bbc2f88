// Maps positions in compiled JavaScript back to their ClojureScript sources.

import path from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  AnyMap,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import { namespaceAt } from '../../languages/clojure/namespace';
import type { SourceRef } from '../../model/failure';
import { SourceText, type Location } from '../../model/text';
import { isFile } from '../../text-file';
import { sourceFolders } from '../project-files';
import { findScript, readUrl } from './compiled-files';

/** Long enough for the frames of one trace, and too short to outlast the next build. */
const KEEP_MS = 500;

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

export class SourceMaps {
  private readonly scripts = new Map<string, Promise<Script | undefined>>();

  constructor(
    private readonly roots: readonly string[],
    private readonly toLocal: (file: string) => string = (file) => file,
  ) {}

  /** Undefined when there is no map, or it is damaged or says nothing about the place. */
  async original({ file, line, column = 1 }: SourceRef): Promise<Original | undefined> {
    const script = await this.script(file);
    if (!script || !line) return undefined;
    const place = { line, column: Math.max(column - 1, 0) };
    // A line's first mapping may come after the column, as it does after `throw` or `return`.
    const found = [undefined, LEAST_UPPER_BOUND]
      .map((bias) => originalPositionFor(script.map, { ...place, bias: bias as -1 | undefined }))
      .find(({ source }) => source !== null);
    if (!found || found.source === null) return undefined;
    const index = script.map.resolvedSources.indexOf(found.source);
    if (!script.sources.has(index)) script.sources.set(index, this.source(script, index));
    const source = await script.sources.get(index);
    if (!source) return undefined;
    const { inProject, ...rest } = source;
    return { location: { ...rest, line: found.line, column: found.column + 1 }, inProject };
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
    const namespace = contents && namespaceAt(new SourceText(contents), 0)?.name;
    const resource = namespace
      ? namespace.replaceAll('-', '_').replaceAll('.', '/') + path.extname(name)
      : name;
    for (const folder of (await Promise.all(this.roots.map(sourceFolders))).flat()) {
      const file = path.join(folder, resource);
      if (await isFile(file)) return { path: file, inProject: true };
    }
    const copy = beside?.protocol === 'file:' && !beside.hostname && fileURLToPath(beside);
    if (copy && (await isFile(copy))) return { path: copy, inProject: false };
    return contents === undefined ? undefined : { path: resource, contents, inProject: false };
  }
}
