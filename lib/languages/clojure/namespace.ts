// Finds which namespace applies at an offset in a Clojure file.

import type { Namespace } from '../../model/language';
import type { SourceText } from '../../model/text';
import { itemsOf, operatorOf, textOf, withoutMetadata, type Form } from './form';
import { formsOf } from './reader';

interface NamespaceSwitch {
  readonly name: string;
  readonly form: Form;
  readonly declares: boolean;
}

function quoted(form: Form, text: string): Form | undefined {
  if (form.kind === 'quote') return form.children.at(-1);
  return operatorOf(form, text) === 'quote' ? itemsOf(form)[1] : undefined;
}

/** Rules out most lists by their first letters, so that their contents need not be parsed. */
const OTHER_CALL = /\((?!ns|in-ns|clojure\.core\/|cljs\.core\/)[a-z]/y;

function namespaceSwitchIn(form: Form, text: string): NamespaceSwitch | undefined {
  OTHER_CALL.lastIndex = form.start;
  if (OTHER_CALL.test(text)) return undefined;
  const list = withoutMetadata(form);
  if (list.kind === 'conditional') {
    const branches = list.children.at(-1)?.children ?? [];
    const found = branches.find((branch) => operatorOf(branch, text) === 'ns');
    const inner = found && namespaceSwitchIn(found, text);
    return inner && { ...inner, form };
  }
  const operator = operatorOf(list, text);
  if (operator !== 'ns' && operator !== 'in-ns') return undefined;
  const argument = itemsOf(list)[1];
  const named = argument && (operator === 'ns' ? argument : quoted(argument, text));
  const symbol = named && withoutMetadata(named);
  if (symbol?.kind !== 'token') return undefined;
  return { name: textOf(symbol, text), form, declares: operator === 'ns' };
}

/** The last top-level `ns` or `in-ns` before the offset, else the file's first. */
export function namespaceAt(source: SourceText, offset: number): Namespace | undefined {
  const switches = formsOf(source).flatMap((form) => namespaceSwitchIn(form, source.text) ?? []);
  const current = switches.findLast(({ form }) => form.start <= offset) ?? switches[0];
  if (!current) return undefined;
  const declaration = switches.find(({ name, declares }) => declares && name === current.name);
  return {
    name: current.name,
    form: source.blockOf(current.form),
    declaration: declaration && source.blockOf(declaration.form),
  };
}
