// The Select Build and Select Runtime commands of shadow-cljs.

import type { App } from '../../app/app';
import { ShadowSession } from '../../connection/shadow/session';
import { UserError } from '../../model/errors';

function shadowSession(app: App): ShadowSession {
  const sessions = [...app.connections.all(), app.connections.current()].map((one) => one?.session);
  const found = sessions.findLast((session) => session instanceof ShadowSession);
  if (!found)
    throw new UserError('No shadow-cljs server is connected. Run Connect Embedded first.');
  return found;
}

export async function selectBuild(app: App, session = shadowSession(app)): Promise<void> {
  const { server } = session;
  if (server.builds().length === 0) throw new UserError(session.obstacle!);
  const build = await app.editor.dialogs.pick(
    'Evaluate ClojureScript in the build',
    server.builds().map((value) => ({
      label: `${value}${value === session.build ? '  ✓' : ''}`,
      detail:
        server
          .runtimes(value)
          .map(({ label }) => label)
          .join(', ') || 'no runtime',
      value,
    })),
  );
  if (build !== undefined) session.select(build);
}

export async function selectRuntime(app: App, session = shadowSession(app)): Promise<void> {
  const { obstacle, build, server, runtime } = session;
  if (obstacle) throw new UserError(obstacle);
  const picked = await app.editor.dialogs.pick<{ id?: number }>(`Evaluate ${build} in`, [
    ...server
      .runtimes(build)
      .reverse()
      .map((value) => ({
        label: `${value.label} #${value.id}${value.id === runtime?.id ? '  ✓' : ''}`,
        value,
      })),
    { label: 'Always the newest runtime', value: {} },
  ]);
  if (picked) session.select(build, picked.id);
}
