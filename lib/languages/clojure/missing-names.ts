// Recognizes the errors and warnings in which Clojure's dialects say that a name is not defined.

import type { MissingNames } from '../../model/requires';
import type { SourceText } from '../../model/text';
import { allForms, textOf } from './form';
import { demunge } from './frames';
import { readForms } from './reader';
import { requires } from './requires';
import { definitionIn } from './tooling/definitions';
import { liveLists, protocolMethodsIn } from './tooling/inner-definitions';
import { headOf } from './tooling/places';

/** The first group of each is the name, or only its qualifier. */
const MESSAGES = [
  // ClojureScript's compiler ends the name with a comma.
  /No such namespace: ([^\s,]+)/,
  /(?:Unable to|Could not) resolve (?:symbol|var|classname): (\S+)/,
  /Attempting to call unbound fn: #'(\S+)/,
  /Use of undeclared Var (\S+)/,
  /No such var: (\S+)/,
  /Invalid (?:token|keyword): (::[^\s/]+\/\S*[^\s.])/,
  /ClassNotFoundException: (\S+)/,
];

/** Where the compiler checks no names, as squint's does not. */
const JAVASCRIPT_MESSAGE = /ReferenceError: (\S+) is not defined/;

function nameIn(message: string, code: string, namespace: string | undefined): string | undefined {
  const munged = JAVASCRIPT_MESSAGE.exec(message)?.[1];
  const said = MESSAGES.map((one) => one.exec(message)?.[1]).find(Boolean) ?? demunge(munged ?? '');
  if (!said) return undefined;
  if (said.startsWith(`${namespace}/`)) return said.slice(said.indexOf('/') + 1);
  // Its namespace is there, so no require is missing.
  if (message.includes('No such var')) return undefined;
  // The var says which of an alias's usual namespaces is meant.
  const qualified = /resolve (symbol|var)/.test(message)
    ? undefined
    : [...allForms(readForms(code))].find(
        ({ kind, start }) => kind === 'token' && code.startsWith(`${said}/`, start),
      );
  return qualified ? textOf(qualified, code) : said;
}

function isDefinedIn(source: SourceText, name: string): boolean {
  const { text } = source;
  const type = /^(?:(?:map)?->)?(.+?)\.?$/.exec(name)?.[1];
  return (
    protocolMethodsIn(source).some((method) => method.name === name) ||
    [...liveLists(source)].some((form) => {
      const operator = headOf(form, text) ?? '';
      const defined = definitionIn(form, text)?.name;
      return defined === (/^def(record|type)$/.test(operator) ? type : name);
    })
  );
}

export const missingNames: MissingNames = { nameIn, isDefinedIn, requires };
