// Reports what each connection supports, and why any feature is off.

import type { App } from '../../app/app';
import type { Connection } from '../../app/connections/connection';
import { describeSession } from '../../app/connections/describe';
import { untrustedKeys } from '../../app/settings/lookup';
import { ProjectFiles } from '../../app/settings/project-files';
import { toolingOf } from '../../app/tools';
import { detachedHost } from '../../app/view-host';
import { findPortFiles } from '../../connection/port-files';
import { messageOf } from '../../model/errors';
import type { Capability } from '../../model/session';
import type { Settings } from '../../model/settings';
import { SourceText } from '../../model/text';
import type { Tooling } from '../../model/tooling';
import { within } from '../../model/within';

const ANSWER_MS = 5000;

/** Gives the reason why a feature is off, or nothing when it is on. */
type Check = (connection: Connection, app: App) => string | undefined | Promise<string | undefined>;

const NO_HELPER = 'it needs the helper';

/** `need` is the reason where the helper is not loaded. Where it is, this kind of REPL has no such feature. */
function reasonOn({ session }: Connection, need = NO_HELPER): string {
  return session.can('paging') ? `it is not available for ${session.info.runtime}` : need;
}

function capability(name: Capability, need?: string): Check {
  return (connection) => (connection.session.can(name) ? undefined : reasonOn(connection, need));
}

function tool(name: keyof Tooling): Check {
  return async (connection) =>
    (await toolingOf(connection))[name] ? undefined : reasonOn(connection);
}

/** Tests run in the helper. A compiler offers them even when its runtime could not load that. */
const tests: Check = (connection, app) =>
  connection.session.can('paging') ? tool('runTests')(connection, app) : NO_HELPER;

/** Sends a real request, because a server may list an op that it does not answer. */
function question(name: 'complete' | 'describe'): Check {
  return async (connection) => {
    const place = { source: new SourceText('ma'), offset: 2 };
    await (await toolingOf(connection))[name](place);
    return undefined;
  };
}

function setting(key: keyof Settings, check: Check): Check {
  return (connection, app) =>
    app.editor.preferences.get(key) ? check(connection, app) : `the setting ${key} is off`;
}

const CHECKS: Readonly<Record<string, Check>> = {
  'Fetching more of a value': capability('paging'),
  Interrupting: capability('interrupt', `${NO_HELPER}, or the nREPL op interrupt`),
  'Standard input': capability('input', `${NO_HELPER}, or the nREPL op stdin`),
  'tap>': capability('taps'),
  Completion: question('complete'),
  'Docs and definitions': question('describe'),
  'Signature help': setting('signature-help', tool('callHelp')),
  'Searching names and docs': tool('search'),
  'Finding usages': tool('usages'),
  Macroexpansion: tool('expand'),
  Tests: tests,
  'Full refresh': tool('refresh'),
  'Watch points': (connection, app) =>
    connection.language.watching ? capability('watch')(connection, app) : 'this language has none',
  Debugging: capability('debug'),
};

async function examine(app: App, connection: Connection): Promise<string[]> {
  const { name, session, options } = connection;
  const { ops, helperProblem = 'this REPL cannot run it' } = session.info;
  const features = Object.entries(CHECKS).map(async ([feature, check]) => {
    const asking = (async () => check(connection, app))();
    const reason = await within(ANSWER_MS, asking, 'the REPL did not answer').catch(messageOf);
    return reason === undefined ? `on   ${feature}` : `off  ${feature}: ${reason}`;
  });
  const facts = [
    options.root && `Project: ${options.root}`,
    session.busy && 'It is evaluating now.',
    `Helper: ${session.helper && (session.can('paging') || session.can('tools')) ? 'loaded' : `not loaded. ${helperProblem}`}`,
    ops.length > 0 && `Ops: ${ops.join(' ')}`,
    ...(await Promise.all(features)),
  ];
  return [
    '',
    `${name}: ${describeSession(session.info)}`,
    ...facts.filter(Boolean).map((fact) => `  ${fact}`),
  ];
}

async function surroundings(app: App): Promise<string[]> {
  const { workspace } = app.editor;
  const document = workspace.activeDocument();
  const target = document?.language && app.connections.for(document);
  const route = !document?.language
    ? 'is in no language that Sodalite evaluates'
    : target
      ? `goes to ${target.name}`
      : 'has no REPL';
  const portFiles = await findPortFiles(document?.path, workspace.projectRoots());
  return [
    ...(document ? [`${document.path ?? 'The unsaved file'} ${route}.`] : []),
    ...portFiles.map((found) =>
      'problem' in found
        ? found.problem
        : `Port file: ${found.file} (${found.endpoint.socket ?? found.port})`,
    ),
    ...(portFiles.length === 0 ? ['There is no port file.'] : []),
    ...app
      .part(ProjectFiles)
      .above(document?.path)
      .map((file) => {
        const waiting = untrustedKeys(app, file);
        return `Project settings: ${file.path}${waiting.length > 0 ? ` (not trusted, so off: ${waiting.join(', ')})` : ''}`;
      }),
  ];
}

export async function doctor(app: App): Promise<void> {
  const { version } = require('../../../package.json') as { version: string };
  const connections = app.connections.all();
  const lines = [
    `Sodalite ${version} on Node ${process.versions.node}, ${process.platform}`,
    ...(await surroundings(app)),
    ...(connections.length === 0 ? ['No REPL is connected.'] : []),
    ...(await Promise.all(connections.map((connection) => examine(app, connection)))).flat(),
  ];
  app.editor.console.print({ stream: 'info', text: `${lines.join('\n')}\n` }, detachedHost(app));
  await app.editor.console.open();
}
