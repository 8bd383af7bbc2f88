// Parses and checks a recipe as the user wrote it.

import os from 'node:os';
import path from 'node:path';
import type { PathMap } from '../../app/sources/path-map';
import { parsePort, socketEndpoint } from '../../connection/endpoint';
import { projectType, type ProjectType } from '../../connection/jack-in/project-types';
import { messageOf, UserError } from '../../model/errors';
import type { Endpoint } from '../../model/session';

/** A way to start or reach a REPL. A jack-in is a recipe with a `type`. Paths are absolute. */
export interface Recipe {
  readonly name?: string;
  readonly root: string;
  readonly type?: ProjectType;
  /** Aliases, profiles or builds. */
  readonly chosen?: readonly string[];
  readonly classpath?: readonly string[];
  readonly command?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  readonly host?: string;
  readonly port?: number;
  /** A Unix socket. */
  readonly socket?: string;
  readonly portFile?: string;
  readonly patterns?: readonly string[];
  readonly paths?: PathMap;
  readonly afterConnect?: string;
  readonly cljsRepl?: string;
  readonly shadowBuild?: string;
}

const KEYS = [
  ...['name', 'root', 'type', 'aliases', 'profiles', 'builds', 'classpath', 'command', 'env'],
  ...[
    'host',
    'port',
    'socket',
    'port-file',
    'patterns',
    'paths',
    'after-connect',
    'cljs-repl',
    'shadow-build',
  ],
];

function isMap(data: unknown): data is Readonly<Record<string, unknown>> {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}

class Fields {
  constructor(private readonly data: Readonly<Record<string, unknown>>) {}

  text(key: string): string | undefined {
    const value = this.data[key] ?? undefined;
    if (value === undefined || (typeof value === 'string' && value.trim())) return value;
    throw this.wrong(key, 'a string that is not empty');
  }

  /** Numbers count as words, because a port in a command line is easily written as one. */
  words(key: string, split?: (text: string) => string[]): string[] | undefined {
    const value = this.data[key] ?? undefined;
    if (value === undefined) return undefined;
    if (typeof value === 'string' && split) return split(value).filter(Boolean);
    const isWord = (item: unknown): boolean => ['string', 'number'].includes(typeof item);
    if (Array.isArray(value) && value.every(isWord)) return value.map(String);
    throw this.wrong(key, 'a list of strings');
  }

  pairs(key: string): [string, string][] | undefined {
    const value = this.data[key] ?? undefined;
    if (value === undefined) return undefined;
    const isText = (item: unknown): boolean => typeof item !== 'object' && item !== undefined;
    if (!isMap(value) || !Object.values(value).every(isText))
      throw this.wrong(key, 'a map of strings');
    return Object.entries(value).map(([name, item]) => [name, String(item)]);
  }

  port(): number | undefined {
    const value = this.data.port ?? undefined;
    const port = value === undefined ? undefined : parsePort(String(value));
    if (value === undefined || port) return port;
    throw this.wrong('port', 'a number from 1 to 65535');
  }

  private wrong(key: string, expected: string): UserError {
    return new UserError(`${key} must be ${expected}, not ${JSON.stringify(this.data[key])}.`);
  }
}

/** They become parts of one argument, so they may hold nothing that a tool would read otherwise. */
function namesIn(fields: Fields): string[] | undefined {
  const lists = ['aliases', 'profiles', 'builds'].map((key) =>
    fields.words(key, (text) => text.split(/[\s,:]+/)),
  );
  if (!lists.some(Boolean)) return undefined;
  const names = lists.flatMap((list) => list ?? []).map((name) => name.replace(/^[:+]/, ''));
  const odd = names.find((name) => !/^[^\s,:-][^\s,:]*$/.test(name));
  if (odd === undefined) return names;
  throw new UserError(`${JSON.stringify(odd)} is not the name of an alias, a profile or a build.`);
}

function resolve(folder: string, file: string): string {
  return path.resolve(
    folder,
    file.replace(/^~(?=$|[/\\])/, () => os.homedir()),
  );
}

function read(data: unknown, project: string): Recipe {
  if (!isMap(data)) throw new UserError(`it must be a map, not ${JSON.stringify(data)}.`);
  const unknown = Object.keys(data).find((key) => !KEYS.includes(key));
  if (unknown) throw new UserError(`there is no key ${unknown}. There are: ${KEYS.join(', ')}.`);
  const fields = new Fields(data);
  const root = resolve(project, fields.text('root') ?? '.');
  const [type, portFile, env] = [
    fields.text('type'),
    fields.text('port-file'),
    fields.pairs('env'),
  ];
  const socket = fields.text('socket');
  const recipe: Recipe = {
    name: fields.text('name'),
    root,
    type: type === undefined ? undefined : projectType(type),
    chosen: namesIn(fields),
    classpath: fields.words('classpath', (text) => text.split(path.delimiter)),
    command: fields.words('command'),
    env: env && Object.fromEntries(env),
    host: fields.text('host'),
    port: fields.port(),
    socket: socket && socketEndpoint(socket, root).socket,
    portFile: portFile && resolve(root, portFile),
    patterns: fields.words('patterns', (text) => [text])?.filter(Boolean),
    paths: fields
      .pairs('paths')
      ?.map(([remote, local]) => ({ remote, local: resolve(root, local) })),
    afterConnect: fields.text('after-connect'),
    cljsRepl: fields.text('cljs-repl'),
    shadowBuild: fields.text('shadow-build')?.replace(/^:/, ''),
  };
  if (recipe.command?.length === 0) throw new UserError('command must name a program.');
  if (recipe.type && (recipe.command ?? recipe.port ?? portFile))
    throw new UserError(
      'type decides the command and the port, so it takes no command, port or port-file.',
    );
  if (recipe.port && portFile) throw new UserError('give port or port-file, not both.');
  if (socket && (recipe.type ?? recipe.host ?? recipe.port ?? portFile))
    throw new UserError('socket is a whole address, so it takes no type, host, port or port-file.');
  if (recipe.cljsRepl && recipe.shadowBuild)
    throw new UserError('give cljs-repl or shadow-build, not both.');
  return recipe;
}

/** Checks what the user wrote. `origin` names it in messages, and paths start from `project`. */
export function parseRecipe(data: unknown, project: string, origin: string): Recipe {
  try {
    return read(data, project);
  } catch (error) {
    throw new UserError(`${origin}: ${messageOf(error)}`);
  }
}

/** The address that a recipe gives outright. */
export function endpointIn({ host = 'localhost', port, socket }: Recipe): Endpoint | undefined {
  if (socket !== undefined) return socketEndpoint(socket);
  return port === undefined ? undefined : { host, port };
}

/** False for a recipe that only adds ClojureScript to a Clojure REPL that is connected. */
export function hasServer({ type, command, port, socket, portFile }: Recipe): boolean {
  return (type ?? command ?? port ?? socket ?? portFile) !== undefined;
}
