// Finds a command's program on the PATH, and formats the command for a person to type.

import fs from 'node:fs/promises';
import path from 'node:path';
import { isFile } from '../../text-file';

/** A program to run. No shell ever reads its arguments. */
export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  readonly folder: string;
  /** Added to the user's environment. */
  readonly env?: Readonly<Record<string, string>>;
}

async function isExecutable(file: string): Promise<boolean> {
  const allowed = await fs.access(file, fs.constants.X_OK).then(
    () => true,
    () => false,
  );
  return allowed && isFile(file);
}

/** The file that a program's name stands for. On Windows that may be a `.cmd` or `.bat` launcher. */
export async function findProgram(
  name: string,
  folder: string,
  env: NodeJS.ProcessEnv = process.env,
  platform = process.platform,
): Promise<string | undefined> {
  const onWindows = platform === 'win32';
  const extensions = (env.PATHEXT ?? '.COM;.EXE;.BAT;.CMD').toLowerCase().split(';');
  const isComplete = !onWindows || extensions.includes(path.extname(name).toLowerCase());
  const names = isComplete ? [name] : extensions.map((extension) => name + extension);
  const searched = (env.PATH ?? env.Path ?? '').split(onWindows ? ';' : ':').filter(Boolean);
  for (const place of /[/\\]/.test(name) ? [''] : searched) {
    for (const file of names.map((one) => path.resolve(folder, place, one)))
      if (await isExecutable(file)) return file;
  }
  return undefined;
}

/** The command as it is typed in its folder: for a POSIX shell, or on Windows for PowerShell. */
export function commandLine(
  { program, args, env = {} }: Command,
  platform = process.platform,
): string {
  const settings = Object.entries(env);
  if (platform === 'win32') {
    const literal = (word: string): string => `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`;
    const words = [program, ...args].map((word) =>
      /^-*[\w\\/]+$/.test(word) ? word : literal(word),
    );
    const assignments = settings.map(([name, value]) => `$env:${name} = ${literal(value)}; `);
    return `${assignments.join('')}& ${words.join(' ')}`;
  }
  const quoted = (word: string): string =>
    /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  const assignments = settings.map(([name, value]) => `${name}=${quoted(value)}`);
  return [...assignments, ...[program, ...args].map(quoted)].join(' ');
}
