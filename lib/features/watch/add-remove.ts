// The commands that add and remove watch points.

import { randomUUID } from 'node:crypto';
import type { App } from '../../app/app';
import { ensureConnection } from '../../app/connections/ensure';
import { activeCursor } from '../../app/cursor';
import { settingAt } from '../../app/settings/lookup';
import { UserError } from '../../model/errors';
import { arm } from './arm';
import { watchesAt, WatchPoints } from './registry';
import { callWatchModule } from './watch-point';

export async function addWatch(app: App): Promise<void> {
  const { document, language, source, offset } = await activeCursor(app);
  if (!language.watching) throw new UserError('This language has no watch points.');
  const site = language.watching.siteAt(source, offset);
  const problem = language.syntaxProblem(language.topBlock(source, offset)?.text ?? '');
  if (problem) throw new UserError(`This cannot be watched until it reads. ${problem.message}`);
  const connection = await ensureConnection(app, document);
  if (!connection) return;
  const { info } = connection.session;
  if (!connection.session.can('watch') || connection.language !== language)
    throw new UserError(`Watch points do not work on ${info.runtime}.`, info.helperProblem);

  const watches = app.part(WatchPoints);
  const report = { id: randomUUID(), hits: 0, locals: [] };
  const calls = settingAt(app, 'watch-calls', document.path);
  const capture = await callWatchModule(connection, 'add', { id: report.id, calls });
  const isEdited = document.source() !== source;
  const earlier = watches
    .around(document, site)
    .find((one) => one.capture && one.offset === site.start);
  if (earlier || isEdited) await callWatchModule(connection, 'discard', { id: report.id });
  if (isEdited) throw new UserError('The text changed meanwhile. Add the watch point again.');
  // Adding it again brings it back into a function that a reload has replaced.
  await arm(app, earlier ?? watches.add(connection, document, site, report, capture));
}

export async function removeWatch(app: App): Promise<void> {
  const [nearest] = watchesAt(app, await activeCursor(app));
  if (!nearest) throw new UserError('There is no watch point in this function.');
  await app.part(WatchPoints).remove([nearest]);
}

export async function removeAllWatches(app: App): Promise<void> {
  const watches = app.part(WatchPoints);
  if (watches.all().length === 0) throw new UserError('There is no watch point.');
  await watches.remove(watches.all());
}
