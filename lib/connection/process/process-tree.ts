// Ends a process together with all the processes that it started.

import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';

/** How long a server gets to run its shutdown hooks, which remove its port file. */
const GRACE_MS = 3000;
const POLL_MS = 25;

interface Entry {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
}

function entryOf(pid: unknown, [state, parent, group]: string[]): Entry[] {
  // A zombie has ended, and only waits for its parent to notice.
  if (!state || state.startsWith('Z')) return [];
  return [{ pid: Number(pid), parent: Number(parent), group: Number(group) }];
}

/** Linux may have no `ps`, and other systems have no /proc. */
function runningProcesses(): Entry[] {
  if (process.platform !== 'linux') {
    const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=,stat=,ppid=,pgid='], {
      encoding: 'utf8',
    });
    const rows = (stdout ?? '').split('\n').map((line) => line.trim().split(/\s+/));
    return rows.flatMap(([pid, ...fields]) => entryOf(pid, fields));
  }
  return fs.readdirSync('/proc').flatMap((pid) => {
    try {
      const stat = /^\d+$/.test(pid) ? fs.readFileSync(`/proc/${pid}/stat`, 'latin1') : '';
      return entryOf(pid, stat.slice(stat.lastIndexOf(')') + 2).split(' '));
    } catch {
      return [];
    }
  });
}

/** The leader's group, those that were seen before, and all that descend from them. */
function members(leader: number, seen: readonly number[]): number[] {
  const all = runningProcesses();
  const found = new Set(
    all.filter(({ pid, group }) => group === leader || seen.includes(pid)).map(({ pid }) => pid),
  );
  for (const member of found)
    for (const { pid, parent } of all) if (parent === member) found.add(pid);
  return [...found];
}

function signal(pids: readonly number[], name: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, name);
    } catch {
      // It has ended meanwhile.
    }
  }
}

/** Ends a process that leads its own group, and all that it started, in that group or not. */
export async function endTree(leader: number): Promise<void> {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(leader), '/T', '/F'], { windowsHide: true });
    return;
  }
  let left = members(leader, []);
  for (const name of ['SIGTERM', 'SIGKILL'] as const) {
    signal(left, name);
    const deadline = Date.now() + GRACE_MS;
    while ((left = members(leader, left)).length > 0 && Date.now() < deadline) await pause(POLL_MS);
  }
}
