// Opens a session on a shadow-cljs server, and lets features choose its build and runtime.

import type { SessionInfo } from '../../model/session';
import type { SourceMaps } from '../cljs/source-maps';
import { clojureScript } from '../dialects/clojurescript';
import { ReplSession } from '../session/repl-session';
import { Relay, type RelayAddress } from './relay';
import { ServerState, type Runtime } from './server-state';
import { ShadowTransport } from './transport';

/** An ordinary session that also exposes its transport's choice of build. It overrides nothing. */
export class ShadowSession extends ReplSession {
  static async open(
    address: RelayAddress,
    maps: SourceMaps,
    signal?: AbortSignal,
  ): Promise<ShadowSession> {
    const relay = await Relay.open(address, signal);
    const server = new ServerState(relay);
    try {
      await server.start();
    } catch (error) {
      relay.close();
      throw error;
    }
    const info: SessionInfo = {
      host: address.host,
      port: address.port,
      protocol: 'shadow',
      ops: [],
      dialect: 'cljs',
      runtime: 'ClojureScript',
      helperProblem: 'ClojureScript does not run on the JVM.',
    };
    return new ShadowSession(new ShadowTransport(relay, server, info, maps));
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
