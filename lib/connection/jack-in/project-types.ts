// The kinds of project that jack-in recognizes, and the command that starts each one's REPL.

import fs from 'node:fs/promises';
import { createRequire } from 'node:module';
import path from 'node:path';
import { UserError } from '../../model/errors';
import type { LanguageName } from '../../model/language';
import type { Dialect } from '../../model/session';
import { PACKAGE_ROOT } from '../../package-root';
import { isFile } from '../../text-file';
import { findProgram, type Command } from '../process/command';
import type { Launch } from '../process/launch';
import { isLeiningenProject, readBuildFile, shadowFolder } from '../project-files';
import { defaultClasspath } from './classpath';
import { ALLOW_STOPPING, depsOptions, listAliases } from './deps-options';
import { shadowWarnings } from './exposure';

export interface Start {
  readonly root: string;
  /** Aliases, profiles or builds, without a colon. */
  readonly chosen: readonly string[];
  readonly classpath?: readonly string[];
  /** The user's environment, with a recipe's own variables. */
  readonly env: NodeJS.ProcessEnv;
}

export interface ProjectType {
  readonly name: string;
  readonly spellings: readonly string[];
  readonly title: string;
  readonly language: LanguageName;
  readonly dialect: Dialect;
  /** Any one of them makes a folder a project of this type. */
  readonly markers: readonly string[];
  /** Rules out a folder whose marker only has the right name. */
  confirm?(root: string): Promise<boolean>;
  readonly choices?: { readonly noun: string; in(root: string): Promise<string[]> };
  plan(start: Start): Promise<Launch>;
}

const LOOPBACK = '127.0.0.1';
/** Leiningen applies these by itself, or they are not for a REPL. */
const IMPLIED_PROFILES = ['base', 'system', 'user', 'provided', 'dev', 'repl', 'uberjar'];
/** A Rails app has both, and the first loads it. */
const RAILS_FILES = ['config/environment.rb', 'config/application.rb'];

function plan(root: string, [program, ...args]: string[], env?: Command['env']): Launch {
  return { command: { program: program!, args, folder: root, env } };
}

/** Adds to a variable of JVM options, keeping the user's. */
function allowStopping(name: string, env: NodeJS.ProcessEnv): Command['env'] {
  return { [name]: `${env[name] ?? ''} ${ALLOW_STOPPING}`.trim() };
}

async function keysAt(root: string, file: string, key: string): Promise<string[]> {
  return (await readBuildFile(root, file)).get(key).keys();
}

/** The first of the programs that is installed. `advice` says what to do when none is. */
async function tool(root: string, names: readonly string[], advice: string): Promise<string> {
  for (const name of names) if (await findProgram(name, root)) return name;
  throw new UserError(`Cannot find ${names.at(-1)}. ${advice}`, `PATH is ${process.env.PATH}`);
}

function npmTool(name: string): string {
  return path.join('node_modules', '.bin', name);
}

/** Some Linux packages install a `clojure` that only runs clojure.main, and knows no deps.edn. */
async function isPlainLauncher(file: string): Promise<boolean> {
  const script = (await fs.stat(file)).size < 8192 ? await fs.readFile(file, 'latin1') : '';
  return script.includes('clojure.main') && !script.includes('-Sdeps');
}

async function clojureCli(root: string): Promise<string[]> {
  const found = await findProgram('clojure', root);
  if (found && !(await isPlainLauncher(found))) return ['clojure'];
  // babashka has the Clojure CLI built in.
  if (await findProgram('bb', root)) return ['bb', 'clojure'];
  const problem = found
    ? `${found} only launches clojure.main: it is not the Clojure CLI.`
    : process.platform === 'win32'
      ? 'Cannot find clojure as a program: the PowerShell installer defines only an alias, and the MSI installer a program.'
      : 'Cannot find clojure.';
  throw new UserError(
    `${problem} Install the Clojure CLI, or jack in with plain Java.`,
    `PATH is ${process.env.PATH}`,
  );
}

/** In order of preference, where one folder is of several. */
const PROJECT_TYPES: readonly ProjectType[] = [
  {
    name: 'shadow',
    spellings: ['shadow-cljs', 'shadow-cljs.edn'],
    title: 'shadow-cljs',
    language: 'clojure',
    dialect: 'clj',
    markers: ['shadow-cljs.edn'],
    choices: { noun: 'builds', in: (root) => keysAt(root, 'shadow-cljs.edn', 'builds') },
    plan: async ({ root, chosen, env }) => {
      const advice = 'Run npm install in the project.';
      const program = await tool(root, [npmTool('shadow-cljs'), 'shadow-cljs'], advice);
      // Its HTTP server would listen on every address.
      const config = `{:http {:host "${LOOPBACK}"} :nrepl {:host "${LOOPBACK}"}}`;
      const action = chosen.length > 0 ? ['watch', ...chosen] : ['server'];
      return {
        ...plan(root, [program, ...action], {
          ...(env.SHADOW_CLJS === undefined && { SHADOW_CLJS: config }),
          ...allowStopping('JDK_JAVA_OPTIONS', env),
        }),
        portFile: path.join(await shadowFolder(root), 'nrepl.port'),
        joins: /connected to server/,
        warnings: await shadowWarnings(root, env.SHADOW_CLJS !== undefined),
      };
    },
  },
  {
    name: 'deps',
    spellings: ['deps.edn', 'clojure', 'clojure-cli', 'clj', 'tools.deps'],
    title: 'Clojure CLI',
    language: 'clojure',
    dialect: 'clj',
    markers: ['deps.edn'],
    choices: { noun: 'aliases', in: listAliases },
    plan: async ({ root, chosen, env }) => {
      const { args, warnings } = await depsOptions(root, chosen, env);
      return { ...plan(root, [...(await clojureCli(root)), ...args]), warnings };
    },
  },
  {
    name: 'lein',
    spellings: ['leiningen', 'project.clj'],
    title: 'Leiningen',
    language: 'clojure',
    dialect: 'clj',
    markers: ['project.clj'],
    confirm: isLeiningenProject,
    choices: {
      noun: 'profiles',
      in: async (root) =>
        (await keysAt(root, 'project.clj', 'profiles')).filter(
          (name) => !IMPLIED_PROFILES.includes(name),
        ),
    },
    plan: async ({ root, chosen, env }) => {
      const lein = await tool(root, ['lein'], 'Install Leiningen.');
      const profiles = chosen.length > 0 ? ['with-profile', `+${chosen.join(',+')}`] : [];
      return plan(
        root,
        [lein, ...profiles, 'repl', ':headless', ':host', LOOPBACK, ':port', '0'],
        allowStopping('JVM_OPTS', env),
      );
    },
  },
  {
    name: 'bb',
    spellings: ['babashka', 'bb.edn'],
    title: 'babashka',
    language: 'clojure',
    dialect: 'bb',
    markers: ['bb.edn'],
    plan: async ({ root }) =>
      plan(root, [await tool(root, ['bb'], 'Install babashka.'), 'nrepl-server', `${LOOPBACK}:0`]),
  },
  {
    name: 'nbb',
    spellings: ['nbb.edn'],
    title: 'nbb',
    language: 'clojure',
    dialect: 'cljs',
    markers: ['nbb.edn', npmTool('nbb')],
    plan: async ({ root, env }) => {
      const args = ['nrepl-server', ':host', LOOPBACK, ':port', '0'];
      const guard = path.join(PACKAGE_ROOT, 'runtime/nbb/only-nrepl.cjs');
      const own = await tool(root, [npmTool('nbb'), 'nbb'], '').catch(() => undefined);
      const NODE_OPTIONS = `${env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(guard)}`.trim();
      if (own) return plan(root, [own, ...args], { NODE_OPTIONS });
      const bundled = createRequire(path.join(PACKAGE_ROOT, 'package.json')).resolve('nbb');
      const cli = path.join(path.dirname(bundled), 'cli.js');
      return plan(root, [process.execPath, '--require', guard, cli, ...args], {
        ELECTRON_RUN_AS_NODE: '1',
      });
    },
  },
  {
    name: 'ruby',
    spellings: ['bundler', 'gemfile'],
    title: 'Ruby',
    language: 'ruby',
    dialect: 'ruby',
    markers: ['Gemfile', RAILS_FILES[0]!],
    plan: async ({ root }) => {
      const ruby = await tool(root, ['ruby'], 'Install Ruby.');
      const bundler = (await isFile(path.join(root, 'Gemfile')))
        ? [await tool(root, ['bundle'], 'The project has a Gemfile, so install Bundler.'), 'exec']
        : [];
      const server = path.join(PACKAGE_ROOT, 'runtime/ruby/server.rb');
      const found = await Promise.all(RAILS_FILES.map((file) => isFile(path.join(root, file))));
      const rails = found.includes(false) ? [] : ['--require', RAILS_FILES[0]!];
      return plan(root, [...bundler, ruby, server, '--port', '0', ...rails]);
    },
  },
  {
    name: 'java',
    spellings: ['jvm', 'socket'],
    title: 'Plain Java',
    language: 'clojure',
    dialect: 'clj',
    markers: [],
    plan: async ({ root, classpath }) => {
      const { JAVA_HOME } = process.env;
      const names = [...(JAVA_HOME ? [path.join(JAVA_HOME, 'bin', 'java')] : []), 'java'];
      const java = await tool(root, names, 'Install a JDK, or start the built-in REPL.');
      const entries = (classpath ?? (await defaultClasspath(root))).join(path.delimiter);
      const script = path.join(PACKAGE_ROOT, 'runtime/clojure/serve.clj');
      return plan(root, [java, '-cp', entries, 'clojure.main', script]);
    },
  },
];

export function projectType(spelling: string): ProjectType {
  const wanted = spelling.trim().toLowerCase().replace(/^:/, '');
  const found = PROJECT_TYPES.find(({ name, spellings }) => [name, ...spellings].includes(wanted));
  if (found) return found;
  const names = PROJECT_TYPES.map(({ name }) => name).join(', ');
  throw new UserError(`There is no project type ${JSON.stringify(spelling)}. There are: ${names}.`);
}

export interface Project {
  readonly type: ProjectType;
  readonly root: string;
}

async function isMarked({ type, root }: Project): Promise<boolean> {
  const found = await Promise.all(type.markers.map((marker) => isFile(path.join(root, marker))));
  return found.includes(true) && (type.confirm?.(root) ?? true);
}

/** The projects that these folders are, in the folders' order. */
export async function projectsIn(folders: readonly string[]): Promise<Project[]> {
  const candidates = folders.flatMap((root) => PROJECT_TYPES.map((type) => ({ type, root })));
  const marked = await Promise.all(candidates.map(isMarked));
  return candidates.filter((_, index) => marked[index]);
}
