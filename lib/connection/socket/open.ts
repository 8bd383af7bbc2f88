// Opens a session on a socket REPL or prepl, with the helper if it can load there.

import type { Endpoint, Session, SessionInfo } from '../../model/session';
import { clojure, clojureNamespaces } from '../dialects/clojure';
import { framedTransport } from '../helper/framed-transport';
import { ReplSession } from '../session/repl-session';
import type { Habits } from '../session/habits';
import type { Wire } from '../wire';
import { SocketChannel } from './channel';
import { HelperRefused } from './framed-connection';
import { PlainSocketTransport } from './plain-transport';

/** plain.clj does on babashka's socket REPL all that its nREPL server needs habits for. */
const BABASHKA: Habits = { dialect: 'bb', namespaces: clojureNamespaces };

export async function openSocket(
  wire: Wire,
  endpoint: Endpoint,
  protocol: 'socket' | 'prepl',
): Promise<Session> {
  const info: SessionInfo = { ...endpoint, protocol, dialect: 'clj', runtime: 'Clojure', ops: [] };
  const channel = new SocketChannel(wire, info);
  try {
    await channel.start();
    return new ReplSession(framedTransport(channel), clojure);
  } catch (error) {
    if (!(error instanceof HelperRefused)) {
      channel.disconnect();
      throw error;
    }
    const plain = new PlainSocketTransport({ ...info, helperProblem: error.message });
    await plain.start(wire).catch(async (problem: unknown) => {
      await plain.close(false);
      throw problem;
    });
    return new ReplSession(plain, plain.info.dialect === 'bb' ? BABASHKA : clojure);
  }
}
