// Parses and checks the arguments of the `sodalite` command.

import { parseArgs } from 'node:util';
import { messageOf, UserError } from '../model/errors';

export const USAGE = `Usage: sodalite eval FILE[:LINE[:COLUMN]] [--host HOST] [--port PORT | --socket PATH]

Prints the result of the top block at that place, or of every top-level form.
Without --port or --socket it uses the project's port file, or else the built-in REPL.
Exit status: 0; 1 when an evaluation fails; 2 for bad usage or no connection.
`;

export interface Invocation {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  readonly host?: string;
  readonly port?: number;
  /** The path of a Unix socket. */
  readonly socket?: string;
}

function usageError(message: string): UserError {
  return new UserError(message, `\n${USAGE.trimEnd()}`);
}

function parsePositiveInteger(
  text: string | undefined,
  name: string,
  most = Infinity,
): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
  throw usageError(
    `${name} must be a number from 1${most < Infinity ? ` to ${most}` : ''}, not "${text}".`,
  );
}

function parse(args: readonly string[]): {
  values: { host?: string; port?: string; socket?: string; help?: boolean };
  positionals: string[];
} {
  const options = {
    host: { type: 'string' },
    port: { type: 'string' },
    socket: { type: 'string' },
    help: { type: 'boolean', short: 'h' },
  } as const;
  try {
    return parseArgs({ args: [...args], options, allowPositionals: true });
  } catch (error) {
    throw usageError(messageOf(error));
  }
}

/** Returns undefined when the user asked for the help text. */
export function parseInvocation(args: readonly string[]): Invocation | undefined {
  const { values, positionals } = parse(args);
  if (values.help) return undefined;
  const [command, target, ...extra] = positionals;
  if (command !== 'eval')
    throw usageError(command ? `There is no command "${command}".` : 'Name a command.');
  if (!target || extra.length > 0) throw usageError('Name one file.');
  if (values.host !== undefined && values.port === undefined)
    throw usageError('--host needs --port.');
  if (values.socket !== undefined && values.port !== undefined)
    throw usageError('Give --port or --socket, but not both.');
  const [, file, line, column] = /^(.+?)(?::(\d+))?(?::(\d+))?$/s.exec(target)!;
  return {
    file: file!,
    line: parsePositiveInteger(line, 'The line'),
    column: parsePositiveInteger(column, 'The column'),
    host: values.host,
    socket: values.socket,
    port: parsePositiveInteger(values.port, '--port', 65535),
  };
}
