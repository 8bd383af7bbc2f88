// Describes a session in words, for notices and the status bar.

import { formatEndpoint } from '../../connection/endpoint';
import type { SessionInfo } from '../../model/session';

const PROTOCOLS: Readonly<Record<SessionInfo['protocol'], string>> = {
  nrepl: 'nREPL',
  socket: 'socket REPL',
  prepl: 'prepl',
  shadow: 'shadow-cljs',
  editor: 'Pulsar',
};

/** `Clojure 1.11.1 over nREPL at localhost:5555` */
export function describeSession(info: SessionInfo): string {
  if (info.protocol === 'editor') return `${info.runtime} inside Pulsar`;
  return `${info.runtime} over ${PROTOCOLS[info.protocol]} at ${formatEndpoint(info)}`;
}
