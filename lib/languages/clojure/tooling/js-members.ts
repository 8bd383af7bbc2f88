// Completes the members of JavaScript objects by asking a ClojureScript runtime.

import type { Session } from '../../../model/session';
import type { Completion } from '../../../model/tooling';
import type { Receiver } from './calls';
import type { NameQuery } from './server';

interface Member {
  readonly name: string;
  readonly kind: 'method' | 'field' | 'class';
}

/** The editor names the class of a literal as the JVM does. */
const LITERAL_CLASSES: Readonly<Record<string, string>> = {
  'java.lang.String': 'js/String',
  'java.util.regex.Pattern': 'js/RegExp',
};

async function membersOf(
  session: Session,
  { about }: NameQuery,
  path: readonly string[],
  start: string,
): Promise<Member[]> {
  if (!session.can('cljs-runtime')) return [];
  return session.helper!.call('js-members/members', { path, start, about });
}

/** Completes `qualifier/a.b.start`, where the qualifier names the object at a dotted path. */
export async function libraryMembers(
  session: Session,
  query: NameQuery,
  object: string,
): Promise<Completion[]> {
  const { text } = query;
  const steps = text.slice(text.indexOf('/') + 1).split('.');
  const start = steps.pop()!;
  const path = [...object.split('.').filter(Boolean), ...steps];
  const written = text.slice(0, text.length - start.length);
  const members = await membersOf(session, query, path, start);
  return members.map(({ name, kind }) => ({ text: written + name, kind, owner: path.at(-1) }));
}

function pathOf(receiver: Receiver | undefined): string[] | undefined {
  if (!receiver) return undefined;
  const name =
    'var' in receiver
      ? receiver.var
      : `${LITERAL_CLASSES[receiver.class] ?? receiver.class}.prototype`;
  return name.startsWith('js/') ? name.slice('js/'.length).split('.') : undefined;
}

/**
 * Completes `js/a.b`, and `.member` of a receiver that is a global, a literal or a new instance.
 * Undefined for any other name.
 */
export async function globalMembers(
  session: Session,
  query: NameQuery,
): Promise<Completion[] | undefined> {
  const { text, receiver } = query;
  if (!session.can('cljs-runtime')) return undefined;
  if (text.startsWith('js/')) return libraryMembers(session, query, '');
  const path = pathOf(receiver);
  if (!path) return undefined;
  const members = await membersOf(session, query, path, text.replace(/^\.-?/, ''));
  const owner = path.findLast((step) => step !== 'prototype');
  return members.map(({ name, kind }) => ({
    text: `${kind === 'method' ? '.' : '.-'}${name}`,
    kind,
    owner,
  }));
}
