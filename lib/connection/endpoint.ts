// Parses, formats and compares the addresses of servers.

import { BlockList, isIP } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import type { Endpoint } from '../model/session';

export function formatEndpoint({ host, port, socket }: Endpoint): string {
  return socket ?? `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** The address alone, of anything that has one. */
export function endpointOf({ host, port, socket }: Endpoint): Endpoint {
  return socket === undefined ? { host, port } : { host, port, socket };
}

function unescaped(uriPath: string): string {
  try {
    return decodeURIComponent(uriPath);
  } catch {
    return uriPath;
  }
}

const UNIX_SCHEME = /^(?:nrepl\+)?unix:(?:\/\/)?(.+)$/;

/** The Unix socket at a path or a `nrepl+unix:` address. A relative path starts from `folder`. */
export function socketEndpoint(address: string, folder = '.'): Endpoint {
  const uriPath = UNIX_SCHEME.exec(address)?.[1];
  const file = uriPath === undefined ? address : unescaped(uriPath);
  const socket = path.resolve(
    folder,
    file.replace(/^~(?=\/)/, () => os.homedir()),
  );
  return { host: 'localhost', port: 0, socket };
}

export function parsePort(text: string): number | undefined {
  const port = /^\d{1,5}$/.test(text.trim()) ? Number(text) : 0;
  return port >= 1 && port <= 65535 ? port : undefined;
}

/**
 * Reads `5555`, `host:5555`, `host 5555`, `[::1]:5555` and `nrepl://host:5555`, and a Unix socket
 * as `nrepl+unix:PATH`, `unix:PATH`, or a path that starts with `/`, `./`, `../` or `~/`.
 */
export function parseEndpoint(text: string, folder?: string): Endpoint | undefined {
  const address = text.trim();
  const isHostNamedUnix = /^unix:(\d+)$/.test(address);
  if ((UNIX_SCHEME.test(address) && !isHostNamedUnix) || /^(\.{0,2}|~)\/.+$/.test(address))
    return socketEndpoint(address, folder);
  const match = /^(?:[\w+]+:\/\/)?(?:(?:\[([\w:.%]+)\]|([\w.-]*))[:\s]\s*)?(\d+)\/?$/.exec(address);
  const port = parsePort(match?.[3] ?? '');
  return match && port ? { host: match[1] ?? (match[2] || 'localhost'), port } : undefined;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** True for `localhost`, all of 127.0.0.0/8, and ::1 with or without brackets. */
export function isLoopback(host: string): boolean {
  const address = host.replace(/^\[(.*:.*)\]$/, '$1');
  const family = isIP(address);
  if (family === 0) return host.toLowerCase() === 'localhost';
  return LOOPBACK.check(address, family === 4 ? 'ipv4' : 'ipv6');
}

/** True for the addresses that `localhost` stands for. Another server can listen on 127.0.0.2. */
function isLocalhost(host: string): boolean {
  return isLoopback(host) && (isIP(host) !== 4 || host === '127.0.0.1');
}

export function isSameEndpoint(a: Endpoint, b: Endpoint): boolean {
  if (a.socket ?? b.socket) return a.socket === b.socket;
  return a.port === b.port && (a.host === b.host || (isLocalhost(a.host) && isLocalhost(b.host)));
}
