// Starts a REPL server, waits for its port, and connects to it.

import fs from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { UserError } from '../../model/errors';
import type { Endpoint, Output } from '../../model/session';
import { formatEndpoint, socketEndpoint } from '../endpoint';
import { PORT_FILES, readEndpoint } from '../port-files';
import { Wire } from '../wire';
import { findProgram, type Command } from './command';
import { ServerProcess } from './server-process';

const POLL_MS = 40;
const RETRY_MS = 250;
const SHOWN_LINES = 15;

/** What nREPL, nbb, babashka, shadow-cljs and our own servers say when they listen. */
const ANNOUNCED =
  /(?:(?:nREPL server|socket REPL) started on port |nREPL server at \S+:)([1-9]\d*)\s/i;

const ANNOUNCED_SOCKET = /nREPL server (?:listening|started) on .*?(nrepl\+unix:\S+)\s/i;

/** How to start a server. With neither `endpoint` nor `portFile`, it announces its port itself. */
export interface Launch {
  readonly command: Command;
  readonly endpoint?: Endpoint;
  readonly portFile?: string;
  readonly host?: string;
  /** What the command prints when it joins a server that runs already, whose port file is still valid. */
  readonly joins?: RegExp;
  /** What the user should know before it starts, such as that it will listen beyond loopback. */
  readonly warnings?: readonly string[];
}

export interface Launched<T> {
  readonly server: ServerProcess;
  readonly endpoint: Endpoint;
  readonly opened: T;
}

interface LaunchOptions<T> {
  readonly signal: AbortSignal;
  onOutput(output: Output): void;
  open(endpoint: Endpoint): Promise<T>;
}

async function modifiedTime(file: string): Promise<number | undefined> {
  return (await fs.stat(file).catch(() => undefined))?.mtimeMs;
}

async function isListening(endpoint: Endpoint): Promise<boolean> {
  const wire = await Wire.open(endpoint).catch(() => undefined);
  wire?.close();
  return wire !== undefined;
}

async function checkCanStart({
  command: { program, folder, env },
  endpoint,
}: Launch): Promise<void> {
  if (!(await fs.stat(folder).catch(() => undefined))?.isDirectory())
    throw new UserError(`There is no folder ${folder}.`);
  if (!(await findProgram(program, folder, { ...process.env, ...env })))
    throw new UserError(
      `Cannot find the program ${program}.`,
      `PATH is ${env?.PATH ?? process.env.PATH}`,
    );
  // The new server would fail, and code would go to whatever has its port.
  if (endpoint && (await isListening(endpoint)))
    throw new UserError(
      `${formatEndpoint(endpoint)} is in use already, so ${program} was not started.`,
    );
}

function announcedIn({ printed, command }: ServerProcess, host: string): Endpoint | undefined {
  const port = ANNOUNCED.exec(printed)?.[1];
  if (port) return { host, port: Number(port) };
  const address = ANNOUNCED_SOCKET.exec(printed)?.[1];
  return address === undefined ? undefined : socketEndpoint(address, command.folder);
}

function failedStart({ command, status, printed }: ServerProcess): UserError {
  const lines = printed.split(/\r?\n/).filter((line) => line.trim() && !/^\s+at /.test(line));
  const cause =
    lines.find((line) => /error|exception|could not|cannot/i.test(line)) ?? lines.at(-1);
  return new UserError(
    `${path.basename(command.program)} ended with status ${status} before its REPL was ready.${cause ? ` ${cause.trim().slice(0, 300)}` : ''}`,
    lines.length > 1 ? lines.slice(-SHOWN_LINES).join('\n') : undefined,
  );
}

/**
 * Starts a server and opens a connection to it. Fetching dependencies can take any time, so this
 * waits until the process ends or the signal aborts. When it rejects, no process is left.
 */
export async function launch<T>(plan: Launch, options: LaunchOptions<T>): Promise<Launched<T>> {
  const { command, portFile, host = 'localhost', joins } = plan;
  const { signal, onOutput, open } = options;
  await checkCanStart(plan);
  const files = portFile ? [portFile] : PORT_FILES.map((name) => path.join(command.folder, name));
  const stale = await Promise.all(files.map(modifiedTime));
  signal.throwIfAborted();

  const server = new ServerProcess(command);
  let announced: Endpoint | undefined;
  server.events.on('output', onOutput);
  const listening = server.events.on('output', () => {
    announced ??= announcedIn(server, host);
  });
  const writtenEndpoint = async (): Promise<Endpoint | undefined> => {
    for (const [index, file] of files.entries()) {
      const isFresh = (await modifiedTime(file)) !== stale[index] || joins?.test(server.printed);
      // It may be only half written.
      const written = isFresh && (await readEndpoint(file, host).catch(() => undefined));
      if (written) return written;
    }
    return undefined;
  };

  try {
    while (server.status === undefined) {
      const endpoint =
        plan.endpoint ?? (portFile ? undefined : announced) ?? (await writtenEndpoint());
      try {
        if (endpoint) return { server, endpoint, opened: await open(endpoint) };
      } catch (error) {
        // A tunnel or a container has its port before the REPL behind it does.
        if (!plan.endpoint && endpoint === announced) throw error;
      }
      await pause(endpoint ? RETRY_MS : POLL_MS);
      signal.throwIfAborted();
    }
    throw failedStart(server);
  } catch (error) {
    await server.stop();
    throw error;
  } finally {
    listening.dispose();
  }
}
