// The functions of `ext` that register renderers, tags and doc providers.

import type { App } from '../app/app';
import { DocProviders, type DocProvider } from '../features/docs/providers';
import type { Disposable } from '../model/events';
import { isTagName } from '../render/hiccup';
import type { Renderer, TagRenderer } from '../render/registry';
import { optional, required, wrongArgument } from './arguments';

function requiredName(caller: string, given: Readonly<Record<string, unknown>>): string {
  const name = required(`${caller}: name`, 'string', given.name);
  if (name.trim() === '') throw wrongArgument(`${caller}: name`, 'some text', name);
  return name;
}

export function registerRenderer(app: App, renderer: unknown): Disposable {
  const given = required('register_renderer: renderer', 'object', renderer);
  const name = requiredName('register_renderer', given);
  const [match, render] = ['match', 'render'].map((field) =>
    required(`register_renderer: ${field}`, 'function', given[field]).bind(given),
  );
  const offers = optional('register_renderer: offers', 'function', given.offers)?.bind(given);
  const icon = optional('register_renderer: icon', 'string', given.icon);
  return app.renderers.add({ name, match, render, offers, icon } as Renderer);
}

export function registerTag(app: App, name: unknown, render: unknown): Disposable {
  const tag = required('register_tag: name', 'string', name).replace(/^:/, '');
  // Without a namespace it would replace an element in all our own views.
  if (!tag.includes('/') || !isTagName(tag))
    throw wrongArgument('register_tag: name', 'a name with a namespace, such as my/badge', name);
  return app.renderers.addTag(
    tag,
    required('register_tag: render', 'function', render) as TagRenderer,
  );
}

export function registerDocProvider(app: App, provider: unknown): Disposable {
  const given = required('register_doc_provider: provider', 'object', provider);
  const name = requiredName('register_doc_provider', given);
  const provide = required('register_doc_provider: provide', 'function', given.provide).bind(given);
  return app.part(DocProviders).add({ name, provide } as DocProvider);
}
