// What a project's build files say. They are read as data, and nothing in them runs.

import fs from 'node:fs/promises';
import path from 'node:path';
import { itemsOf, operatorOf, targetOf, textOf, type Form } from '../languages/clojure/form';
import { readString } from '../languages/clojure/literals';
import { readForms } from '../languages/clojure/reader';
import { readTextFile } from '../text-file';

const USUAL_SOURCE_FOLDERS = ['src', 'src/main', 'src/cljs', 'src/cljc', 'test', 'dev'];

/** A part of a build file. What is missing, or is code and not data, is simply empty. */
export class Setting {
  constructor(
    private readonly text: string,
    private readonly form?: Form,
  ) {}

  get exists(): boolean {
    return this.form !== undefined;
  }

  /** The names of a map's keyword keys, without their colon. */
  keys(): string[] {
    return this.entries().flatMap(([key]) => /^:(\S+)$/.exec(key)?.[1] ?? []);
  }

  /** The value of a keyword. */
  get(key: string): Setting {
    return this.at(`:${key}`);
  }

  /** The value of any key, as that is written. */
  at(written: string): Setting {
    return new Setting(this.text, this.entries().find(([key]) => key === written)?.[1]);
  }

  /** A map's values, each with its key as written. */
  pairs(): [string, Setting][] {
    return this.entries().map(([key, value]) => [key, new Setting(this.text, value)]);
  }

  /** A string, or those in a vector. */
  strings(): string[] {
    const forms = this.form?.kind === 'vector' ? itemsOf(this.form) : this.form ? [this.form] : [];
    return forms.flatMap((form) =>
      form.kind === 'string' ? [readString(textOf(form, this.text))] : [],
    );
  }

  private entries(): [string, Form][] {
    const { form, text } = this;
    if (!form) return [];
    const isProject = operatorOf(form, text) === 'defproject';
    const items = isProject ? itemsOf(form).slice(3) : form.kind === 'map' ? itemsOf(form) : [];
    return items.flatMap((key, index): [string, Form][] => {
      const value = items[index + 1];
      return index % 2 === 0 && value ? [[textOf(key, text), targetOf(value)]] : [];
    });
  }
}

async function readBuildText(file: string): Promise<string> {
  // The tools put up with a legacy code page in a comment, and say best what else is wrong.
  const leniently = (): Promise<string> => fs.readFile(file, 'latin1').catch(() => '');
  return (await readTextFile(file).catch(leniently)) ?? '';
}

/** A project.clj may as well be the source of a namespace whose name ends in `project`. */
export async function isLeiningenProject(root: string): Promise<boolean> {
  const text = await readBuildText(path.join(root, 'project.clj'));
  const operators = readForms(text).map((form) => operatorOf(form, text));
  if (operators.includes('defproject')) return true;
  return !operators.includes('ns') && /\(defproject\s/.test(text);
}

/** The map of an EDN file, or the `defproject` of a project.clj. */
export async function readBuildFile(root: string, name: string): Promise<Setting> {
  const text = await readBuildText(path.join(root, name));
  const form = readForms(text).find(
    (one) => one.kind === 'map' || operatorOf(one, text) === 'defproject',
  );
  return new Setting(text, form);
}

/** The folders that a project names for its sources, then the usual ones. They may not exist. */
export async function sourceFolders(root: string): Promise<string[]> {
  const named = await Promise.all([
    readBuildFile(root, 'shadow-cljs.edn').then((file) => file.get('source-paths')),
    readBuildFile(root, 'deps.edn').then((file) => file.get('paths')),
    readBuildFile(root, 'project.clj').then((file) => file.get('source-paths')),
  ]);
  const folders = [...named.flatMap((setting) => setting.strings()), ...USUAL_SOURCE_FOLDERS];
  return [...new Set(folders.map((folder) => path.resolve(root, folder)))];
}

/** Where shadow-cljs keeps its port and token files. */
export async function shadowFolder(root: string): Promise<string> {
  const [named] = (await readBuildFile(root, 'shadow-cljs.edn')).get('cache-root').strings();
  return path.resolve(root, named ?? '.shadow-cljs');
}
