// The Language object for Clojure and ClojureScript.

import type { BlockFinder, Language } from '../../model/language';
import type { SourceText, Span } from '../../model/text';
import { blockForm, currentForm, topForm, topLevelForms, upToCursor, varForm } from './blocks';
import { maySkip } from './conditionals';
import { isSimpleSymbol, quote } from './literals';
import { namespaceAt } from './namespace';
import { notation } from './notation';
import { syntaxProblem } from './syntax-problem';
import { tokens } from './tokens';
import { watching } from './watching';

function finder(find: (source: SourceText, offset: number) => Span | undefined): BlockFinder {
  return (source, offset) => {
    const span = find(source, offset);
    return span && source.blockOf(span);
  };
}

export const clojure: Language = {
  name: 'clojure',
  title: 'Clojure',
  servers: {
    protocols: 'nREPL, socket REPL or prepl',
    fallback: 'plain Java, nbb or babashka',
    hasBuiltIn: true,
    toolsRunOn: 'JVM Clojure',
  },
  hasFiddles: true,
  evaluatesFormByForm: true,
  dialects: ['clj', 'cljs', 'bb'],
  defaultNamespace: 'user',
  notation,
  commentPrefix: ';; ',
  block: finder(blockForm),
  topBlock: finder(topForm),
  varAt: finder(varForm),
  currentForm: finder(currentForm),
  upToCursor,
  namespace: namespaceAt,
  topLevelForms,
  maySkip,
  syntaxProblem,
  tokens,
  quote,
  isName: isSimpleSymbol,
  definition: (name, printed) => `(def ${name} '${printed})`,
  // Throwing it again shows it as an error, and leaves *1 and *e as they are.
  lastException: '(if clojure.core/*e (throw clojure.core/*e))',
  watching,
  tooling: async (session) => (await import('./tooling')).clojureTooling(session),
  missingNames: () => (require('./missing-names') as typeof import('./missing-names')).missingNames,
  sourceTools: () =>
    (require('./tooling/source-tools') as typeof import('./tooling/source-tools')).sourceTools,
};
