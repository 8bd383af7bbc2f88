// Shows the web page or the message that a `#flare/…` result asks for.

import type { App } from '../../app/app';
import { isLoopback } from '../../connection/endpoint';
import type { Notice, Page } from '../../model/editor';
import { UserError } from '../../model/errors';
import type { Value } from '../../model/value';

const LEVELS: Readonly<Record<string, Notice['level']>> = {
  ':warn': 'warning',
  ':warning': 'warning',
  ':error': 'error',
};

function textAt(flare: Value, key: string): string | undefined {
  const value = flare.get(key);
  if (!value || value.kind === 'nil') return undefined;
  if (value.kind !== 'string')
    throw new UserError(`A flare's ${key} must be a string, not ${value.text.slice(0, 60)}.`);
  if (value.cut) throw new UserError(`This flare's ${key} is too long for the REPL to send.`);
  return value.content;
}

function webAddress(text: string): URL {
  try {
    const url = new URL(text);
    if (/^https?:$/.test(url.protocol)) return url;
  } catch {
    // It gets the same message as an address of another kind.
  }
  throw new UserError(
    `A flare's :url must start with http:// or https://, not ${text.slice(0, 60)}.`,
  );
}

function pageOf(flare: Value): Page {
  const [html, address] = [textAt(flare, ':html'), textAt(flare, ':url')];
  if (html === undefined && address === undefined)
    throw new UserError('A #flare/html needs :html or :url.');
  const url = html === undefined ? webAddress(address!) : undefined;
  const key = flare.get(':key');
  return {
    title: textAt(flare, ':title') ?? url?.host ?? 'Flare',
    content: url ? { url: url.href } : { html: html! },
    key: key?.kind === 'nil' ? undefined : key?.text,
    waits: url !== undefined && !isLoopback(url.hostname),
    reload: flare.get(':reload')?.text === 'true',
    reveal: flare.get(':reveal')?.text !== 'false',
  };
}

/** Shows the page or the message that a result asks for. No flare runs anything in the editor. */
async function showFlare(app: App, value: Value): Promise<void> {
  const kind = value.tag!.replace(/^\w+\//, '');
  if (kind !== 'html' && kind !== 'message')
    throw new UserError(
      `#${value.tag} is not supported. A flare is #flare/html or #flare/message.`,
    );
  const flare = (await value.whole()).children[0];
  if (flare?.kind !== 'map') throw new UserError(`A #${value.tag} must be a map.`);
  if (kind === 'html') return app.editor.pages.show(pageOf(flare));
  const message = textAt(flare, ':message');
  if (message === undefined) throw new UserError('A #flare/message needs :message.');
  app.editor.dialogs.notify({ level: LEVELS[flare.get(':type')?.text ?? ''] ?? 'info', message });
}

export function showFlares(app: App): void {
  const subscription = app.events.on('didEvaluate', ({ evaluation: { result }, outcome }) => {
    if (!result || outcome.type !== 'value') return;
    const { value } = outcome;
    if (value.kind !== 'tagged' || !/^(flare|cursive)\//.test(value.tag ?? '')) return;
    const held = value.hold?.retain();
    app.attempt(() => showFlare(app, value).finally(() => held?.dispose()));
  });
  app.subscriptions.add(subscription);
}
