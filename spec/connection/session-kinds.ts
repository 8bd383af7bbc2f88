// Every kind of session, for contract.spec.ts: how to open it, what it declares, and which parts of
// the contract it does not keep.

import path from 'node:path';
import { SourceMaps } from '../../lib/connection/cljs/source-maps';
import { ShadowSession } from '../../lib/connection/shadow/session';
import { ConfigFiles } from '../../lib/ext/config/config-files';
import { configSession } from '../../lib/ext/inside/config-session';
import { initSession } from '../../lib/ext/inside/init-session';
import { attached, COMPILED_ROUTES, sessionForAll, upgradedSession } from '../support/cljs-servers';
import { makeFolder } from '../support/files';
import { Harness } from '../support/harness';
import { sharedBabashka, sharedCider } from '../support/optional-servers';
import { startMiddleware } from '../support/projects';
import { startLazuliStandIn, startRuby } from '../support/ruby';
import {
  JVM_PROTOCOLS,
  sharedEndpoint,
  sharedJvmWithoutHelper,
  startNbb,
} from '../support/servers';
import { ShadowRelay } from '../support/shadow-relay';
import { CLOJURE, CLOJURESCRIPT, JAVASCRIPT, NBB, RUBY } from './samples';

const HELPER = ['paging', 'interrupt', 'input', 'tools', 'watch', 'load-in-namespace'];
const JVM_HELPER = [...HELPER, 'taps', 'debug'];

/** Starts a server on first use. spec/support/servers.ts stops it after the last spec. */
function shared(start) {
  let server;
  return () => (server ??= start());
}

const ruby = shared(startRuby);
const lazuli = shared(startLazuliStandIn);
const middleware = shared(async () => startMiddleware({ nbb: (await startNbb()).nrepl.port }));

/**
 * A kind has an `endpoint` to connect to, or else `open`. `gaps` names the cases that it is excused
 * from, each with the reason. `needs` names what it takes from optional-servers.ts.
 */
export const SESSION_KINDS = [
  ...JVM_PROTOCOLS.map((protocol) => ({
    name: protocol,
    samples: CLOJURE,
    info: { protocol, dialect: 'clj', runtime: /^Clojure 1\.\d+/ },
    capabilities: [...JVM_HELPER, 'compiler', ...(protocol === 'nrepl' ? ['upgrade'] : [])],
    endpoint: () => sharedEndpoint(protocol),
  })),
  {
    name: 'nrepl without the helper',
    samples: CLOJURE,
    info: { protocol: 'nrepl', dialect: 'clj', runtime: /^Clojure 1\.\d+/ },
    capabilities: ['interrupt', 'input', 'compiler', 'upgrade'],
    endpoint: async () => (await sharedJvmWithoutHelper()).nrepl,
    gaps: {
      'failure details': 'nREPL sends only the class and the printed message',
    },
  },
  ...['socket', 'prepl'].map((protocol) => ({
    name: `${protocol} without the helper`,
    samples: CLOJURE,
    info: { protocol, dialect: 'clj', runtime: /^Clojure 1\.\d+/ },
    capabilities: ['compiler'],
    endpoint: async () => (await sharedJvmWithoutHelper())[protocol],
  })),
  ...['cider-0.59', 'cider'].map((name) => ({
    name: `nrepl with ${name}`,
    needs: [name],
    samples: CLOJURE,
    info: { protocol: 'nrepl', dialect: 'clj', runtime: /^Clojure 1\.\d+/ },
    capabilities: [...JVM_HELPER, 'compiler', 'upgrade'],
    endpoint: async () => (await sharedCider(name)).nrepl,
  })),
  ...['nrepl', 'socket'].map((protocol) => ({
    name: `babashka ${protocol}`,
    needs: ['bb'],
    samples: CLOJURE,
    info: { protocol, dialect: 'bb', runtime: /^babashka 1\./ },
    capabilities: ['paging'],
    hasHelper: false,
    endpoint: async () => (await sharedBabashka(protocol))[protocol],
  })),
  {
    name: 'nbb',
    samples: NBB,
    info: { protocol: 'nrepl', dialect: 'cljs', runtime: /^nbb$/ },
    capabilities: ['paging', 'taps'],
    endpoint: () => sharedEndpoint('nbb'),
  },
  {
    name: 'a stand-in for unknown ClojureScript middleware',
    samples: CLOJURESCRIPT,
    info: { protocol: 'nrepl', dialect: 'cljs', runtime: /^ClojureScript$/ },
    capabilities: [],
    open: async () => upgradedSession(await middleware(), '(cider.piggieback/cljs-repl nil)'),
    gaps: {
      'failure details': 'the error output has neither data nor a phase',
      'endless values': 'the runtime prints the whole value',
      'unreadable code': 'the stand-in sends no reply to it',
      'giving up': 'the stand-in waits for a promise, and so blocks its one session',
      positions: 'the stand-in does not pass them on',
      'last value': 'the stand-in evaluates an ns form before each request',
      aliases: 'the stand-in reads code on the JVM, which does not know them',
      'late output': 'the stand-in passes on output only during a request',
    },
  },
  ...[true, false].map((compiles) => ({
    name: `a stand-in for shadow-cljs${compiles ? '' : ' without the helper'}`,
    samples: CLOJURESCRIPT,
    info: { protocol: 'shadow', dialect: 'cljs', runtime: /^ClojureScript$/ },
    capabilities: compiles ? ['paging', 'taps'] : ['taps'],
    async open() {
      const relay = await ShadowRelay.start({ compiles });
      await relay.addRuntime();
      const address = { host: '127.0.0.1', port: relay.port, token: relay.token };
      return attached(await ShadowSession.open(address, new SourceMaps([])));
    },
    gaps: {
      'giving up': 'code that waits blocks the runtime',
      'read phase': 'the stand-in reads code in its runtime',
      positions: 'the stand-in does not pass the file on',
      ...(compiles ? {} : { 'endless values': 'values are cut by characters, not by items' }),
    },
  })),
  ...COMPILED_ROUTES.map(({ name, protocol, needs, start, open }) => ({
    name,
    needs,
    start,
    open,
    prepare: protocol === 'nrepl' ? () => sessionForAll(open) : undefined,
    samples: CLOJURESCRIPT,
    info: { protocol, dialect: 'cljs', runtime: /^ClojureScript$/ },
    capabilities: ['paging', 'taps'],
    gaps: {
      'giving up': 'code that waits blocks the runtime',
      macros: 'they are defined on the JVM',
      ...(protocol === 'shadow'
        ? { positions: "a var gets its namespace's file" }
        : {
            'raw output': "the Node REPL's printing ends with a newline",
            closing: 'the specs share one session',
          }),
    },
  })),
  {
    name: 'Ruby',
    samples: RUBY,
    info: { protocol: 'nrepl', dialect: 'ruby', runtime: /^Ruby \d/ },
    capabilities: [...HELPER, 'tracing'],
    endpoint: async () => (await ruby()).endpoint,
  },
  {
    name: 'the Lazuli gem',
    samples: RUBY,
    info: { protocol: 'nrepl', dialect: 'ruby', runtime: /^Ruby \d/ },
    capabilities: ['interrupt', 'tools', 'watch', 'tracing', 'load-in-namespace'],
    endpoint: async () => (await lazuli()).endpoint,
    gaps: {
      'last value': 'the gem does not keep it',
      'second client': 'the stand-in serves one client at a time',
    },
  },
  {
    name: 'the config file',
    samples: CLOJURESCRIPT,
    info: { protocol: 'editor', dialect: 'cljs', runtime: /^Pulsar$/ },
    capabilities: [],
    open() {
      const { app } = new Harness();
      return configSession(app, () => app.part(ConfigFiles).script());
    },
    gaps: {
      output: 'it prints straight to the console',
      closing: 'there is nothing to disconnect from',
      'each form': 'a request gives only its last value',
      'endless values': 'it gives the largest page at once',
    },
  },
  {
    name: 'init.js',
    samples: JAVASCRIPT,
    info: { protocol: 'editor', dialect: 'js', runtime: /^Pulsar$/ },
    capabilities: [],
    open: () => initSession(new Harness().app, path.join(makeFolder(), 'init.js')),
    gaps: {
      output: 'it prints straight to the console',
      closing: 'there is nothing to disconnect from',
    },
  },
];
