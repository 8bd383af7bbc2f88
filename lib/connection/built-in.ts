// The built-in REPL: the bundled nbb in a process of its own, restarted to interrupt a busy loop.

import { spawn, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, UserError } from '../model/errors';
import { Emitter } from '../model/events';
import type { Capability, Output, Session, SessionInfo } from '../model/session';
import { PACKAGE_ROOT } from '../package-root';
import { detect } from './detect';
import { nbb } from './dialects/nbb';
import { HELPER_MS, within } from './limits';
import { NreplClient } from './nrepl/client';
import { describeServer } from './nrepl/describe';
import type { Message } from './nrepl/message';
import { PlainNreplTransport } from './nrepl/plain-transport';
import { ReplSession } from './session/repl-session';
import type { Run, RunEnd, StopOutcome, Transport, TransportEvents } from './session/transport';
import { Wire } from './wire';

/** A server that takes longer than this to describe itself is in a loop. */
const ALIVE_MS = 500;

interface Server {
  readonly child: ChildProcess;
  readonly client: NreplClient;
  readonly info: SessionInfo;
}

function spawnNbb(folder: string): ChildProcess {
  const cli = createRequire(path.join(PACKAGE_ROOT, 'package.json'))
    .resolve('nbb')
    .replace(/index\.mjs$/, 'cli.js');
  const launcher = path.join(PACKAGE_ROOT, 'runtime/nbb/launch.mjs');
  const child = spawn(process.execPath, [launcher, pathToFileURL(cli).href], {
    cwd: folder,
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  child.stdout!.setEncoding('utf8');
  child.stderr!.setEncoding('utf8');
  return child;
}

function announcedPort(child: ChildProcess): Promise<number> {
  let printed = '';
  return new Promise((resolve, reject) => {
    const collect = (text: string): void => {
      const port = /started on port (\d+) .*\n/.exec((printed += text))?.[1];
      if (!port) return;
      for (const stream of [child.stdout!, child.stderr!]) stream.off('data', collect);
      resolve(Number(port));
    };
    for (const stream of [child.stdout!, child.stderr!]) stream.on('data', collect);
    child.on('error', reject);
    child.on('close', (code) =>
      reject(new UserError(printed.trim() || `It ended with status ${code}.`)),
    );
  });
}

async function startServer(folder: string): Promise<Server> {
  let child: ChildProcess | undefined;
  try {
    child = spawnNbb(folder);
    const port = await within(HELPER_MS, announcedPort(child), 'It did not start in time.');
    const endpoint = { host: '127.0.0.1', port };
    const wire = await Wire.open(endpoint);
    const client = new NreplClient(wire, (await detect(wire)).greeting);
    const helperProblem = 'The built-in REPL is nbb, not Clojure on the JVM.';
    const { info } = await describeServer(client, endpoint);
    return { child, client, info: { ...info, helperProblem } };
  } catch (error) {
    child?.kill('SIGKILL');
    throw new UserError('The built-in REPL did not start.', messageOf(error));
  }
}

async function stopServer({ child, client }: Server): Promise<void> {
  client.events.clear();
  client.close();
  if (child.exitCode !== null || child.signalCode !== null) return;
  // A busy loop would never get to handle a gentler signal.
  await new Promise((resolve) => child.once('exit', resolve).kill('SIGKILL'));
}

/** Passes requests to a plain nREPL transport, and replaces it when the process is restarted. */
class BuiltInTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  private nrepl: PlainNreplTransport;
  private restarting: Promise<void> | undefined;
  private isClosed = false;

  constructor(
    private server: Server,
    private readonly folder: string,
  ) {
    this.nrepl = this.attach(server);
  }

  get info(): SessionInfo {
    return this.nrepl.info;
  }

  get capabilities(): readonly Capability[] {
    return this.nrepl.capabilities;
  }

  query(op: string, fields: Readonly<Message>): Promise<Message> {
    return this.nrepl.query(op, fields);
  }

  async evaluate(run: Run): Promise<RunEnd> {
    await this.restarting;
    return this.nrepl.evaluate(run);
  }

  /** nbb cannot be interrupted. If it only waits, say for a promise, it is enough to move on. */
  async stop(run: Run): Promise<StopOutcome> {
    try {
      await within(ALIVE_MS, this.server.client.ask({ op: 'describe' }), 'It is busy.');
      await this.nrepl.stop(run);
    } catch {
      await (this.restarting ??= this.restart().finally(() => (this.restarting = undefined)));
    }
    return 'abandoned';
  }

  close(): Promise<void> {
    this.isClosed = true;
    return stopServer(this.server);
  }

  private async restart(): Promise<void> {
    if (this.isClosed) return;
    this.events.emit('reset', undefined);
    await stopServer(this.server);
    try {
      this.server = await startServer(this.folder);
    } catch (error) {
      return this.events.emit('lost', messageOf(error));
    }
    if (this.isClosed) return stopServer(this.server);
    this.nrepl = this.attach(this.server);
    this.events.emit(
      'warning',
      'The built-in REPL cannot be interrupted, so it was restarted. Its definitions are gone.',
    );
  }

  private attach({ child, client, info }: Server): PlainNreplTransport {
    // `js/console.log`, standard error and uncaught errors go only to the process's own streams.
    const emit = (stream: Output['stream']) => (text: string) =>
      this.events.emit('output', { stream, text });
    child.stdout!.on('data', emit('out'));
    child.stderr!.on('data', emit('err'));
    return new PlainNreplTransport(client, info, nbb, this.events);
  }
}

/** Runs the bundled nbb in a folder, on the editor's own Node. It ends with the session. */
export async function startBuiltInRepl(folder: string): Promise<Session> {
  return new ReplSession(new BuiltInTransport(await startServer(folder), folder), nbb);
}
