// A stand-in for the shadow-cljs server, which neither npm nor Debian has. It speaks the remote
// protocol over a real websocket, and its runtimes are nbb processes that really evaluate. What its
// workers "compile" is JavaScript that has nbb interpret the form.

import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import path from 'node:path';
import transit from 'transit-js';
import { WebSocketServer } from 'ws';
import { isKept } from '../../lib/languages/clojure/form';
import { readForms } from '../../lib/languages/clojure/reader';
import { ROOT, writeFiles } from './files';

const { keyword } = transit;
const JVM = 1;

/** The fields whose values are keywords on the wire. */
const KEYWORD_FIELDS =
  /^(op|event-op|type|lang|host|stream|status|warning|(shadow\.cljs\/)?build-id|shadow\.cljs\/worker-for)$/;

function toTransit(data, field = '') {
  if (Array.isArray(data)) return data.map((item) => toTransit(item));
  if (typeof data === 'string' && field === 'eval-ns') return transit.symbol(data);
  if (typeof data === 'string' && KEYWORD_FIELDS.test(field)) return keyword(data);
  if (data?.constructor !== Object) return data;
  const entries = Object.entries(data).filter(([, value]) => value !== undefined);
  return transit.map(entries.flatMap(([key, value]) => [keyword(key), toTransit(value, key)]));
}

/** It is as strict as the server: keys and ops must be keywords, and a namespace a symbol. */
function fromTransit(data, field = '') {
  if (field === 'ns' && !transit.isSymbol(data)) throw new Error('ns must be a symbol');
  if (/^op$|\/topic$/.test(field) && !transit.isKeyword(data))
    throw new Error(`${field} must be a keyword`);
  if (transit.isKeyword(data)) return String(data).slice(1);
  if (transit.isSymbol(data)) return String(data);
  if (Array.isArray(data)) return data.map((item) => fromTransit(item));
  if (transit.isSet(data)) return data.keySet().map((item) => fromTransit(item));
  if (!transit.isMap(data)) return data;
  const entries = [];
  data.forEach((value, key) => {
    if (!transit.isKeyword(key)) throw new Error(`${key} must be a keyword`);
    entries.push([fromTransit(key), fromTransit(value, fromTransit(key))]);
  });
  return Object.fromEntries(entries);
}

function satisfies(info, [operator, field, values]) {
  if (operator !== 'contained-in') throw new Error(`The stand-in knows no ${operator} query`);
  return values.includes(info[field]);
}

const running = new Set();
afterEach(() => Promise.all([...running].map((relay) => relay.stop())));

export class ShadowRelay {
  token = randomUUID();
  /** Every message from an editor. */
  received = [];
  tools = new Map();
  clients = new Map([[JVM, { info: { type: 'runtime', lang: 'clj' } }]]);
  statuses = new Map();
  nextId = 2;

  /**
   * It is stopped after the spec. With a folder, it writes its port and token files there, as releases
   * before 3.4.6 do. Unless it `compiles`, the helper cannot load. With `isOld`, it prints as 2.28.5 does.
   */
  static async start({
    folder = undefined,
    builds = ['app'],
    compiles = true,
    isOld = false,
  } = {}) {
    const relay = Object.assign(new ShadowRelay(), { compiles, isOld });
    relay.server = new WebSocketServer({ host: '127.0.0.1', port: 0, path: '/api/remote-relay' });
    relay.server.on('connection', (socket, { url }) => relay.admit(socket, url));
    await once(relay.server, 'listening');
    running.add(relay);
    relay.port = relay.server.address().port;
    for (const build of builds) relay.watch(build);
    if (folder) {
      writeFiles(folder, {
        '.shadow-cljs/http.port': String(relay.port),
        '.shadow-cljs/server.token': relay.token,
      });
    }
    return relay;
  }

  watch(build) {
    const id = this.join({
      info: { type: 'build-worker', 'shadow.cljs/worker-for': build },
      receive: ({ from, input, 'call-id': call }) =>
        this.tools.get(from).send({ ...this.compile(input), from: id, 'call-id': call }),
    });
    return id;
  }

  compile({ code, ns }) {
    if (!this.compiles)
      return { op: 'cljs-compile-error', report: 'The stand-in has no compiler.' };
    const actions = readForms(code)
      .filter(isKept)
      .map(({ start, end }) => JSON.stringify([code.slice(start, end), ns]))
      .map((args) => ({ type: 'repl/invoke', js: `interpret(...${args})`, warnings: [] }));
    return { op: 'cljs-compile-result', actions };
  }

  unwatch(build) {
    for (const [id, { info }] of this.clients)
      if (info['shadow.cljs/worker-for'] === build) this.leave(id);
  }

  async addRuntime(build = 'app', info = { host: 'node', desc: 'Node' }) {
    const script = path.join(ROOT, 'spec/support/shadow-runtime.cljs');
    const child = spawn(process.execPath, [path.join(ROOT, 'node_modules/nbb/cli.js'), script], {
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    await once(child, 'message');
    const subscribers = { 'runtime-print': new Set(), tap: new Set() };
    const [worker] = [...this.clients].find(
      ([, one]) => one.info['shadow.cljs/worker-for'] === build,
    );
    const id = this.join({
      info: { type: 'runtime', lang: 'cljs', 'build-id': build, since: new Date(), ...info },
      stop: () => child.kill('SIGKILL'),
      receive: (message) => {
        const [, topic, off] = /^(runtime-print|tap)-(un)?sub/.exec(message.op) ?? [];
        if (topic) subscribers[topic][off ? 'delete' : 'add'](message.from);
        // A runtime keeps asking the worker that it knew first, and then never answers.
        else if (message.op !== 'cljs-eval' || this.clients.has(worker))
          child.send({ ...message, old: this.isOld }, () => {});
      },
    });
    child.on('message', (message) => {
      for (const to of subscribers[message.op] ?? [message.to])
        this.tools.get(to)?.send({ ...message, to, from: id });
    });
    return { id, close: () => this.leave(id) };
  }

  /** Tells of a build's progress: `start`, `complete` with warnings, or `failure` with a report. */
  report(build, step, { warnings = [], report = undefined } = {}) {
    const status = { start: 'compiling', complete: 'completed', failure: 'failed' }[step];
    this.statuses.set(build, { status, warnings, report });
    const sources = warnings.map(({ 'resource-name': name, ...warning }) => ({
      'resource-name': name,
      warnings: [warning],
    }));
    const compiled = transit.set([[keyword('resource'), 'shop/cart.cljs']]);
    const message = {
      op: 'shadow.cljs/sub-msg',
      from: JVM,
      'build-id': build,
      type: `build-${step}`,
    };
    for (const tool of this.tools.values())
      if (tool.follows) tool.send({ ...message, info: { sources, compiled }, report });
  }

  broadcast(message) {
    for (const tool of this.tools.values()) tool.send(message);
  }

  async stop() {
    if (!running.delete(this)) return;
    for (const socket of this.server.clients) socket.terminate();
    for (const client of this.clients.values()) client.stop?.();
    await new Promise((resolve) => this.server.close(resolve));
  }

  join(client) {
    const id = this.nextId++;
    this.clients.set(id, client);
    this.notify(client, {
      'event-op': 'client-connect',
      'client-id': id,
      'client-info': client.info,
    });
    return id;
  }

  leave(id) {
    const client = this.clients.get(id);
    this.clients.delete(id);
    client.stop?.();
    this.notify(client, { 'event-op': 'client-disconnect', 'client-id': id });
  }

  notify({ info }, event) {
    for (const tool of this.tools.values())
      if (tool.query && satisfies(info, tool.query)) tool.send({ op: 'notify', ...event });
  }

  admit(socket, url) {
    const send = (message) => socket.send(transit.writer('json').write(toTransit(message)));
    if (new URL(url, 'ws://localhost').searchParams.get('server-token') !== this.token)
      return send({ op: 'access-denied' });
    const id = this.nextId++;
    socket.on('close', () => this.tools.delete(id));
    socket.on('message', (bytes) => {
      const message = fromTransit(transit.reader('json').read(String(bytes)));
      this.received.push(message);
      if (this.tools.has(id)) this.route({ ...message, from: id }, this.tools.get(id));
      else if (message.op === 'hello' && message['client-info']) this.tools.set(id, { send });
      else socket.close();
    });
    send({ op: 'welcome', 'client-id': id });
  }

  route(message, tool) {
    const { op, to } = message;
    const reply = (answer) => tool.send({ ...answer, 'call-id': message['call-id'] });
    if (op === 'pong') return;
    if (op === 'request-clients') {
      if (message.notify) tool.query = message.query;
      const clients = [...this.clients]
        .filter(([, { info }]) => satisfies(info, message.query))
        .map(([id, { info }]) => ({ 'client-id': id, 'client-info': info }));
      reply({ op: 'clients', clients });
    } else if (to === undefined) reply({ op: 'unknown-relay-op' });
    else if (!this.clients.has(to)) reply({ op: 'client-not-found', 'client-id': to });
    else if (to !== JVM) this.clients.get(to).receive(message);
    else if (op === 'shadow.cljs/subscribe')
      tool.follows = message['shadow.cljs/topic'] === 'shadow.cljs/worker-broadcast';
    else if (op === 'shadow.cljs/db-sync-init!') {
      const builds = [...this.statuses].map(([id, status]) => ({
        'shadow.cljs/build-id': id,
        'shadow.cljs/build-status': status,
      }));
      reply({ op: 'shadow.cljs/db-sync', 'shadow.cljs/builds': builds });
    } else reply({ op: 'unknown-op' });
  }
}
