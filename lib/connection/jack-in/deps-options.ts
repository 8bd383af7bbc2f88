// The options that make the Clojure CLI serve nREPL, keeping what the project and its aliases ask for.

import os from 'node:os';
import path from 'node:path';
import { toEdn } from '../../languages/clojure/literals';
import { readBuildFile, type Setting } from '../project-files';

const NREPL_VERSION = '1.3.1';
const OWN_ALIAS = 'sodalite/nrepl';

/** From Java 21 on, nREPL can stop a thread only through an agent that it attaches to its own JVM. */
export const ALLOW_STOPPING = '-Djdk.attach.allowAttachSelf';

/** nREPL's command line, unlike clojure.main's REPL, does not refer `doc` and `pprint` in `user`. */
const REFER_REPL_TOOLS = ['-e', '(apply require clojure.main/repl-requires)'];

/** The folder of the user's own deps.edn, found as the CLI finds it. */
function userFolder({ CLJ_CONFIG, XDG_CONFIG_HOME }: NodeJS.ProcessEnv): string {
  if (CLJ_CONFIG) return CLJ_CONFIG;
  return XDG_CONFIG_HOME
    ? path.join(XDG_CONFIG_HOME, 'clojure')
    : path.join(os.homedir(), '.clojure');
}

/** The project's deps.edn, and then the user's, which it overrides. */
function readDepsFiles(root: string, env: NodeJS.ProcessEnv): Promise<Setting[]> {
  const folders = [root, path.resolve(root, userFolder(env))];
  return Promise.all(folders.map((folder) => readBuildFile(folder, 'deps.edn')));
}

export async function listAliases(root: string): Promise<string[]> {
  const files = await readDepsFiles(root, process.env);
  return [...new Set(files.flatMap((file) => file.get('aliases').keys()))];
}

function hasOwnNrepl(files: readonly Setting[], aliases: readonly Setting[]): boolean {
  const under = (keys: string[]): Setting[] =>
    aliases.flatMap((alias) => keys.map((key) => alias.get(key))).filter(({ exists }) => exists);
  const replacing = under(['replace-deps', 'deps']);
  // These take the place of the project's dependencies, but not of the user's.
  const kept = (replacing.length > 0 ? files.slice(1) : files).map((file) => file.get('deps'));
  return [...kept, ...replacing, ...under(['extra-deps'])].some(
    (deps) => deps.at('nrepl/nrepl').exists || deps.at('nrepl').exists,
  );
}

interface MainOptions {
  /** `-e` and `-i`, each followed by its argument. */
  readonly init: string[];
  readonly middleware: string[];
  readonly handler: string[];
  /** Another program, which would run in place of the REPL. */
  readonly other?: string;
}

function readMainOptions(words: readonly string[]): MainOptions {
  let at = 0;
  while (/^(-e|--eval|-i|--init|--report)$/.test(words[at] ?? '')) at += 2;
  const [flag, main, ...rest] = words.slice(at);
  const isNrepl = /^(-m|--main)$/.test(flag ?? '') && main === 'nrepl.cmdline';
  if (flag !== undefined && !isNrepl && !/^(-r|--repl)$/.test(flag))
    return { init: [], middleware: [], handler: [], other: words.join(' ') };
  const valuesOf = (option: RegExp): string[] =>
    rest.filter((_, index) => option.test(rest[index - 1] ?? ''));
  return {
    init: words.slice(0, at),
    middleware: valuesOf(/^(-m|--middleware)$/).flatMap((list) => list.match(/[^\s,"[\]]+/g) ?? []),
    handler: valuesOf(/^(-n|--handler)$/),
  };
}

export async function depsOptions(
  root: string,
  chosen: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<{ args: string[]; warnings: string[] }> {
  const files = await readDepsFiles(root, env);
  const aliases = chosen.map((name) => {
    const definitions = files.map((file) => file.get('aliases').get(name));
    return definitions.find(({ exists }) => exists) ?? definitions[0]!;
  });
  // The CLI uses only the last alias's main options, so ours must carry the others' along.
  const mains = aliases.map((alias) => readMainOptions(alias.get('main-opts').strings()));
  const middleware = [...new Set(mains.flatMap((main) => main.middleware))];
  const handler = mains.flatMap((main) => main.handler).at(-1);
  const mainOptions = [
    ...REFER_REPL_TOOLS,
    ...mains.flatMap(({ init }) => init),
    ...['-m', 'nrepl.cmdline', '--bind', '127.0.0.1', '--port', '0'],
    ...(middleware.length > 0 ? ['--middleware', `[${middleware.join(' ')}]`] : []),
    ...(handler ? ['--handler', handler] : []),
  ];
  const nrepl = hasOwnNrepl(files, aliases)
    ? ''
    : `:extra-deps {nrepl/nrepl {:mvn/version "${NREPL_VERSION}"}} `;
  const alias = `{${nrepl}:jvm-opts ${toEdn([ALLOW_STOPPING])} :main-opts ${toEdn(mainOptions)}}`;
  return {
    args: [
      '-Sdeps',
      `{:aliases {:${OWN_ALIAS} ${alias}}}`,
      `-M:${[...chosen, OWN_ALIAS].join(':')}`,
    ],
    warnings: mains.flatMap(({ other }, index) =>
      other
        ? `The alias :${chosen[index]} is used without its :main-opts (${other}), which would run in place of the REPL.`
        : [],
    ),
  };
}
