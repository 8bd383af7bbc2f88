// How Clojure projects name their tests, test namespaces and test files.

import path from 'node:path';
import type { TestConventions } from '../../../model/tooling';
import { topForm } from '../blocks';
import { itemsOf, withoutMetadata, type Form } from '../form';
import { namespaceAt } from '../namespace';
import { definitionIn } from './definitions';
import { headOf, symbolIn } from './places';

const EXTENSIONS = ['.clj', '.cljc', '.cljs', '.bb'];

/** Each pair is a folder of sources and the folder of their tests. */
const TREES = [
  [path.join('src', 'main'), path.join('src', 'test')],
  ['src', 'test'],
  ['src', 'spec'],
] as const;

function isTestFile(file: string): boolean {
  return path.parse(file).name.endsWith('_test');
}

function namespaceFor(namespace: string): string {
  return namespace.endsWith('-test') ? namespace : `${namespace}-test`;
}

/** Maps a source folder to its possible test folders, or the reverse. */
function parallelFolders(folder: string, fromTest: boolean): string[] {
  const inside = folder + path.sep;
  return TREES.map(([source, test]) => {
    const [from, to] = fromTest ? [test, source] : [source, test];
    const at = inside.lastIndexOf(path.sep + from + path.sep);
    return {
      at,
      folder: path.join(inside.slice(0, at + 1), to, inside.slice(at + from.length + 1)),
    };
  })
    .filter(({ at }) => at >= 0)
    .map(({ folder: found }) => found);
}

/** The name that a form defines, or to which it gives a test. */
function subjectOf(written: Form, text: string): string | undefined {
  const form = withoutMetadata(written);
  const head = headOf(form, text);
  const subject = itemsOf(form)[1];
  if (head === 'set-test') return symbolIn(subject, text);
  return definitionIn(head === 'with-test' && subject ? subject : form, text)?.name;
}

export const testConventions: TestConventions = {
  isTestFile,
  namespaceFor,

  counterparts(file) {
    const { dir, name, ext } = path.parse(file);
    const other = isTestFile(file) ? name.slice(0, -'_test'.length) : `${name}_test`;
    return [...parallelFolders(dir, isTestFile(file)), dir].flatMap((folder) =>
      [...new Set([ext, ...EXTENSIONS])].map((extension) => path.join(folder, other + extension)),
    );
  },

  testsAt(source, offset) {
    const form = topForm(source, offset);
    const name = form && subjectOf(form, source.text);
    const namespace = namespaceAt(source, offset)?.name ?? 'user';
    if (!name) return [];
    const own = `${namespace}/${name}`;
    const beside = namespaceFor(namespace);
    if (beside === namespace) return [own];
    return [own, ...[`${name}-test`, `test-${name}`, name].map((test) => `${beside}/${test}`)];
  },

  newTestFile: (namespace) =>
    [
      `(ns ${namespaceFor(namespace)}`,
      '  (:require [clojure.test :refer [deftest is testing]]',
      `            [${namespace} :as ${namespace.slice(namespace.lastIndexOf('.') + 1)}]))`,
      '',
    ].join('\n'),
};
