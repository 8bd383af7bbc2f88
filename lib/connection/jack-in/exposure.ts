// Finds the servers of a jack-in that will listen beyond loopback, so that the user can be told.

import path from 'node:path';
import { readTextFile } from '../../text-file';
import { isLoopback } from '../endpoint';
import { readBuildFile, type Setting } from '../project-files';

const EXPOSED = 'will listen on every network address';

function staysLocal(host: Setting): boolean {
  return host.strings().some(isLoopback);
}

async function installedVersion(root: string): Promise<string | undefined> {
  const manifest = path.join(root, 'node_modules/shadow-cljs/package.json');
  const text = await readTextFile(manifest).catch(() => undefined);
  return /"version"\s*:\s*"([^"]+)"/.exec(text ?? '')?.[1];
}

/** With `:deps`, the server's version is the one in deps.edn, and not the npm launcher's. */
async function shadowVersion(root: string, config: Setting): Promise<string | undefined> {
  if (!config.get('deps').exists) return installedVersion(root);
  const file = await readBuildFile(root, 'deps.edn');
  const aliases = file.get('aliases').pairs();
  const versions = [
    file.get('deps'),
    ...aliases.map(([, alias]) => alias.get('extra-deps')),
  ].flatMap((deps) => deps.at('thheller/shadow-cljs').get('mvn/version').strings());
  return versions[0] ?? installedVersion(root);
}

/** `isOwnSetting` is true when SHADOW_CLJS is the user's, and not the one that names 127.0.0.1. */
export async function shadowWarnings(root: string, isOwnSetting: boolean): Promise<string[]> {
  const config = await readBuildFile(root, 'shadow-cljs.edn');
  const version = await shadowVersion(root, config);
  const isOld = version !== undefined && version.localeCompare('3.4', 'en', { numeric: true }) < 0;
  const warnings: string[] = [];
  const open = ['http', 'nrepl'].filter((key) => !staysLocal(config.get(key).get('host')));
  if (open.length > 0 && (isOld || isOwnSetting)) {
    const advice = `Add ${open.map((key) => `:${key} {:host "127.0.0.1"}`).join(' and ')} to shadow-cljs.edn.`;
    warnings.push(
      isOld
        ? `shadow-cljs ${version} ${EXPOSED}. ${advice}`
        : `SHADOW_CLJS is set, so unless it names a host, shadow-cljs ${EXPOSED}. ${advice}`,
    );
  }
  for (const [port, server] of config.get('dev-http').pairs()) {
    if (!staysLocal(server.get('host')))
      warnings.push(
        `The :dev-http server on port ${port} ${EXPOSED}. Give it :host "127.0.0.1" in shadow-cljs.edn.`,
      );
  }
  for (const [id, build] of config.get('builds').pairs()) {
    const devtools = build.get('devtools');
    if (devtools.get('http-port').exists && !staysLocal(devtools.get('http-host')))
      warnings.push(
        `The HTTP server of the build ${id} ${EXPOSED}. Give its :devtools :http-host "127.0.0.1".`,
      );
  }
  return warnings;
}

/** For the form that starts a ClojureScript REPL. */
export function cljsReplWarnings(form: string): string[] {
  return form.includes('cljs.repl.node')
    ? [
        `The Node process of cljs.repl.node ${EXPOSED}, whatever its :host, and runs the code that it is sent.`,
      ]
    : [];
}
