// Parses and checks the text of a .sodalite.edn.

import { isKept, itemsOf, textOf, type Form } from '../../languages/clojure/form';
import { notation } from '../../languages/clojure/notation';
import { formData } from '../../languages/clojure/printed-value';
import { readForms } from '../../languages/clojure/reader';
import { syntaxProblem } from '../../languages/clojure/syntax-problem';
import type { Settings } from '../../model/settings';
import { SourceText } from '../../model/text';
import { Value } from '../../model/value';
import { settingsSchema, type SettingSchema } from '../../settings-schema';

/** A window has one console, whatever file is active. */
const WINDOW_KEYS: readonly string[] = ['console-pos', 'console-scrollback'];

export interface ProjectFileProblem {
  readonly line: number;
  readonly message: string;
}

export interface ProjectFileContents {
  /** A key with a problem is left out. */
  readonly settings: Partial<Settings>;
  readonly problems: readonly ProjectFileProblem[];
}

/** What the value should have been, if it is not. */
function expectation(schema: SettingSchema, value: Value | undefined): string | undefined {
  const { type, minimum = 0, maximum } = schema;
  const data = value?.toJS();
  const choices = schema.enum?.map((one) => (typeof one === 'string' ? one : one.value));
  if (choices) {
    if (choices.includes(data as string)) return undefined;
    return `one of ${choices.map((choice) => `:${choice}`).join(', ')}`;
  }
  switch (type) {
    case 'string':
      return typeof data === 'string' ? undefined : 'a symbol or a string';
    case 'boolean':
      return typeof data === 'boolean' ? undefined : 'true or false';
    case 'integer': {
      const number = Number.isInteger(data) ? (data as number) : NaN;
      if (number >= minimum && number <= (maximum ?? Infinity)) return undefined;
      return `a whole number from ${minimum} ${maximum === undefined ? 'up' : `to ${maximum}`}`;
    }
    case 'array': {
      if (schema.items?.type === 'string') {
        const isNames = Array.isArray(data) && data.every((item) => typeof item === 'string');
        return isNames ? undefined : 'a vector of keywords';
      }
      const isMaps = Array.isArray(data) && value!.children.every(({ kind }) => kind === 'map');
      return isMaps ? undefined : 'a vector of maps';
    }
  }
}

/** Reads the text of a .sodalite.edn. */
export function readProjectFile(text: string): ProjectFileContents {
  const source = new SourceText(text);
  const settings: Record<string, unknown> = {};
  const problems: ProjectFileProblem[] = [];
  const complain = (offset: number, message: string): ProjectFileContents => {
    problems.push({ line: source.pointAt(offset)[0] + 1, message });
    return { settings, problems };
  };
  const shown = (form: Form): string => textOf(form, text).replace(/\s+/g, ' ').slice(0, 60);

  const unreadable = syntaxProblem(text);
  if (unreadable) return complain(unreadable.offset, unreadable.message);
  const [map, extra] = readForms(text).filter(isKept);
  if (!map) return { settings, problems };
  if (map.kind !== 'map' || extra)
    return complain((extra ?? map).start, 'The file must hold one map of settings.');
  const items = itemsOf(map);
  if (items.length % 2 === 1) {
    const isKey = (form: Form): boolean => Object.hasOwn(settingsSchema(), shown(form).slice(1));
    const lone = items.find((form, index) => isKey(form) && isKey(items[index + 1] ?? form));
    const culprit = lone ?? items.at(-1)!;
    return complain(culprit.start, `${shown(culprit)} has no value.`);
  }

  for (let index = 0; index < items.length; index += 2) {
    const [keyForm, valueForm] = [items[index]!, items[index + 1]!];
    const key = shown(keyForm);
    const name = key.slice(1);
    if (!key.startsWith(':') || !Object.hasOwn(settingsSchema(), name)) {
      complain(keyForm.start, `${key} is not a setting.`);
    } else if (WINDOW_KEYS.includes(name)) {
      complain(keyForm.start, `${key} applies to the whole window. Set it in Pulsar's settings.`);
    } else if (name in settings) {
      complain(keyForm.start, `${key} is given twice.`);
    } else {
      const data = formData(valueForm, text);
      const value = data && new Value(data, notation);
      const expected = expectation(settingsSchema()[name as keyof Settings], value);
      if (expected)
        complain(valueForm.start, `${key} must be ${expected}, not ${shown(valueForm)}.`);
      else settings[name] = value!.toJS();
    }
  }
  return { settings, problems };
}
