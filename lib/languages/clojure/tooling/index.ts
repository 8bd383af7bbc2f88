// Clojure's Tooling: completion, docs, signatures, usages and macro expansion.

import type { Session } from '../../../model/session';
import { SourceText, type Span } from '../../../model/text';
import type {
  CallHelp,
  CodePlace,
  Completion,
  Completions,
  Documentation,
  Tooling,
  Usage,
} from '../../../model/tooling';
import { textOf, unqualified } from '../form';
import { callAt, parameterFor, receiverAt } from './calls';
import { cljsTestTools } from './cljs-tests';
import { compilerServer } from './compiler-server';
import { definedIn, localCompletions, ranked, sourceCompletions } from './completions';
import { declaredAt, resolveSymbol, type Platform } from './declared';
import { definitionsIn, docsFromSource } from './definitions';
import { exactDocs } from './exact-docs';
import { helperServer } from './helper-server';
import { globalMembers } from './js-members';
import { layOut } from './layout';
import { localNamedBy } from './locals';
import { MissingOp, OpServer } from './op-server';
import { nameAt, prefixAt } from './places';
import type { NameQuery, Server } from './server';
import { sourceAt, usagesIn } from './usages';

function queryFor(place: CodePlace, { start, end }: Span, platform: Platform): NameQuery {
  const text = place.source.text.slice(start, end);
  return {
    text,
    context: declaredAt(place, platform),
    about: { file: place.file, namespace: place.namespace },
    receiver: text.startsWith('.') ? receiverAt(place.source, end) : undefined,
    private: place.source.text.endsWith("#'", start),
  };
}

function docsOfDefinition(
  file: string,
  source: SourceText,
  namespace: string,
  name: string,
): Documentation | undefined {
  const definition = definitionsIn(source).findLast((one) => one.name === name);
  return (
    definition && {
      ...docsFromSource(definition, source.text),
      name: `${namespace}/${name}`,
      kind: definition.kind,
      remarks: ['not loaded'],
      source: sourceAt(file, source, definition.form),
    }
  );
}

/** An error handler that ignores a missing nREPL op when the source text has an answer. */
function ignoreMissingOpIf(isInSource: boolean): (error: unknown) => undefined {
  return (error) => {
    if (!isInSource || !(error instanceof MissingOp)) throw error;
  };
}

/** Combines the REPL's answers with what the source says, so that code need not be loaded first. */
class NameLookup {
  constructor(
    private readonly session: Session,
    private readonly server: Server,
  ) {}

  private get platform(): Platform {
    return this.session.info.dialect === 'cljs' ? 'cljs' : 'clj';
  }

  async complete(place: CodePlace): Promise<Completions> {
    const prefix = prefixAt(place.source, place.offset);
    if (prefix === undefined) return { prefix: '', items: [] };
    const span = { start: place.offset - prefix.length, end: place.offset };
    const query = queryFor(place, span, this.platform);
    const members = await globalMembers(this.session, query);
    if (members) return { prefix, items: ranked(members, prefix) };
    const answer = this.server.complete(query);
    const locals = localCompletions(place, prefix);
    const written = sourceCompletions(place, prefix, query.context);
    const known = (await answer.catch(ignoreMissingOpIf(locals.length + written.length > 0))) ?? [];
    const unloaded = known.length === 0 ? await this.completeUnloaded(query) : [];
    return { prefix, items: ranked([...locals, ...known, ...written, ...unloaded], prefix) };
  }

  async describe(place: CodePlace): Promise<Documentation | undefined> {
    const name = nameAt(place.source, place.offset);
    return name && this.lookUp(place, name, (query) => this.server.describe(query));
  }

  async callHelp(place: CodePlace): Promise<CallHelp | undefined> {
    const { server } = this;
    const call = callAt(place.source, place.offset);
    if (!call) return undefined;
    const ask = (server.signatures ?? server.describe).bind(server);
    const docs = await this.lookUp(place, call.operator, ask);
    if (!docs || docs.signatures.length === 0) return undefined;
    return {
      name: textOf(call.operator, place.source.text),
      signatures: docs.signatures.map((text) => ({ text, current: parameterFor(text, call) })),
    };
  }

  async usages(
    place: CodePlace,
    read: (file: string) => Promise<string | undefined>,
  ): Promise<Usage[] | undefined> {
    const { source, file = '' } = place;
    const name = nameAt(source, place.offset);
    const local = name && localNamedBy(source, name);
    if (local) return usagesIn(file, source, [local.name], local);
    const files = name && (await this.server.spellings!(queryFor(place, name, this.platform)));
    if (!files) return undefined;
    // A file may hold several namespaces.
    const spellings = new Map<string, string[]>();
    for (const one of files)
      spellings.set(one.file, [...(spellings.get(one.file) ?? []), ...one.spellings]);
    const usages: Usage[][] = [];
    for (const [other, wanted] of spellings)
      usages.push(usagesIn(other, new SourceText((await read(other)) ?? ''), wanted));
    return usages.flat();
  }

  private async lookUp(
    place: CodePlace,
    name: Span,
    ask: (query: NameQuery) => Promise<Documentation | undefined>,
  ): Promise<Documentation | undefined> {
    const { source, file = '', namespace = 'user' } = place;
    const local = localNamedBy(source, name);
    if (local)
      return {
        name: local.name,
        kind: 'local',
        signatures: [],
        source: sourceAt(file, source, local),
      };
    const query = queryFor(place, name, this.platform);
    const isInSource = definitionsIn(source).some((one) => one.name === query.text);
    const known = await ask(query).catch(ignoreMissingOpIf(isInSource));
    const written = docsOfDefinition(
      file,
      source,
      namespace,
      known ? unqualified(known.name) : query.text,
    );
    // The definition may have moved since it was loaded.
    if (known && known.name === written?.name) return { ...known, source: written.source };
    if (written && written.name === `${namespace}/${query.text}`) return written;
    if (known) return known;
    const target = resolveSymbol(query.context, query.text);
    const unloaded = target && (await this.sourceOf(target.namespace));
    return (
      unloaded && docsOfDefinition(unloaded.file, unloaded.source, target.namespace, target.name)
    );
  }

  private async completeUnloaded({ text, context }: NameQuery): Promise<Completion[]> {
    const target = text.includes('/') ? resolveSymbol(context, text) : undefined;
    const unloaded = target && (await this.sourceOf(target.namespace));
    return unloaded ? definedIn(unloaded.source, text, text.slice(0, text.indexOf('/') + 1)) : [];
  }

  /** The file that `require` would load. */
  private async sourceOf(
    namespace: string,
  ): Promise<{ file: string; source: SourceText } | undefined> {
    const resource = namespace.replaceAll('.', '/').replaceAll('-', '_');
    for (const extension of [`.${this.platform}`, '.cljc']) {
      const file = await this.session.findSource?.({ file: resource + extension });
      const text = file && (await this.session.readSource?.(file));
      if (file && text) return { file, source: new SourceText(text.replace(/^\ufeff/, '')) };
    }
    return undefined;
  }
}

function serverOf(session: Session): Server {
  if (session.can('tools')) return helperServer(session.helper!);
  return session.compiler ? compilerServer(session, session.compiler) : new OpServer(session);
}

export function clojureTooling(session: Session): Tooling {
  const server = serverOf(session);
  const lookup = new NameLookup(session, server);
  return {
    ...server.tools,
    // A compiler's runtimes come and go, so only a run can tell whether the helper loads in one.
    ...((session.compiler || session.can('cljs-runtime')) && cljsTestTools(session)),
    complete: (place) => lookup.complete(place),
    describe: async (place) => exactDocs(session, place, await lookup.describe(place)),
    callHelp: (place) => lookup.callHelp(place),
    usages: server.spellings && ((place, read) => lookup.usages(place, read)),
    async expand(place, code, depth) {
      const expansion = await server.expand(place, code, depth);
      return typeof expansion === 'string' ? layOut(expansion) : expansion;
    },
  };
}
