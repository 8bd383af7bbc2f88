// The built-in REPL: the bundled nbb in a process of its own, restarted to interrupt a busy loop.

import { spawn, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, UserError } from '../model/errors';
import { Emitter } from '../model/events';
import type { Capability, Output, Session, SessionInfo } from '../model/session';
import { within } from '../model/within';
import { PACKAGE_ROOT } from '../package-root';
import { CoreHelper } from './cljs/core-helper';
import { NbbTransport } from './cljs/nbb-transport';
import { detect } from './detect';
import { nbbWithHelper } from './dialects/nbb';
import { HELPER_MS } from './limits';
import { NreplClient } from './nrepl/client';
import { describeServer } from './nrepl/describe';
import type { Message } from './nrepl/message';
import { ReplSession } from './session/repl-session';
import { projectEnvironment } from './process/environment';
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
    // In the terminal, the environment is the user's as it stands.
    env: {
      ...(process.versions.electron ? projectEnvironment() : process.env),
      ELECTRON_RUN_AS_NODE: '1',
    },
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
    return { child, client, info: (await describeServer(client, endpoint)).info };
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

/** Passes requests to nbb's transport, and replaces that when the process is restarted. */
class BuiltInTransport implements Transport {
  readonly events = new Emitter<TransportEvents>();
  readonly helper = new CoreHelper({
    linkFor: async () => (await this.current()).link,
    links: () => [this.nbb.link],
    problem: () => undefined,
    afterInterrupt: () => this.restartIfBusy(),
  });
  private server!: Server;
  private nbb!: NbbTransport;
  private restarting: Promise<void> | undefined;
  private isClosed = false;

  constructor(private readonly folder: string) {}

  get info(): SessionInfo {
    return this.nbb.info;
  }

  get capabilities(): readonly Capability[] {
    return this.nbb.capabilities;
  }

  async start(): Promise<void> {
    const { events, helper } = this;
    const { child, client, info } = (this.server = await startServer(this.folder));
    // For code that writes to the process's own streams, and for programs that it starts.
    const emit = (stream: Output['stream']) => (text: string) =>
      events.emit('output', { stream, text });
    child.stdout!.on('data', emit('out'));
    child.stderr!.on('data', emit('err'));
    try {
      this.nbb = await NbbTransport.open(client, info, { seesStreams: true, events, helper });
    } catch (error) {
      await stopServer(this.server);
      throw new UserError('The built-in REPL did not start.', messageOf(error));
    }
  }

  async query(op: string, fields: Readonly<Message>): Promise<Message> {
    return (await this.current()).query(op, fields);
  }

  async evaluate(run: Run): Promise<RunEnd> {
    return (await this.current()).evaluate(run);
  }

  /** nbb cannot be interrupted. If it only waits, say for a promise, it is enough to move on. */
  async stop(run: Run): Promise<StopOutcome> {
    await this.restartIfBusy();
    await this.nbb.stop(run);
    return 'abandoned';
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.nbb.link.end(new UserError('That REPL is no longer connected.'));
    return stopServer(this.server);
  }

  private async current(): Promise<NbbTransport> {
    await this.restarting;
    return this.nbb;
  }

  private async restartIfBusy(): Promise<void> {
    try {
      await within(ALIVE_MS, this.server.client.ask({ op: 'describe' }), 'It is busy.');
    } catch {
      await (this.restarting ??= this.restart().finally(() => (this.restarting = undefined)));
    }
  }

  private async restart(): Promise<void> {
    if (this.isClosed) return;
    const { link } = this.nbb;
    await stopServer(this.server);
    try {
      await this.start();
    } catch (error) {
      return this.events.emit('lost', messageOf(error));
    } finally {
      link.end(new UserError('The built-in REPL was restarted.'));
    }
    if (this.isClosed) return this.close();
    this.events.emit(
      'warning',
      'The built-in REPL cannot be interrupted, so it was restarted. Its definitions are gone.',
    );
  }
}

/** Runs the bundled nbb in a folder, on the editor's own Node. It ends with the session. */
export async function startBuiltInRepl(folder: string): Promise<Session> {
  const transport = new BuiltInTransport(folder);
  await transport.start();
  return new ReplSession(transport, nbbWithHelper);
}
