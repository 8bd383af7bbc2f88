// A program of its own, which stands between the editor and a server. The first line of its standard
// input is the server's command, as JSON.
//
// It ends the server's process tree when that input closes. The system closes it however the editor
// goes, so not even a killed editor leaves a server behind.

import type { ChildProcess } from 'node:child_process';
import readline from 'node:readline';
import spawn from 'cross-spawn';
import type { Command } from './command';
import { endTree } from './process-tree';

const onWindows = process.platform === 'win32';

let server: ChildProcess | undefined;
let isEnding = false;
let hasExited = false;

async function end(status: number): Promise<void> {
  if (isEnding) return;
  isEnding = true;
  // Windows has no groups, and may have given the id of an ended process to another.
  if (server?.pid !== undefined && !(onWindows && hasExited)) await endTree(server.pid);
  process.exit(status);
}

function start({ program, args, folder, env }: Command): void {
  delete process.env.ELECTRON_RUN_AS_NODE;
  server = spawn(program, [...args], {
    cwd: folder,
    env: { ...process.env, ...env },
    // Some servers stop at the end of their input, so they get one that stays open.
    stdio: ['pipe', 'inherit', 'inherit'],
    detached: !onWindows,
    windowsHide: true,
  });
  server.on('error', (error) => process.stderr.write(`${error.message}\n`, () => void end(127)));
  server.on('exit', (status) => {
    hasExited = true;
    void end(status ?? 128);
  });
}

process.stderr.on('error', () => {});
process.stdin.on('close', () => void end(0));
readline
  .createInterface({ input: process.stdin })
  .on('error', () => {})
  .once('line', (line) => start(JSON.parse(line) as Command));
for (const name of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(name, () => void end(0));
