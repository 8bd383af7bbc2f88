// `ext.run_command`, through which every command from a key or the palette runs too.

import type { App } from '../app/app';
import { required } from './arguments';
import { Commands } from './command-table';
import { ConfigFiles } from './config/config-files';

export async function runCommand(app: App, name: unknown): Promise<void> {
  const wanted = required('run_command: name', 'string', name).replace(/^sodalite:/, '');
  const commands = app.part(Commands);
  // A script may get here while the config file is still being read.
  if (!commands.list().some((one) => one.name === wanted)) await app.part(ConfigFiles).ready;
  await commands.run(wanted);
}
