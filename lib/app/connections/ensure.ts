// Gets a document's connection, offering to connect when it has none.

import type { Document } from '../../model/document';
import type { App } from '../app';
import type { Connection } from './connection';

/** Undefined when the user declines. */
export async function ensureConnection(
  app: App,
  document: Document | undefined,
): Promise<Connection | undefined> {
  const connected = app.connections.for(document);
  if (connected) return connected;
  await app.hooks.offerConnection?.(app, document);
  return app.connections.for(document);
}
