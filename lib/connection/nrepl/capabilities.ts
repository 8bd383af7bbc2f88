// The capabilities that an nREPL server supplies through its own ops.

import type { Capability, SessionInfo } from '../../model/session';

const BY_OP: ReadonlyMap<string, Capability> = new Map([
  ['interrupt', 'interrupt'],
  ['stdin', 'input'],
]);

/** Every nREPL server can clone a session, which is all that `upgrade` asks of it. */
export function serverCapabilities({ ops }: SessionInfo): Capability[] {
  return ['upgrade', ...ops.flatMap((op) => BY_OP.get(op) ?? [])];
}
