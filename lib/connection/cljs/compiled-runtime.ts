// Evaluates in one runtime of compiled ClojureScript: through the helper where that loads, and
// otherwise as printed text.

import { messageOf, UserError } from '../../model/errors';
import { describeFailure } from '../../model/failure';
import type { Output, Reply } from '../../model/session';
import { within } from '../../model/within';
import { CLJS_HOME } from '../dialects/clojurescript';
import { probeCode } from '../dialects/templates';
import { HELPER_MS } from '../limits';
import type { Run, RunEnd } from '../session/transport';
import { CompiledCore, RuntimeReplaced } from './compiled-core';
import type { CoreContext, CoreLink } from './core-link';
import { piecesOf } from './pieces';
import { problemFailure } from './problem-failure';
import type { Problem, Route, Source } from './route';
import { evaluateAside } from './run-aside';

export const NOT_RUN: Problem = { message: 'The form was not evaluated.' };
const NOT_LOADED = ':sodalite/not-loaded';

export function helperNotLoaded(problem: string): Output {
  const text = `Values are shown as printed text, because the helper did not load. ${problem}\n`;
  return { stream: 'err', text };
}

export class CompiledRuntime {
  /** Why the helper could not be loaded. */
  problem: string | undefined;
  private core: CompiledCore | undefined;
  private loading: Promise<CoreLink | undefined> | undefined;
  /** The namespaces that are known to be loaded. */
  private readonly entered = new Set([CLJS_HOME]);
  private isOver = false;

  constructor(
    private readonly route: Route,
    private readonly context: CoreContext,
  ) {}

  get link(): CoreLink | undefined {
    return this.core?.link;
  }

  /** Loads the helper, once. If the runtime could not be reached, the next call tries again. */
  attach(): Promise<CoreLink | undefined> {
    return (this.loading ??= this.loadCore());
  }

  async requireLink(): Promise<CoreLink> {
    const link = await this.attach();
    if (link) return link;
    throw new UserError(`The helper is not loaded in this runtime. ${this.problem ?? ''}`.trim());
  }

  fetchFrames(): Promise<void> | undefined {
    return this.core?.fetchFrames();
  }

  evaluate(run: Run): Promise<RunEnd> {
    return this.evaluatePieces(run).catch((error: unknown) => {
      if (error instanceof RuntimeReplaced) return this.evaluatePieces(run);
      throw error;
    });
  }

  end(reason: string): void {
    this.isOver = true;
    this.link?.end(new UserError(reason));
  }

  async detach(reason?: string): Promise<void> {
    this.isOver = true;
    await this.link?.detach(reason);
  }

  private async loadCore(): Promise<CoreLink | undefined> {
    const { route, context } = this;
    if (!route.scripts) return undefined;
    const aside = (code: string, namespace = CLJS_HOME): Promise<string> =>
      evaluateAside((run) => this.evaluate(run), code, namespace);
    const core = new CompiledCore(route, route.scripts, context, aside, () => this.forget(core));
    const isLoaded = await core.isLoaded().catch(() => undefined);
    if (isLoaded === undefined || this.isOver) return (this.loading = undefined);
    try {
      if (!isLoaded) await within(HELPER_MS, core.loadEntry(), 'It took too long to load.');
      if (this.isOver) return undefined;
      this.core = core;
      await core.attach();
      return core.link;
    } catch (error) {
      this.core = undefined;
      if (this.isOver) return undefined;
      this.problem = messageOf(error);
      context.events.emit('output', helperNotLoaded(this.problem));
      context.events.emit('change', undefined);
      return undefined;
    }
  }

  private forget(core: CompiledCore): void {
    if (this.core !== core) return;
    this.core = this.loading = undefined;
    this.entered.clear();
    this.entered.add(CLJS_HOME);
  }

  /** Stops at the first form that fails. Of a file's values, only the last is passed on. */
  private async evaluatePieces(run: Run): Promise<RunEnd> {
    const link = await this.attach();
    const { isFile, file, page } = run.request;
    let { namespace = CLJS_HOME } = run;
    if (!(await this.ensureLoaded(run, namespace, link))) return 'no-namespace';
    let hasFailed = false;
    let last: Reply | undefined;
    const reply = (received: Reply): void => {
      hasFailed ||= received.type === 'failure';
      if (isFile && received.type === 'value') last = received;
      else run.reply(received);
    };
    for (const { code, start, isSpecial, enters } of piecesOf(run.request, link !== undefined)) {
      if (run.isCancelled()) return 'done';
      const source = { code, start, namespace, file, page, remembers: run.lane === 'user' };
      if (file) this.context.maps.noteEvaluated(enters ?? namespace, file);
      last = undefined;
      if (link && !isSpecial) await this.runCompiled(link, run, source, reply);
      else (await this.route.evaluatePrinted(source)).forEach(reply);
      if (hasFailed) return 'done';
      this.entered.add((namespace = enters ?? namespace));
      run.enter(namespace);
    }
    if (last) run.reply(last);
    return 'done';
  }

  private async runCompiled(
    link: CoreLink,
    { id, request: { isFile }, isCancelled }: Run,
    source: Source,
    reply: (reply: Reply) => void,
  ): Promise<void> {
    const route = this.route.scripts!;
    const compiled = await route.compile(source);
    if (isCancelled()) return;
    let { scripts } = compiled;
    let problems = compiled.error && [compiled.error];
    const warned = scripts.findIndex(({ warnings }) => warnings.length > 0);
    if (warned >= 0 && !(await route.runsDespiteWarnings())) {
      problems = [...scripts[warned]!.warnings, NOT_RUN];
      scripts = scripts.slice(0, warned);
    }
    const warnings = scripts.flatMap((script) => script.warnings.map(({ message }) => message));
    if (warnings.length > 0) reply({ type: 'note', text: warnings[0]! });
    for (const warning of warnings)
      this.context.events.emit('output', { stream: 'err', text: `WARNING: ${warning}\n` });

    let hasFailed = false;
    const { page, remembers, file } = source;
    const named = scripts.map(({ js, map }) => this.context.maps.nameEvaluated(js, map, file));
    if (named.length > 0) {
      await link.evaluate(id, { scripts: named, page, remembers, isFile }, (received) => {
        hasFailed ||= received.type === 'failure';
        reply(received);
      });
    }
    if (problems && !hasFailed)
      reply({ type: 'failure', failure: problemFailure(problems, source) });
  }

  /** A namespace that has a file is required. Any other is left to its `ns` form. */
  private async ensureLoaded(run: Run, namespace: string, link?: CoreLink): Promise<boolean> {
    if (this.entered.has(namespace)) return true;
    const code = probeCode('cljs/loaded.cljs', namespace, { RESULT: link ? 'true' : '*1' });
    const probe = { code, namespace: CLJS_HOME };
    const replies: Reply[] = [];
    if (link) await this.runCompiled(link, run, probe, (reply) => replies.push(reply));
    else replies.push(...(await this.route.evaluatePrinted(probe)));
    if (run.isCancelled()) return true;
    const isMissing = replies.some((one) => one.type === 'value' && one.value.text === NOT_LOADED);
    if (isMissing && !(await this.require(namespace))) return false;
    this.entered.add(namespace);
    return true;
  }

  private async require(namespace: string): Promise<boolean> {
    // shadow-cljs loads all that a namespace has ever required again with each `require` in it.
    const code = `(ns sodalite.loading.${namespace} (:require ${namespace}))`;
    const replies = await this.route.evaluatePrinted({ code, namespace: CLJS_HOME });
    const failed = replies.find((reply) => reply.type === 'failure');
    if (!failed) return true;
    const message = describeFailure(failed.failure);
    const hasNoFile = new RegExp(`namespace:? "?${namespace.replace(/\W/g, '\\$&')}[",\\s]`);
    if (!hasNoFile.test(`${message}\n`)) {
      const text = `${namespace} could not be required, so only its ns form is evaluated. ${message}\n`;
      this.context.events.emit('output', { stream: 'err', text });
    }
    return false;
  }
}
