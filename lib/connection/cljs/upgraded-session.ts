// Opens an nREPL session that Piggieback or shadow-cljs turns into a ClojureScript REPL.

import { quote } from '../../languages/clojure/literals';
import { UserError } from '../../model/errors';
import type { Endpoint, Output, Session, SessionInfo } from '../../model/session';
import { detect } from '../detect';
import { clojureScript } from '../dialects/clojurescript';
import { runtimeFile } from '../dialects/templates';
import { endpointOf } from '../endpoint';
import { NreplClient } from '../nrepl/client';
import { describeServer } from '../nrepl/describe';
import { hasStatus, textIn } from '../nrepl/message';
import { outputIn } from '../nrepl/replies';
import { ReplSession } from '../session/repl-session';
import { openTunnel } from '../shadow/nrepl-tunnel';
import { ShadowSession } from '../shadow/session';
import { Wire } from '../wire';
import { helperNotLoaded } from './compiled-runtime';
import { JvmSession } from './jvm-session';
import type { SourceMaps } from './source-maps';
import { UpgradedTransport } from './upgraded-transport';

/** nREPL's own ops look at the JVM, whatever the session has become. */
const CLOJURE_ONLY_OPS = ['completions', 'lookup'];
const WHICH_DIALECT = '#?(:cljs :cljs :default :clj)';

export interface Upgrade {
  /** Clojure code that starts the ClojureScript REPL. */
  readonly form: string;
  readonly maps: SourceMaps;
  /** The form may wait for ever, say for a browser. */
  readonly signal: AbortSignal;
  onOutput(output: Output): void;
}

async function runForm(
  client: NreplClient,
  session: string | undefined,
  { form, onOutput }: Upgrade,
): Promise<void> {
  let failed = false;
  let errors = '';
  await client.send({ op: 'eval', code: form, session }, (message) => {
    outputIn(message).forEach((output) => onOutput(output));
    errors += textIn(message, 'err') ?? '';
    failed ||= hasStatus(message, 'eval-error');
  });
  if (failed) throw new UserError('The ClojureScript REPL did not start.', errors.trim());
}

/** `piggieback`, or `shadow` and a build, or nothing for other middleware. */
async function upgradedBy(client: NreplClient, session = ''): Promise<string[]> {
  const jvm = new JvmSession(client);
  const form = `(${runtimeFile('cljs/compiler/upgraded-by.clj')} ${quote(session)})`;
  const answer = await jvm.text(form).catch(() => '');
  await jvm.close();
  return answer.split(' ');
}

async function requireClojureScript(
  client: NreplClient,
  session: string | undefined,
  form: string,
): Promise<void> {
  // With no runtime yet, there may be no value. Only Clojure's answer shows a failure.
  const answer = await client.ask({ op: 'eval', code: WHICH_DIALECT, session });
  if (textIn(answer, 'value') !== ':clj') return;
  throw new UserError(
    'The session is still Clojure after the form that should start ClojureScript.',
    `${form}\nDoes the nREPL server have the middleware of Piggieback or shadow-cljs?`,
  );
}

async function upgrade(client: NreplClient, info: SessionInfo, options: Upgrade): Promise<Session> {
  const session = await client.clone();
  await runForm(client, session, options);
  const [middleware, build] = await upgradedBy(client, session);
  // The relay gives all that the websocket does. Older releases of shadow-cljs have no tunnel to it.
  const relay = middleware === 'shadow' && (await openTunnel(client, session));
  if (relay) return ShadowSession.over(relay, info, options.maps, build);
  if (!middleware) await requireClojureScript(client, session, options.form);
  const transport = new UpgradedTransport(client, session, info, options.maps);
  await transport.start(middleware === 'piggieback');
  const { helperProblem } = transport.info;
  if (middleware && helperProblem) options.onOutput(helperNotLoaded(helperProblem));
  return new ReplSession(transport, clojureScript);
}

/** Opens a connection of its own to an nREPL server, so that the Clojure one stays as it is. */
export async function openUpgraded(endpoint: Endpoint, options: Upgrade): Promise<Session> {
  const wire = await Wire.open(endpoint);
  const abort = (): void => wire.close();
  options.signal.addEventListener('abort', abort);
  try {
    options.signal.throwIfAborted();
    const client = new NreplClient(wire, (await detect(wire)).greeting);
    const { info: described } = await describeServer(client, endpointOf(endpoint));
    const info: SessionInfo = {
      ...described,
      dialect: 'cljs',
      runtime: 'ClojureScript',
      ops: described.ops.filter((op) => !CLOJURE_ONLY_OPS.includes(op)),
    };
    return await upgrade(client, info, options);
  } catch (error) {
    wire.close();
    throw error;
  } finally {
    options.signal.removeEventListener('abort', abort);
  }
}
