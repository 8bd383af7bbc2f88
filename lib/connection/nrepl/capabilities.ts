// The capabilities that an nREPL server supplies through its own ops.

import type { Capability, SessionInfo } from '../../model/session';

const BY_OP: ReadonlyMap<string, Capability> = new Map([
  ['interrupt', 'interrupt'],
  ['stdin', 'input'],
]);

/** Only Clojure on the JVM can run the middleware that turns a session into ClojureScript. */
export function serverCapabilities({ ops, runtime }: SessionInfo): Capability[] {
  const upgrade: Capability[] = runtime.startsWith('Clojure ') ? ['upgrade'] : [];
  return [...upgrade, ...ops.flatMap((op) => BY_OP.get(op) ?? [])];
}
