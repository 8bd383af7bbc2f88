// The `sodalite eval` command: connects to a REPL, evaluates a file's forms and prints the results.

import fs from 'node:fs';
import path from 'node:path';
import readline from 'node:readline';
import type { App } from '../app/app';
import type { Connection } from '../app/connections/connection';
import { evaluate } from '../app/evaluate';
import { startApp, TERMINAL_FEATURES } from '../features';
import { connectFromPortFiles } from '../features/connect/from-port-files';
import { connectTo, connectToSocket, startBuiltIn } from '../features/connect/open';
import { languageNamed, languageOfPath } from '../languages';
import type { Document } from '../model/document';
import { UserError } from '../model/errors';
import type { Block } from '../model/text';
import { foldersUpFrom } from '../paths';
import { readTextFile } from '../text-file';
import { parseInvocation, USAGE, type Invocation } from './arguments';
import { FileDocument } from './file-document';
import { FileEditor, type Terminal } from './file-editor';

async function openDocument(file: string): Promise<FileDocument> {
  const text = await readTextFile(file);
  if (text === undefined) throw new UserError(`There is no file ${file}.`);
  // A script may have no extension at all.
  return new FileDocument(file, text, languageOfPath(file)?.name ?? 'clojure');
}

async function blocksIn(document: Document, { file, line, column }: Invocation): Promise<Block[]> {
  const language = languageNamed(document.language)!;
  await language.prepare?.();
  const source = document.source();
  if (line === undefined) return language.topLevelForms(source).map((span) => source.blockOf(span));
  const at = column === undefined ? source.line(line - 1).search(/\S/) : column - 1;
  const block =
    line <= source.lineCount && language.topBlock(source, source.offsetAt([line - 1, at]));
  if (!block)
    throw new UserError(`There is no form at ${[file, line, column].filter(Boolean).join(':')}.`);
  return [block];
}

async function connect(
  app: App,
  document: Document,
  { host = 'localhost', port, socket }: Invocation,
): Promise<Connection> {
  if (socket !== undefined) return connectToSocket(app, socket);
  if (port !== undefined) return connectTo(app, { host, port });
  const { connection, problems } = await connectFromPortFiles(app, document);
  if (connection) return connection;
  // Code that is meant for the project's REPL must not quietly run in another.
  if (problems.length > 0) throw new UserError(problems.join('\n'));
  if (!languageNamed(document.language)?.servers?.hasBuiltIn)
    throw new UserError(
      'There is no port file, and the built-in REPL runs only ClojureScript. Give --port.',
    );
  return startBuiltIn(app, document);
}

/** A project ends at its repository's root; without one, port files are looked for all the way up. */
function projectRoots(file: string): string[] {
  return foldersUpFrom(path.dirname(file))
    .filter((folder) => fs.existsSync(path.join(folder, '.git')))
    .slice(0, 1);
}

async function evaluateFile(invocation: Invocation, terminal: Terminal): Promise<number> {
  const file = path.resolve(invocation.file);
  const editor = new FileEditor(terminal, projectRoots(file));
  const app = startApp(editor, { features: TERMINAL_FEATURES });
  try {
    const document = editor.workspace.activate(await openDocument(file));
    const blocks = await blocksIn(document, invocation);
    const connection = await connect(app, document, invocation);
    let status = 0;
    for (const { text, range } of blocks) {
      const outcome = await evaluate(app, {
        code: text,
        document,
        range,
        connection,
        show: 'console',
        request: { page: 'whole' },
      });
      if (!app.connections.all().includes(connection)) return 2;
      if (outcome?.type === 'failure' || outcome?.type === 'interrupted') status = 1;
    }
    return status;
  } finally {
    await app.dispose();
  }
}

/** Runs the command and returns its exit status. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    const invocation = parseInvocation(args);
    if (invocation) return await evaluateFile(invocation, terminal);
    terminal.out(USAGE);
    return 0;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    terminal.err(`${[error.message, error.detail].filter(Boolean).join('\n')}\n`);
    return 2;
  }
}

export async function main(): Promise<void> {
  let input: readline.Interface | undefined;
  let lines: AsyncIterator<string, undefined> | undefined;
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', () => process.exit(0));
  process.exitCode = await run(process.argv.slice(2), {
    out: (text) => process.stdout.write(text),
    err: (text) => process.stderr.write(text),
    async readLine() {
      input ??= readline.createInterface({ input: process.stdin });
      return (await (lines ??= input[Symbol.asyncIterator]()).next()).value;
    },
  });
  input?.close();
}
