// Completes the name at the cursor.

import type { App } from '../../app/app';
import { ignoreUnsupported, placeOfName, toolContextIn } from '../../app/tools';
import type { Document } from '../../model/document';
import type { Completions, Documentation } from '../../model/tooling';
import { within } from '../../model/within';

/** The editor's other suggestions wait for ours, so a REPL that has stalled must not hold them. */
const TIMEOUT_MS = 5000;

const NOTHING: Completions = { prefix: '', items: [] };

async function fetchCompletions(app: App, document: Document): Promise<Completions> {
  const context = await toolContextIn(app, document);
  if (!context) return NOTHING;
  const { place, tooling } = context;
  const { prefix, items } = await tooling.complete(place);
  if (document.source() !== place.source) return NOTHING;
  const offered = new Set(items.map(({ text }) => text));
  const caught = (app.hooks.scopeAt?.(app, document, place.offset)?.locals ?? [])
    .filter((text) => prefix !== '' && text.startsWith(prefix) && !offered.has(text))
    .map((text) => ({ text, kind: 'local' as const }));
  return { prefix, items: [...caught, ...items] };
}

/** Errors are shown only when the user `asked` for completions with a key. */
export async function completionsIn(
  app: App,
  document: Document,
  { asked = false } = {},
): Promise<Completions> {
  const answer = within(
    TIMEOUT_MS,
    fetchCompletions(app, document),
    'The REPL did not offer completions in time.',
  );
  return (
    (await answer.catch((error) => (asked ? app.report(error) : ignoreUnsupported(error)))) ??
    NOTHING
  );
}

/** Some servers send only the names, so the docs of the chosen one are fetched separately. */
export async function docsOfCompletion(
  app: App,
  document: Document,
  text: string,
): Promise<Documentation | undefined> {
  const context = await toolContextIn(app, document);
  return context?.tooling
    .describe(placeOfName(text, context.place.namespace))
    .catch(ignoreUnsupported);
}
