// Gives the address of a var's page on ClojureDocs.

import type { WebLink } from '../../../model/navigation';
import type { Documentation } from '../../../model/tooling';

/** The namespaces that the site covers. */
const COVERED = new Set(
  `core core.async core.logic core.logic.fd core.logic.pldb core.protocols core.reducers core.server
  data datafy edn inspector instant java.basis java.browse java.io java.javadoc java.process
  java.shell main math pprint reflect repl repl.deps set spec.alpha stacktrace string template test
  test.junit test.tap walk xml zip`
    .split(/\s+/)
    .map((name) => `clojure.${name}`),
);

const ESCAPES: Readonly<Record<string, string>> = { '?': '_q', '/': '_fs', '\\': '_bs' };

function pageOf(name: string): string {
  if (/^\.\.?$/.test(name)) return `_${name}`;
  return encodeURIComponent(name.replace(/[?/\\]/g, (character) => ESCAPES[character]!));
}

export function clojureDocsLinks({ name, kind, remarks }: Documentation): WebLink[] {
  if (kind === 'local' || remarks?.includes('private')) return [];
  const [, qualifier, local] = /^([^/]+)\/(.+)$/.exec(name) ?? [];
  const isSpecial = kind === 'special-form' && !qualifier;
  const namespace = isSpecial ? 'clojure.core' : (qualifier ?? name);
  if (!COVERED.has(namespace)) return [];
  const page = isSpecial ? name : local;
  const url = `https://clojuredocs.org/${namespace}${page ? `/${pageOf(page)}` : ''}`;
  return [{ label: 'ClojureDocs', url }];
}
