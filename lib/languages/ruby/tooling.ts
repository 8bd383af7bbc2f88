// Ruby's Tooling: completion and docs from the running program.

import { UserError } from '../../model/errors';
import type { Session } from '../../model/session';
import type { CodePlace, Completion, Documentation, Tooling } from '../../model/tooling';
import { loadPrism } from './prism';
import { subjectAt, unfinishedSubject, type Subject } from './subject';

export async function rubyTooling({ helper }: Session): Promise<Tooling> {
  if (!helper) throw new UserError('This REPL cannot look into the running Ruby program.');
  await loadPrism();
  const ask = async <T>(
    operation: string,
    { namespace, scope }: CodePlace,
    subject: Subject | undefined,
  ): Promise<T | undefined> =>
    (subject && (await helper.call<T | null>(operation, { ...subject, namespace, scope }))) ??
    undefined;
  return {
    async complete(place) {
      const subject = unfinishedSubject(place.source, place.offset);
      const items = await ask<Completion[]>('tooling/complete', place, subject);
      return { prefix: subject?.name ?? '', items: items ?? [] };
    },
    describe: (place) =>
      ask<Documentation>('tooling/describe', place, subjectAt(place.source, place.offset)),
  };
}
