// Runs a server's command under the supervisor, and collects its output.

import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { Emitter } from '../../model/events';
import type { Output } from '../../model/session';
import { PACKAGE_ROOT } from '../../package-root';
import type { Command } from './command';
import { projectEnvironment } from './environment';

const SUPERVISOR = path.join(PACKAGE_ROOT, 'dist/connection/process/supervisor.js');

/** Enough to hold the cause of a failed start. */
const KEPT_CHARACTERS = 8000;
/** A daemon that escaped may keep the pipes open, so their end is not waited for. */
const FINAL_OUTPUT_MS = 500;

/** A running command, whose whole process tree ends with `stop` or with the editor. */
export class ServerProcess {
  readonly events = new Emitter<{ output: Output }>();
  /** Resolves when nothing of the tree is left. */
  readonly ended: Promise<void>;
  /** Undefined while it runs. */
  status: number | undefined;
  private tail = '';
  private readonly supervisor: ChildProcessWithoutNullStreams;

  constructor(readonly command: Command) {
    const supervisor = (this.supervisor = spawn(process.execPath, [SUPERVISOR], {
      env: { ...projectEnvironment(), ELECTRON_RUN_AS_NODE: '1' },
      // It must outlive the editor's process group, to clean up after it.
      detached: true,
      windowsHide: true,
    }));
    // Anyone can read a process's arguments, and the command's variables may be secrets.
    supervisor.stdin.on('error', () => {}).write(`${JSON.stringify(command)}\n`);
    supervisor.stdout
      .setEncoding('utf8')
      .on('data', (text: string) => this.recordOutput('out', text));
    supervisor.stderr
      .setEncoding('utf8')
      .on('data', (text: string) => this.recordOutput('err', text));
    this.ended = new Promise<number | null>((resolve) => {
      supervisor.on('error', (error) => (this.recordOutput('err', error.message), resolve(null)));
      supervisor.on('exit', (status) => setTimeout(resolve, FINAL_OUTPUT_MS, status).unref?.());
      supervisor.on('close', resolve);
    }).then((status) => {
      this.status = status ?? 128;
      for (const stream of supervisor.stdio) stream?.destroy();
    });
  }

  /** The last of its output, without colours. */
  get printed(): string {
    return stripVTControlCharacters(this.tail);
  }

  stop(): Promise<void> {
    this.supervisor.stdin.end();
    return this.ended;
  }

  private recordOutput(stream: Output['stream'], text: string): void {
    this.tail = this.tail.slice(-KEPT_CHARACTERS) + text;
    this.events.emit('output', { stream, text });
  }
}
