// Adds to a REPL's docs what it cannot know: the line of a protocol's method or of a spec, and links.

import type { Session } from '../../../model/session';
import { SourceText } from '../../../model/text';
import type { CodePlace, Documentation } from '../../../model/tooling';
import { textOf, unqualified } from '../form';
import { fullKeyword, protocolMethodsIn, specDefinitionIn } from './inner-definitions';
import { nameAt } from './places';
import { sourceAt } from './usages';
import { clojureDocsLinks } from './web-links';

/** `isMethod` says that the source is that of the method's protocol. */
type Known = Documentation & { readonly isMethod?: boolean };

/** A method or a spec that the queried text defines, which may have moved or not be loaded. */
function docsInText(place: CodePlace, known: Known | undefined): Documentation | undefined {
  const { source, file = '', namespace = 'user' } = place;
  const token = nameAt(source, place.offset);
  if (!token) return undefined;
  const text = textOf(token, source.text);
  const isSpec = text.startsWith(':');
  const name = known?.name ?? (isSpec ? fullKeyword(source, token) : `${namespace}/${text}`);
  const form = isSpec
    ? specDefinitionIn(source, name)
    : protocolMethodsIn(source).findLast((one) => `${namespace}/${one.name}` === name)?.form;
  const kind = isSpec ? 'spec' : 'function';
  const docs = known ?? { name, kind, remarks: ['not loaded'], signatures: [] };
  return form && { ...docs, source: sourceAt(file, source, form) };
}

async function filesThatMayDefine(session: Session, known: Known): Promise<string[]> {
  if (known.kind === 'spec' && session.can('tools'))
    return session.helper!.call('implementations/spec-files', { text: known.name });
  return known.isMethod && known.source ? [known.source.file] : [];
}

async function docsInOtherFile(session: Session, known: Known): Promise<Known> {
  const isSpec = known.kind === 'spec';
  for (const file of await filesThatMayDefine(session, known)) {
    const source = new SourceText(
      ((await session.readSource?.(file)) ?? '').replace(/^\ufeff/, ''),
    );
    const form = isSpec
      ? specDefinitionIn(source, known.name)
      : protocolMethodsIn(source).findLast(({ name }) => name === unqualified(known.name))?.form;
    if (form) return { ...known, source: sourceAt(file, source, form) };
  }
  return known;
}

export async function exactDocs(
  session: Session,
  place: CodePlace,
  known: Documentation | undefined,
): Promise<Documentation | undefined> {
  const docs = docsInText(place, known) ?? (known && (await docsInOtherFile(session, known)));
  return docs && { ...docs, links: docs.links ?? clojureDocsLinks(docs) };
}
