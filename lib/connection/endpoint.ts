// Parses, formats and compares the addresses of servers.

import { BlockList, isIP } from 'node:net';
import type { Endpoint } from '../model/session';

export function formatEndpoint({ host, port }: Endpoint): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function parsePort(text: string): number | undefined {
  const port = /^\d{1,5}$/.test(text.trim()) ? Number(text) : 0;
  return port >= 1 && port <= 65535 ? port : undefined;
}

/** Reads `5555`, `host:5555`, `host 5555`, `[::1]:5555` and `nrepl://host:5555`. */
export function parseEndpoint(text: string): Endpoint | undefined {
  const match = /^(?:\w+:\/\/)?(?:(?:\[([\w:.%]+)\]|([\w.-]*))[:\s]\s*)?(\d+)\/?$/.exec(
    text.trim(),
  );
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
  return a.port === b.port && (a.host === b.host || (isLocalhost(a.host) && isLocalhost(b.host)));
}
