// Finds and reads the JavaScript and the source maps that a stack trace names.

import fs from 'node:fs/promises';
import http from 'node:http';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isFile } from '../../text-file';
import { isLoopback } from '../endpoint';
import { MAX_MESSAGE_BYTES } from '../limits';
import { readBuildFile } from '../project-files';

const FETCH_MS = 3000;

/** Where development servers usually serve from. */
const WEB_ROOTS = ['', 'public', 'resources/public', 'target/public'];

/** Local files that a URL's path may stand for. */
async function servedFrom(root: string, name: string): Promise<string[]> {
  const builds = (await readBuildFile(root, 'shadow-cljs.edn')).get('builds');
  const modules = builds.keys().flatMap((id) => {
    const [output = 'public/js'] = builds.get(id).get('output-dir').strings();
    return [output, `.shadow-cljs/builds/${id}/dev/out`];
  });
  return [
    ...WEB_ROOTS.map((folder) => path.join(root, folder, name)),
    ...modules.map((folder) => path.resolve(root, folder, 'cljs-runtime', path.basename(name))),
  ];
}

/** The file on this machine if there is one. A trace is untrusted, so only loopback URLs are fetched. */
export async function findScript(file: string, roots: readonly string[]): Promise<URL | undefined> {
  const url = /^(https?|file):/.test(file) ? new URL(file) : undefined;
  const name = url?.protocol === 'file:' ? fileURLToPath(url) : decodeURI(url?.pathname ?? file);
  const own = url?.protocol.startsWith('http') || !path.isAbsolute(name) ? [] : [name];
  const served = await Promise.all(roots.map((root) => servedFrom(root, name)));
  for (const candidate of [...own, ...served.flat()])
    if (await isFile(candidate)) return pathToFileURL(candidate);
  return url?.protocol === 'http:' && isLoopback(url.hostname) ? url : undefined;
}

async function download(url: URL): Promise<string> {
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    const request = http.get(url, { timeout: FETCH_MS, family: url.hostname === '[::1]' ? 6 : 4 });
    request.on('response', resolve).on('error', reject);
    request.on('timeout', () => request.destroy(new Error('No answer')));
  });
  let text = '';
  for await (const chunk of response.setEncoding('utf8')) {
    if ((text += chunk).length > MAX_MESSAGE_BYTES) throw new Error('Too large');
  }
  if (response.statusCode !== 200) throw new Error(`Status ${response.statusCode}`);
  return text;
}

export async function readUrl(url: URL): Promise<string> {
  if (url.protocol === 'file:' && !url.hostname) return fs.readFile(url, 'utf8');
  if (url.protocol === 'http:' && isLoopback(url.hostname)) return download(url);
  if (url.protocol !== 'data:') throw new Error('Out of reach');
  const [head = '', body = ''] = url.href.split(/,(.*)/s);
  return head.endsWith(';base64')
    ? Buffer.from(body, 'base64').toString()
    : decodeURIComponent(body);
}
