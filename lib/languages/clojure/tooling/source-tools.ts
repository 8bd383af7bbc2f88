// The Clojure tools that need no REPL: enclosing forms, formatting and test conventions.

import path from 'node:path';
import type { SourceTools } from '../../../model/tooling';
import { isBracketed, itemsOf, textOf } from '../form';
import { format } from './format';
import { formsAround, indexAt } from './places';
import { testConventions } from './test-conventions';

export const sourceTools: SourceTools = {
  enclosingForms: (source, offset) =>
    formsAround(source, offset)
      .filter(isBracketed)
      .reverse()
      .map((form) => {
        const [first] = itemsOf(form);
        return {
          text: textOf(form, source.text),
          kind: form.kind,
          head: first?.kind === 'token' ? textOf(first, source.text) : undefined,
          index: indexAt(form, offset),
        };
      }),
  format,
  isProgram: (file) =>
    /\.clj[cs]?$/.test(file) &&
    !/^(project|profiles|data_readers|build)\./.test(path.basename(file)),
  tests: testConventions,
};
