// The JVM helper as the editor sees it: the code that loads runtime/clojure, and what it can do.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { quote, toEdn } from '../../languages/clojure/literals';
import { runtimeCodec } from '../../languages/clojure/runtime-codec';
import type { Capability } from '../../model/session';
import { PACKAGE_ROOT } from '../../package-root';
import { PAGE_LIMITS } from '../../page-limits';
import type { Run, TransportEmitter } from '../session/transport';
import { HelperLink, type LinkOptions } from './link';
import { modulePieces } from './module-pieces';

const FOLDER = path.join(PACKAGE_ROOT, 'runtime/clojure');
const MODULES = path.join(FOLDER, 'sodalite/runtime');
const PREFIX = 'sodalite.runtime';
const STUBS = 'stubs';

/** What every protocol loads on connecting. */
const CORE = ['calls', 'evaluation'];

/**
 * The functions of these modules, and of those that they require, are compiled at their first call.
 * Watch points and the debugger read the stack and run in the program's code, so they load whole.
 */
const STUBBED = ['nrepl', 'socket', 'output', 'ahead'];

const CAPABILITIES: readonly Capability[] = [
  'paging',
  'interrupt',
  'input',
  'taps',
  'tools',
  'program-output',
  'reloading',
  'watch',
  'debug',
  'load-in-namespace',
  'load-ahead',
];

interface Sources {
  /** Holds a hash of the sources, so that two releases can share a JVM. */
  readonly prefix: string;
  readonly modules: ReadonlyMap<string, string>;
}

let sources: Sources | undefined;

function readSources(): Sources {
  const modules = new Map(
    fs
      .readdirSync(MODULES)
      .filter((name) => /\.cljc?$/.test(name))
      .sort()
      .map((name) => [
        path.parse(name).name.replaceAll('_', '-'),
        fs.readFileSync(path.join(MODULES, name), 'utf8'),
      ]),
  );
  // The module on disk reads a file that the user's process may not have, so the table is sent.
  modules.set('limits', `(ns ${PREFIX}.limits)\n(def pages ${toEdn(PAGE_LIMITS)})`);
  const hash = createHash('sha256')
    .update([...modules.values()].join(''))
    .digest('hex');
  return { prefix: `${PREFIX}.v${hash.slice(0, 8)}`, modules };
}

/** The full name of `module/function` in the user's process. */
export function runtimeName(name: string): string {
  return `${(sources ??= readSources()).prefix}.${name}`;
}

function formIn(name: string): string {
  return fs.readFileSync(path.join(FOLDER, `${name}.clj`), 'utf8');
}

/** Code for the value of a form of runtime/clojure, which no definition of the user's can reach. */
export function runtimeForm(name: string): string {
  return `(${formIn('isolate')} (quote ${formIn(name)}))`;
}

/** The modules and those that they require, dependencies first. */
function withRequired(names: readonly string[]): Set<string> {
  const { modules } = (sources ??= readSources());
  const ordered = new Set<string>();
  const visit = (name: string): void => {
    const source = modules.get(name);
    if (source === undefined) throw new Error(`The helper has no module ${name}.`);
    if (ordered.has(name)) return;
    for (const [, required] of source.matchAll(/\[sodalite\.runtime\.([\w-]+)/g)) visit(required!);
    ordered.add(name);
  };
  names.forEach(visit);
  return ordered;
}

/** The sources of the modules that load as stubs, by name. */
export function stubbedModules(): Map<string, string> {
  const { modules } = (sources ??= readSources());
  const names = [...withRequired(STUBBED)].filter((name) => name !== STUBS);
  return new Map(names.map((name) => [name, modules.get(name)!]));
}

const triples = new Map<string, string>();

/** The modules as load.clj takes them. */
function triplesOf(names: readonly string[]): string[] {
  const { prefix, modules } = (sources ??= readSources());
  const stubbed = stubbedModules();
  for (const name of names.filter((one) => !triples.has(one))) {
    const source = modules.get(name)!.replaceAll(`${PREFIX}.`, `${prefix}.`);
    const sent = stubbed.has(name) ? modulePieces(source) : source;
    triples.set(name, toEdn([runtimeName(name), `${name}.clj`, sent]));
  }
  return names.map((name) => triples.get(name)!);
}

/** Does the editor's share of a first load, for when it would otherwise wait. */
export function prepareLoading(): void {
  triplesOf([...withRequired(CORE)]);
}

/**
 * Code that loads a module and those it requires, skipping any that the process already has. Those
 * that are known to be `present`, with what they require, are not even sent.
 */
export function loadingCode(module: string, present: readonly string[] = []): string {
  const known = withRequired(present);
  const names = [...withRequired([STUBS, module])].filter((name) => !known.has(name));
  const define = quote(runtimeName(`${STUBS}/define-module!`));
  return `(${runtimeForm('load')} ${define} '[${triplesOf(names).join(' ')}])`;
}

/** Links the editor to the helper in a JVM. `send` carries a call there. */
export function linkToJvm(
  transportEvents: TransportEmitter,
  send: LinkOptions['send'],
): HelperLink {
  return new HelperLink({
    codec: runtimeCodec,
    capabilities: CAPABILITIES,
    transportEvents,
    send,
    loading: async (module) => ({
      operation: 'calls/load-modules',
      args: { code: loadingCode(module, CORE) },
    }),
  });
}

/** A run as the helper's evaluation hooks take it. Lines and columns count from 1 there. */
export function evaluationFields({
  id,
  request,
  namespace,
}: Run): { code: string; line: number; column: number } & Record<string, unknown> {
  const { code, file, start = [0, 0], page, scope, isFile } = request;
  const source = isFile ? { code: 'nil', contents: code, owner: request.fileNamespace } : { code };
  return { ...source, id, namespace, file, line: start[0] + 1, column: start[1] + 1, page, scope };
}
