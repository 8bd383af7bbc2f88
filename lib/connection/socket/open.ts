// Opens a session on a socket REPL or prepl, with the helper if it can load there.

import type { Endpoint, Session, SessionInfo } from '../../model/session';
import { findDialect } from '../dialects';
import { clojure } from '../dialects/clojure';
import { framedTransport } from '../helper/framed-transport';
import { ReplSession } from '../session/repl-session';
import type { Wire } from '../wire';
import { SocketChannel } from './channel';
import { HelperRefused } from './framed-connection';
import { PlainSocketTransport } from './plain-transport';

export async function openSocket(
  wire: Wire,
  greeting: Buffer,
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
    const { habits = clojure, runtime = info.runtime } =
      findDialect((one) => one.recognizeBanner?.(greeting.toString())) ?? {};
    const plainInfo = { ...info, dialect: habits.dialect, runtime, helperProblem: error.message };
    return new ReplSession(new PlainSocketTransport(wire, plainInfo), habits);
  }
}
