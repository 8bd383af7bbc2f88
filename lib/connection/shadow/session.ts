// Opens a session on a shadow-cljs server, and lets features choose its build and runtime.

import type { Endpoint, SessionInfo } from '../../model/session';
import type { SourceMaps } from '../cljs/source-maps';
import { clojureScript } from '../dialects/clojurescript';
import { endpointOf } from '../endpoint';
import { ReplSession } from '../session/repl-session';
import type { Relay } from './relay';
import { ServerState, type Runtime } from './server-state';
import { ShadowTransport } from './transport';
import { openWebsocket, type RelayAddress } from './websocket';

/** An ordinary session that also exposes its transport's choice of build. It overrides nothing. */
export class ShadowSession extends ReplSession {
  static async open(
    address: RelayAddress,
    maps: SourceMaps,
    signal?: AbortSignal,
    build?: string,
  ): Promise<ShadowSession> {
    const { host, port } = address;
    return this.over(await openWebsocket(address, signal), { host, port }, maps, build);
  }

  static async over(
    relay: Relay,
    endpoint: Endpoint,
    maps: SourceMaps,
    build?: string,
  ): Promise<ShadowSession> {
    const server = new ServerState(relay);
    try {
      await server.start();
    } catch (error) {
      relay.close();
      throw error;
    }
    const info: SessionInfo = {
      ...endpointOf(endpoint),
      protocol: 'shadow',
      ops: [],
      dialect: 'cljs',
      runtime: 'ClojureScript',
    };
    const session = new ShadowSession(new ShadowTransport(relay, server, info, maps));
    session.select(build);
    return session;
  }

  private constructor(private readonly shadow: ShadowTransport) {
    super(shadow, clojureScript);
  }

  get server(): ServerState {
    return this.shadow.server;
  }

  get build(): string | undefined {
    return this.shadow.build;
  }

  get runtime(): Runtime | undefined {
    return this.shadow.runtime;
  }

  /** Why nothing can be evaluated now. */
  get obstacle(): string | undefined {
    return this.shadow.obstacle;
  }

  select(build: string | undefined, runtime?: number): void {
    this.shadow.select(build, runtime);
  }
}
