// How Clojure projects name their tests, test namespaces and test files.

import path from 'node:path';
import type { Span } from '../../../model/text';
import type { TestConventions } from '../../../model/tooling';
import { topForm } from '../blocks';
import { allForms, itemsOf, withoutMetadata, type Form } from '../form';
import { namespaceAt } from '../namespace';
import { formsOf } from '../reader';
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

/** With a reader conditional among the cells, only the reader knows where the rows are. */
function rowsOf(table: Form): Span[] {
  const [, parameters, , ...cells] = itemsOf(table);
  const width = parameters ? itemsOf(parameters).length : 0;
  if (width === 0 || cells.some(({ kind }) => kind === 'conditional')) return [];
  return Array.from({ length: Math.floor(cells.length / width) }, (_, index) => ({
    start: cells[index * width]!.start,
    end: cells[(index + 1) * width - 1]!.end,
  }));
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

  tablesAt(source, row) {
    const { text } = source;
    const from = source.offsetAt([row, 0]);
    const touches = ({ start, end }: Form): boolean =>
      start <= from + source.line(row).length && end > from;
    return [...allForms(formsOf(source).filter(touches))]
      .filter((form) => touches(form) && headOf(form, text) === 'are')
      .map((form) => ({ start: form.start, end: form.end, rows: rowsOf(form) }))
      .reverse();
  },

  newTestFile: (namespace) =>
    [
      `(ns ${namespaceFor(namespace)}`,
      '  (:require [clojure.test :refer [deftest is testing]]',
      `            [${namespace} :as ${namespace.slice(namespace.lastIndexOf('.') + 1)}]))`,
      '',
    ].join('\n'),
};
