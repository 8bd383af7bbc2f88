// Stand-ins on loopback, for faults that a real server cannot be made to show on demand.

import net from 'node:net';
import { Framer } from '../../lib/connection/nrepl/framer';
import { decode, encode } from '../../lib/connection/nrepl/message';

/** A TCP server that hands each connection to `serve`. */
export async function standIn(serve, host = '127.0.0.1') {
  const sockets = new Set();
  const server = net.createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
    serve(socket);
  });
  await new Promise((resolve, reject) => server.on('error', reject).listen(0, host, resolve));
  return {
    endpoint: { host, port: server.address().port },
    sockets,
    async stop() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

/** Stands before a real server. `relay(chunk, socket)` passes on, or damages, what that sends. */
export function proxy(target, relay = (chunk, socket) => socket.write(chunk), host = undefined) {
  return standIn((socket) => {
    const upstream = net.connect(target);
    let turn = Promise.resolve();
    upstream.on('data', (chunk) => (turn = turn.then(() => relay(chunk, socket))));
    upstream.on('error', () => {}).on('close', () => turn.then(() => socket.destroy()));
    socket.on('close', () => upstream.destroy()).pipe(upstream);
  }, host);
}

/**
 * An nREPL server that describes itself with `versions` and `ops`, and records the other requests.
 * `evaluate(request, send, socket)` answers an `eval`, and `done` follows.
 */
export async function nreplStandIn({ versions = { other: '1' }, ops = ['eval'], evaluate }) {
  const requests = [];
  const server = await standIn((socket) => {
    const framer = new Framer((bytes) => {
      const request = decode(bytes);
      const send = (reply) => socket.write(encode({ id: request.id, ...reply }));
      if (request.op === 'describe')
        return send({
          versions,
          ops: Object.fromEntries(ops.map((op) => [op, {}])),
          status: ['done'],
        });
      requests.push(request);
      if (request.op === 'clone') return send({ 'new-session': 'one', status: ['done'] });
      if (request.op === 'eval') evaluate(request, send, socket);
      send({ status: ['done'] });
    });
    socket.on('data', (chunk) => framer.push(chunk));
  });
  return Object.assign(server, { requests });
}

/** Stands before a real nREPL server, as middleware would. `change` may alter each request. */
export function nreplMiddleware(target, change) {
  return standIn((socket) => {
    const upstream = net.connect(target).on('error', () => {});
    const framer = new Framer((bytes) => upstream.write(encode(change(decode(bytes)))));
    socket.on('data', (chunk) => framer.push(chunk)).on('close', () => upstream.destroy());
    upstream.pipe(socket);
  });
}

/** Offers a real server at a Unix socket too. */
export async function unixProxy(target, file) {
  const server = net.createServer((socket) => {
    const upstream = net.connect(target).on('error', () => socket.destroy());
    socket
      .on('error', () => upstream.destroy())
      .pipe(upstream)
      .pipe(socket);
  });
  await new Promise((resolve) => server.listen(file, resolve));
  server.unref();
  return { stop: () => server.close() };
}

export async function byteByByte(chunk, socket) {
  for (const byte of chunk) {
    socket.write(Buffer.of(byte));
    await new Promise(setImmediate);
  }
}

/** A port on which nothing listens any more. */
export async function deadPort() {
  const server = await standIn(() => {});
  await server.stop();
  return server.endpoint.port;
}
