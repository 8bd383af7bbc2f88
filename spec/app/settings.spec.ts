import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { settingAt, trustedSettingAt } from '../../lib/app/settings/lookup';
import { writeFiles } from '../support/files';
import { Harness } from '../support/harness';
import { waitFor } from '../support/wait';

const FILE = '.sodalite.edn';
const RECIPES = '{:recipes [{:name "Stage" :host "stage.example" :port 1}] :watch-calls 5}';

function project(files, options) {
  const harness = new Harness({ files, ...options });
  const at = (name) => path.join(harness.folder, name);
  return Object.assign(harness, {
    get: (key, name = 'a.clj') => settingAt(harness.app, key, at(name)),
    ask: (key, name = 'a.clj') => trustedSettingAt(harness.app, key, at(name)),
  });
}

describe('project settings', () => {
  it('hold for their tree, key by key, the nearest winning', () => {
    const { get, app } = project({
      [FILE]: '{:eval-mode :cljs :watch-calls 5}',
      [`web/${FILE}`]: '{:eval-mode "clj" #_:ignored ; and a comment\n}',
    });
    assert.deepEqual([get('eval-mode'), get('eval-mode', 'web/src/a.clj')], ['cljs', 'clj']);
    assert.deepEqual([get('watch-calls', 'web/a.clj'), get('refresh-mode')], [5, 'simple']);
    assert.equal(get('eval-mode', '../outside.clj'), 'prefer-clj');
    assert.equal(settingAt(app, 'eval-mode', undefined), 'cljs');
  });

  it('follow the file as it changes and goes', () => {
    const { get, folder } = project({ [FILE]: '{:watch-calls 5}' });
    assert.equal(get('watch-calls'), 5);
    writeFiles(folder, { [FILE]: '{:watch-calls 50}' });
    assert.equal(get('watch-calls'), 50);
    fs.rmSync(path.join(folder, FILE));
    assert.equal(get('watch-calls'), 20);
  });

  const text = '; café\n{:watch-calls 5}\n';
  for (const [kind, bytes] of Object.entries({
    'a byte-order mark': `\ufeff${text}`,
    CRLF: text.replaceAll('\n', '\r\n'),
    'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'stray blanks': `\n\t ${text}  \n\n`,
  })) {
    it(`are read with ${kind}`, () => {
      const { get, notices } = project({ [FILE]: bytes });
      assert.deepEqual([get('watch-calls'), notices], [5, []]);
    });
  }

  for (const [contents, message, calls = 20] of [
    [
      '{:watch-calls 5\n :eval-mode :java}',
      'line 2: :eval-mode must be one of :prefer-clj, :prefer-cljs, :clj, :cljs, not :java.',
      5,
    ],
    ['{:watch-calls 5\n\n :evalmode :clj}', 'line 3: :evalmode is not a setting.', 5],
    ['{:watch-calls 0}', 'line 1: :watch-calls must be a whole number from 1 to 1000, not 0.'],
    ['{:load-on-save "yes"}', 'line 1: :load-on-save must be true or false, not "yes".'],
    ['{:snippets {:name "a"}}', 'line 1: :snippets must be a vector of maps, not {:name "a"}.'],
    ['{:watch-calls 5\n :watch-calls 6}', 'line 2: :watch-calls is given twice.', 5],
    ['{:eval-mode\n :watch-calls 5}', 'line 1: :eval-mode has no value.'],
    [
      '{:console-pos :down}',
      "line 1: :console-pos applies to the whole window. Set it in Pulsar's settings.",
    ],
    ['{:constructor 1}', 'line 1: :constructor is not a setting.'],
    ['\n[:watch-calls 5]', 'line 2: The file must hold one map of settings.'],
    ['\n{:watch-calls 5', 'line 2: '],
    [Buffer.from('; caf\xe9\n{}', 'latin1'), 'is not valid UTF-8 at line 1.'],
  ]) {
    it(`say once: ${message}`, () => {
      const harness = project({ [FILE]: contents });
      assert.deepEqual([harness.get('watch-calls'), harness.get('watch-calls')], [calls, calls]);
      assert.equal(harness.messages.length, 1);
      assert.ok(harness.messages[0].includes(message), harness.messages[0]);
      assert.ok(harness.messages[0].includes(FILE));
    });
  }

  describe('that can run code', () => {
    it("apply only once trusted, before the user's own", async () => {
      const harness = project({ [FILE]: RECIPES });
      const own = [{ name: 'Stage' }, { name: 'Mine' }];
      harness.editor.preferences.set('recipes', own);
      assert.deepEqual([harness.get('recipes'), harness.get('watch-calls')], [own, 5]);
      assert.deepEqual(await harness.ask('recipes'), own);
      harness.answers.push('Trust');
      const joined = [{ name: 'Stage', host: 'stage.example', port: 1 }, own[1]];
      assert.deepEqual(await harness.ask('recipes'), joined);
      assert.deepEqual(harness.get('recipes'), joined);
    });

    it('stay trusted in another window, until they change', async () => {
      const first = project({ [FILE]: RECIPES });
      first.answers.push('Trust');
      await first.ask('recipes');
      const second = project({}, { folder: first.folder, home: first.home });
      writeFiles(first.folder, { [FILE]: RECIPES.replace('5', '15') });
      assert.equal((await second.ask('recipes')).length, 1);
      assert.deepEqual(second.asked, []);

      writeFiles(first.folder, { [FILE]: RECIPES.replace('stage.', 'other.') });
      assert.deepEqual([second.get('recipes'), await second.ask('recipes')], [[], []]);
      assert.match(second.asked[0].prompt, /has changed\. It sets :recipes/);
    });

    it('are not trusted for a copy elsewhere', async () => {
      const harness = project({ [`a/${FILE}`]: RECIPES, [`b/${FILE}`]: RECIPES });
      harness.answers.push('Trust');
      await harness.ask('recipes', 'a/x.clj');
      assert.deepEqual(harness.get('recipes', 'b/x.clj'), []);
    });

    it('are not asked about again after a refusal, except on request', async () => {
      const harness = project({ [FILE]: '{:load-on-save true}' });
      harness.answers.push('Do not', 'Trust', 'Do not');
      assert.deepEqual(
        await Promise.all([harness.ask('load-on-save'), harness.ask('load-on-save')]),
        [false, false],
      );
      await harness.run('review-project-settings');
      assert.equal(harness.get('load-on-save'), true);
      await harness.run('review-project-settings');
      assert.equal(harness.get('load-on-save'), false);
    });

    it('can be turned off with no trust', async () => {
      const harness = project({ [FILE]: '{:load-on-save false}' });
      harness.editor.preferences.set('load-on-save', true);
      assert.deepEqual([await harness.ask('load-on-save'), harness.asked], [false, []]);
    });

    it('are mentioned once, when a file under them is opened', async () => {
      const harness = project({ [FILE]: RECIPES });
      harness.open('1');
      harness.open('2', 'other.clj');
      const { message, actions } = await waitFor(() => harness.notices[0]);
      assert.match(message, /has settings that can run code: :recipes\./);
      harness.answers.push('Trust');
      actions[0].run();
      await waitFor(() => harness.get('recipes').length === 1);
      assert.equal(harness.notices.length, 1);
    });
  });
});

describe('the question of trust', () => {
  it('shows a command that comes after a long snippet', async () => {
    const snippets = `[{:name "Long" :code "${'x'.repeat(2000)}"}]`;
    const user = project({
      [FILE]: `{:snippets ${snippets} :recipes [{:name "R" :command ["run-me"]}]}`,
    });
    await user.ask('recipes');
    assert.match(user.asked[0].choices[0].detail, /x{2000}.*\n:recipes .*"run-me"/);
  });

  it("waits when trust.json is from a later release, and the user's own snippets apply", async () => {
    const user = project({ [FILE]: '{:snippets [{:name "Theirs" :code "1"}]}' });
    const later = '{"version": 2, "data": []}';
    writeFiles(user.home, { 'sodalite/trust.json': later });
    const own = [{ name: 'Mine', code: '2' }];
    user.editor.preferences.set('snippets', own);
    assert.deepEqual(
      [await user.ask('snippets'), await user.ask('snippets'), user.asked],
      [own, own, []],
    );
    assert.equal(user.messages.filter((one) => /later release/.test(one)).length, 1);
    assert.equal(fs.readFileSync(path.join(user.home, 'sodalite/trust.json'), 'utf8'), later);
  });
});
