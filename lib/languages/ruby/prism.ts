// Loads and calls Prism, the Ruby parser, which is compiled to WebAssembly.

import fs from 'node:fs';
import path from 'node:path';
import { PACKAGE_ROOT } from '../../package-root';

type Library = typeof import('@ruby/prism/src/parsePrism.js');
export type Parsed = ReturnType<Library['parsePrism']>;

const WASM = path.join(PACKAGE_ROOT, 'dist/vendor/prism.wasm');
const NOT_SUPPORTED = 52;

let instance: WebAssembly.Instance | undefined;
let loading: Promise<void> | undefined;

/** Parsing a string makes no system call, so the module needs nothing real from WASI. */
const IMPORTS = { wasi_snapshot_preview1: new Proxy({}, { get: () => () => NOT_SUPPORTED }) };

function library(): Library {
  return require('@ruby/prism/src/parsePrism.js') as Library;
}

function start(made: WebAssembly.Instance): void {
  (made.exports._initialize as (() => void) | undefined)?.();
  instance ??= made;
}

/** Prism's code is compiled on first use, which would all fall on the first file's parse. */
const WARM_UPS = [
  '1',
  'a.b(c)',
  'def a(b, c = 1, *d, e:, **f, &g) = b',
  'module A; class B < C::D; E = [1.5, :f]; end; end',
  '# a\na = "b#{@c}" if d && !e',
  'a.each do |b| b[0] ||= { c: 1, "d" => nil } end',
  'case a when /b/ then yield else return -> { self } end',
  'begin; a += 1 while b; rescue C => d; %w[e]; ensure super end',
  'a <<~B unless c ? 1..2 : (d, e = f)\n  g\nB\n',
];

function warmUp([code, ...rest]: readonly string[]): void {
  if (code === undefined) return;
  setTimeout(() => {
    parse(code);
    warmUp(rest);
  }, 10);
}

export async function loadPrism(): Promise<void> {
  if (instance) return;
  library();
  await (loading ??= fs.promises
    .readFile(WASM)
    .then((bytes) => WebAssembly.compile(new Uint8Array(bytes)))
    .then((compiled) => WebAssembly.instantiate(compiled, IMPORTS))
    .then(start)
    .then(() => warmUp(WARM_UPS))
    .finally(() => (loading = undefined)));
}

/**
 * Tries to load Prism synchronously, and returns whether it is loaded. Chromium before 115 refuses
 * to for a module of this size, and then loading starts in the background.
 */
export function prismIsReady(): boolean {
  if (instance || loading) return instance !== undefined;
  library();
  try {
    start(new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(WASM)), IMPORTS));
  } catch {
    // A command waits for the same load, and reports its failure.
    loadPrism().catch(() => {});
  }
  return instance !== undefined;
}

/** Undefined until Prism has loaded, and for code that is nested too deep for it. */
export function parse(code: string): Parsed | undefined {
  if (!prismIsReady()) return undefined;
  try {
    // The editor has decoded the text already, whatever a magic comment says.
    return library().parsePrism(instance!.exports, code, { partial_script: true, encoding: false });
  } catch {
    // An overflow leaves the module's memory in an unknown state.
    instance = undefined;
    prismIsReady();
    return undefined;
  }
}
