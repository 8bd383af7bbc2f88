// Recognizes the errors and warnings in which Clojure's dialects say that a name is not defined.

import type { MissingNames } from '../../model/requires';
import type { SourceText } from '../../model/text';
import type { CodePlace } from '../../model/tooling';
import { allForms, textOf } from './form';
import { demunge } from './frames';
import { readForms } from './reader';
import { requires } from './requires';
import { partsOf } from './requires/name-parts';
import { usualRequirements } from './requires/usual';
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

function tokensIn(code: string): string[] {
  return [...allForms(readForms(code))].flatMap((form) =>
    form.kind === 'token' ? textOf(form, code) : [],
  );
}

/** ClojureScript 1.12 takes an unknown `str/join` for a property of `str`, and does not warn. */
function aliasTakenForVar(message: string, code: string, place: CodePlace): string | undefined {
  if (!/TypeError: .*undefined/.test(message)) return undefined;
  return tokensIn(code).find(
    (name) =>
      usualRequirements('cljs', { alias: partsOf(name)?.alias }).length > 0 &&
      !requires.isDeclared({ ...place, name }),
  );
}

function nameIn(message: string, code: string, place: CodePlace): string | undefined {
  const munged = JAVASCRIPT_MESSAGE.exec(message)?.[1];
  const said = MESSAGES.map((one) => one.exec(message)?.[1]).find(Boolean) ?? demunge(munged ?? '');
  if (!said) return aliasTakenForVar(message, code, place);
  if (said.startsWith(`${place.namespace}/`)) return said.slice(said.indexOf('/') + 1);
  // Its namespace is there, so no require is missing.
  if (message.includes('No such var')) return undefined;
  // The var says which of an alias's usual namespaces is meant.
  if (/resolve (symbol|var)/.test(message)) return said;
  return tokensIn(code).find((token) => token.startsWith(`${said}/`)) ?? said;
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
