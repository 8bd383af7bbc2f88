// Finding a command's program, and formatting its command line.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { commandLine, findProgram } from '../../lib/connection/process/command';
import { makeFolder, ROOT } from '../support/files';
import { isAlive } from '../support/projects';
import { startProcess } from '../support/servers';
import { waitFor } from '../support/wait';

describe('a server process', () => {
  it('ends, with all that it started, when the editor is killed', async () => {
    const script = 'trap "" TERM; sleep 600 & echo "pids $$ $! $PPID"; wait';
    const editor = `
      const { ServerProcess } = require(process.argv[1]);
      const server = new ServerProcess({ program: 'sh', args: ['-c', process.argv[2]], folder: '.' });
      server.events.on('output', ({ text }) => console.log(text));`;
    const module = path.join(ROOT, 'dist/connection/process/server-process.js');
    const started = await startProcess(process.execPath, ['-e', editor, module, script], {
      ready: /pids (\d+) (\d+) (\d+)/,
    });
    const pids = started.match.slice(1);
    assert.ok(pids.every(isAlive));
    await started.stop();
    await waitFor(() => !pids.some(isAlive));
  });
});

describe('a command', () => {
  const args = ['{:a "b c"}', `it's`, '$(x) `y` \\ *', ''];

  it('is written so that a POSIX shell gives back its arguments', () => {
    const line = commandLine({ program: 'printf', args: ['%s\\n', ...args], folder: '.' }, 'linux');
    assert.deepEqual(execFileSync('sh', ['-c', line], { encoding: 'utf8' }).split('\n'), [
      ...args,
      '',
    ]);
  });

  it('is written for PowerShell on Windows', () => {
    const command = { program: 'lein', args: ['-o', `it's $x`], folder: '.', env: { A: '1' } };
    assert.equal(commandLine(command, 'win32'), `$env:A = '1'; & lein -o 'it''s $x'`);
  });

  it('is found as a .cmd launcher on Windows, and not as the shell script beside it', async () => {
    const folder = makeFolder({ lein: '', 'lein.cmd': '' });
    for (const name of fs.readdirSync(folder)) fs.chmodSync(path.join(folder, name), 0o755);
    assert.equal(
      await findProgram('lein', '.', { Path: `/none;${folder}` }, 'win32'),
      path.join(folder, 'lein.cmd'),
    );
    assert.equal(
      await findProgram('lein', '.', { PATH: folder }, 'linux'),
      path.join(folder, 'lein'),
    );
  });
});
