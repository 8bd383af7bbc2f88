// Parses the `file:` and `jar:` URLs by which a JVM names its sources.

import type { Location } from '../../model/text';

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // Some class loaders do not encode, so a % may be just that.
    return text;
  }
}

function pathOfFileUrl(url: string): string {
  const [, host, rest = ''] = /^file:(?:\/\/([^/]*))?(.*)$/s.exec(url)!;
  const file = decode(rest);
  if (host && host !== 'localhost') return `\\\\${host}${file.replaceAll('/', '\\')}`;
  return /^\/[A-Za-z]:/.test(file) ? file.slice(1).replaceAll('/', '\\') : file;
}

/** Reads a `file:` or `jar:file:` URL. Anything else is taken as a path. */
export function parseSourceUrl(text: string): Pick<Location, 'path' | 'entry'> {
  const jar = /^jar:(file:.*?)!\/(.*)$/s.exec(text);
  if (jar) return { path: pathOfFileUrl(jar[1]!), entry: decode(jar[2]!) };
  return { path: text.startsWith('file:') ? pathOfFileUrl(text) : text };
}

/** Accepts both POSIX and Windows paths, because the server's may not be the editor's. */
export function isAbsolute(file: string): boolean {
  return /^([/\\]|[A-Za-z]:[/\\])/.test(file);
}
