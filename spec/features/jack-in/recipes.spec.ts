import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { toLocal, toRemote } from '../../../lib/app/sources/path-map';
import { Harness } from '../../support/harness';
import { isAlive, nbbCommand } from '../../support/projects';
import { sharedNbb, startJvm } from '../../support/servers';
import { deadPort } from '../../support/stand-ins';

function withRecipes(recipes, files = {}) {
  const user = new Harness({ files });
  user.editor.preferences.set('recipes', recipes);
  return user;
}

describe('a recipe', () => {
  it('reaches a host and port under its name and patterns, and runs its code', async () => {
    const recipe = {
      name: 'tools',
      patterns: ['scripts/**'],
      'after-connect': '(def from-recipe 7)',
    };
    const user = withRecipes([{ ...recipe, ...(await sharedNbb()).nrepl }]);
    assert.equal((await user.ext.run_recipe('tools')).name, 'tools');
    await user.run('start-built-in-repl');
    assert.equal(await user.evaluate('from-recipe', undefined, 'scripts/a.cljs'), '7');
    await user.evaluate('1', undefined, 'src/a.cljs');
    assert.deepEqual([user.result.host.name, user.asked], ['cljs', []]);
  });

  it("is read from .sodalite.edn once that is trusted, with paths from that file's folder", async () => {
    const files = {
      'api/.sodalite.edn': '{:recipes [{:name "api" :port-file "run/port"}]}',
      'api/run/port': `${(await sharedNbb()).nrepl.port}`,
    };
    const user = new Harness({ files });
    user.open('1', 'api/src/a.cljs');
    user.answers.push('Trust', 'api');
    await user.run('run-recipe');
    assert.equal(user.app.connections.named('api').options.root, path.join(user.folder, 'api'));
  });

  it('passes its arguments and environment as they are, through no shell', async () => {
    const odd = `a b; "$(touch x)" \\ 'é' %PATH%`;
    const command = ['sh', '-c', 'ARGUMENT="$0" exec "$@"', odd, ...nbbCommand()];
    const user = withRecipes([{ name: 'odd', command, env: { SECRET: 'hunter2' } }]);
    await user.ext.run_recipe('odd');
    const { value } = await user.ext.evaluate('[js/process.env.ARGUMENT js/process.env.SECRET]');
    assert.deepEqual(value.toJS(), [odd, 'hunter2']);
    assert.ok(!user.consoleText.includes('hunter2'));
  });

  it('waits for the port of a silent command, as of a tunnel, and ends it on disconnect', async () => {
    const port = await deadPort();
    const command = ['sh', '-c', 'exec "$@" >/dev/null', 'sh', ...nbbCommand(port)];
    const user = withRecipes([{ name: 'tunnel', command, port }]);
    await user.ext.run_recipe('tunnel');
    const { text: pid } = await user.ext.evaluate('js/process.pid');
    await user.ext.disconnect('tunnel');
    assert.ok(!isAlive(pid));
  });

  it("does not take a port file from before its command for its server's", async () => {
    const old = (await sharedNbb()).nrepl.port;
    const recipe = { name: 'new', command: nbbCommand(), 'port-file': '.nrepl-port' };
    const user = withRecipes([recipe], { '.nrepl-port': `${old}` });
    assert.notEqual((await user.ext.run_recipe('new')).port, old);
  });

  it('starts nothing when its port is taken', async () => {
    const user = withRecipes([
      { name: 'a', command: ['sleep', 600], ...(await sharedNbb()).nrepl },
    ]);
    await assert.rejects(user.ext.run_recipe('a'), /is in use already/);
  });

  it('stays connected when its code fails, and says so', async () => {
    const user = withRecipes([
      { name: 'a', 'after-connect': '(nope)', ...(await sharedNbb()).nrepl },
    ]);
    await assert.rejects(
      user.ext.run_recipe('a'),
      /a is connected, but its after-connect code failed.*nope/,
    );
    assert.equal((await user.ext.evaluate('1')).text, '1');
  });

  for (const [fields, expected] of [
    [{ command: 'lein repl' }, /command must be a list of strings, not "lein repl"/],
    [{ port: 'http' }, /port must be a number/],
    [{ prot: 1 }, /there is no key prot/],
    [{ port: 1, paths: ['/app'] }, /paths must be a map/],
    [{ type: 'lein', port: 1 }, /takes no command, port or port-file/],
    [{}, /needs a type, command, port/],
    [{ command: ['no-such-program'] }, /Cannot find the program no-such-program/],
    [
      { command: ['sh', '-c', 'echo Permission denied >&2; exit 255'] },
      /status 255 .* Permission denied/,
    ],
    [{ 'port-file': 'absent' }, /There is no port file .*absent/],
    [{ command: ['true'], root: 'absent' }, /There is no folder/],
    [{ name: 'other' }, /There is no recipe named a. There are: other/],
  ]) {
    it(`names the fault in ${JSON.stringify(fields)}`, () =>
      assert.rejects(withRecipes([{ name: 'a', ...fields }]).ext.run_recipe('a'), expected));
  }

  it('is still offered beside a faulty one', async () => {
    const user = withRecipes([null, { name: 'good', port: 1 }]);
    await user.run('run-recipe');
    assert.match(user.messages[0], /^Recipe 1: it must be a map/);
    assert.deepEqual(
      user.asked[0].choices.map(({ label }) => label),
      ['good'],
    );
  });
});

describe('a path map', () => {
  it('goes by whole folder names, innermost first, and by the rules of the server', () => {
    const map = [
      { remote: '/app/', local: '/home/shop' },
      { remote: '/app/vendor', local: '/home/libs' },
      { remote: 'D:\\work', local: '/home/win' },
    ];
    assert.deepEqual(
      ['/app/a.clj', '/app/vendor/b.clj', '/apple/c.clj', 'D:\\work\\src\\d.clj'].map((file) =>
        toLocal(map, file),
      ),
      ['/home/shop/a.clj', '/home/libs/b.clj', '/apple/c.clj', '/home/win/src/d.clj'],
    );
    assert.deepEqual(
      ['/home/libs/b.clj', '/home/win/src/d.clj', '/home/shopping/e.clj'].map((file) =>
        toRemote(map, file),
      ),
      ['/app/vendor/b.clj', 'D:\\work\\src\\d.clj', '/home/shopping/e.clj'],
    );
  });

  it("leads a server's frames to local files, and fetches a source that only the server has", async () => {
    const shared = {
      'src/shop/price.clj':
        '(ns shop.price (:require shop.tax))\n(defn total []\n  (shop.tax/rate))',
    };
    const tax = '(ns shop.tax)\n(defn rate [] (/ 1 0))';
    const jvm = await startJvm({ files: { ...shared, 'src/shop/tax.clj': tax } });
    const user = withRecipes([{ name: 'box', ...jvm.nrepl, paths: { [jvm.folder]: '.' } }], shared);
    await user.ext.run_recipe('box');
    await user.evaluate("(do (require 'shop.price) ((resolve 'shop.price/total)))");
    const { state, host } = user.result;
    const place = (name) =>
      host.locate(state.failure.frames.find((frame) => frame.name === name).source);
    const [local, remote] = [await place('shop.price/total'), await place('shop.tax/rate')];
    assert.deepEqual(
      [local.path, local.line, local.contents],
      [path.join(user.folder, 'src/shop/price.clj'), 3, undefined],
    );
    assert.deepEqual([remote.contents, remote.line], [tax, 2]);
    assert.ok(!fs.existsSync(path.join(user.folder, 'src/shop/tax.clj')));
    const file = await user.evaluate('(:file (meta (def here 1)))');
    assert.equal(file, `"${path.join(jvm.folder, 'scratch.clj')}"`);
    await user.ext.disconnect();
    await jvm.stop();
  });
});
