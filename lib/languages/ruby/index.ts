// The Language object for Ruby.

import type { Language } from '../../model/language';
import { block, currentForm, topBlock, topLevelForms, varAt } from './blocks';
import { namespaceAt } from './nesting';
import { notation, quote } from './notation';
import { loadPrism } from './prism';
import { syntaxProblem, tokens } from './syntax';
import { watching } from './watching';

const RESERVED = new Set(
  `BEGIN END __ENCODING__ __FILE__ __LINE__ alias and begin break case class def do else elsif end
  ensure false for if in module next nil not or redo rescue retry return self super then true undef
  unless until when while yield`.split(/\s+/),
);

export const ruby: Language = {
  name: 'ruby',
  title: 'Ruby',
  servers: { protocols: 'nREPL', fallback: 'Ruby' },
  dialects: ['ruby'],
  notation,
  commentPrefix: '# ',
  prepare: loadPrism,
  block,
  topBlock,
  varAt,
  currentForm,
  namespace: namespaceAt,
  topLevelForms,
  syntaxProblem,
  tokens,
  quote,
  isName: (name) => /^\$?[\p{L}_][\p{L}\p{N}_]*$/u.test(name) && !RESERVED.has(name),
  definition: (name, printed) => `${name} = ${printed}`,
  // Raising it again shows it as an error, with the backtrace that it has.
  lastException: 'raise Sodalite.last_exception if Sodalite.last_exception',
  tooling: async (session) => (await import('./tooling')).rubyTooling(session),
  missingNames: () => (require('./missing-names') as typeof import('./missing-names')).missingNames,
  watching,
};
