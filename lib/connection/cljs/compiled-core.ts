// Loads the helper into a runtime of compiled ClojureScript, and carries requests to it as JavaScript.

import { UserError } from '../../model/errors';
import { describeFailure } from '../../model/failure';
import { CLJS_HOME } from '../dialects/clojurescript';
import { CoreLink, type CoreChannel, type CoreContext } from './core-link';
import { coreModules, entryName, type CoreModule } from './core-sources';
import { HELPER_SCRIPT } from './mapped-frames';
import type { Route, ScriptRoute } from './route';

/** A request found that the page was reloaded. Nothing of it has run. */
export class RuntimeReplaced extends UserError {}

const REPLACED = 'The runtime was replaced, as it is when its page is reloaded.';

/** These run in the scope that the REPL gives to code, which on Node has `require`. */
const EVALUATE = 'function (script) { return eval(script); }';
const NODE_MODULE = 'function (name) { return require(name); }';

/** shadow-cljs cuts a script at what looks like a source map's comment, even inside a string. */
function literal(text: string): string {
  return JSON.stringify(text).replaceAll('//#', '\\/\\/#');
}

export class CompiledCore implements CoreChannel {
  readonly entry: string;
  readonly client: string;
  readonly link: CoreLink;

  constructor(
    private readonly route: Route,
    private readonly scripts: ScriptRoute,
    context: CoreContext,
    readonly evaluate: CoreChannel['evaluate'],
    private readonly onReplaced: () => void,
  ) {
    this.entry = scripts.entry;
    this.client = scripts.client;
    this.link = new CoreLink(this, context);
  }

  /** Rejects when the runtime cannot be reached. */
  async isLoaded(): Promise<boolean> {
    return (await this.scripts.runScript(`typeof ${entryName()}`)) === 'object';
  }

  async loadEntry(): Promise<void> {
    for (const module of coreModules(this.entry)) await this.load(module);
  }

  async attach(): Promise<void> {
    const { client, bell = '' } = this.scripts;
    const args = [literal(client), NODE_MODULE, literal(bell)];
    this.link.receive(await this.scripts.runScript(`${entryName()}.attach(${args.join(', ')})`));
  }

  async load({ name, namespace, header, body }: CoreModule): Promise<void> {
    for (const reply of await this.route.evaluatePrinted({ code: header, namespace: CLJS_HOME }))
      if (reply.type === 'failure') throw new UserError(describeFailure(reply.failure));
    const { compiledModules } = this.scripts;
    if (!compiledModules.has(name)) {
      const { scripts, error } = await this.scripts.compile({ code: body, namespace });
      if (error) throw new UserError(error.message);
      compiledModules.set(name, scripts.map(({ js }) => js).join(';\n'));
    }
    const script = `${compiledModules.get(name)!};\n"";\n//# sourceURL=${HELPER_SCRIPT}`;
    await this.scripts.runScript(`eval(${literal(script)})`);
  }

  async send(json: string): Promise<void> {
    const entry = entryName();
    const request = `${entry}.receive(${literal(this.client)}, ${literal(json)}, ${EVALUATE})`;
    const frames = await this.scripts.runScript(
      `String(typeof ${entry} === "undefined" ? null : ${request})`,
    );
    if (frames !== 'null') return this.link.receive(frames);
    this.link.end(new RuntimeReplaced(REPLACED));
    this.onReplaced();
  }

  /** Fetches the frames that wait in the runtime. */
  fetchFrames(): Promise<void> {
    return this.send('{}').catch(() => {});
  }
}
