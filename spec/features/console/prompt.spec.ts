import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Prompt } from '../../../lib/features/console/prompt';
import { makeFolder } from '../../support/files';
import { connectedHarness, Harness } from '../../support/harness';
import { sharedEndpoint } from '../../support/servers';

async function promptIn(harness) {
  const prompt = harness.app.part(Prompt);
  await prompt.ready;
  return prompt;
}

describe('the prompt', () => {
  it('evaluates in the namespace that it shows', async () => {
    const harness = await connectedHarness(await sharedEndpoint('socket'));
    const prompt = await promptIn(harness);
    assert.equal(prompt.label, 'user=>');
    await prompt.submit('(ns at.prompt)');
    await prompt.submit('::k');
    assert.equal(prompt.label, 'at.prompt=>');
    assert.match(harness.consoleText, /:at.prompt\/k\n$/);
  });

  it('knows a complete form from an unfinished one', async () => {
    const prompt = await promptIn(new Harness());
    assert.deepEqual(
      ['(a)', '(a))', '(a', '"a', ' '].map((text) => prompt.isComplete(text)),
      [true, true, false, false, false],
    );
  });

  it('lists its commands', async () => {
    const harness = new Harness();
    await (await promptIn(harness)).submit(':repl/help');
    assert.match(harness.consoleText, /:repl\/clear +Clear the console/);
  });

  it('gets the current block', async () => {
    const harness = new Harness();
    harness.open('(a (b │c))');
    await harness.run('send-block-to-console');
    assert.equal(harness.promptText, '(b c)');
  });
});

describe('the history', () => {
  const stored = (home) => path.join(home, 'sodalite/history.json');

  it('lasts across restarts, joins that of other windows, and gives back what was being typed', async () => {
    const home = makeFolder();
    const [one, other] = [
      await promptIn(new Harness({ home })),
      await promptIn(new Harness({ home })),
    ];
    await one.submit(':repl/help');
    await other.submit(':repl/clear');
    const later = await promptIn(new Harness({ home }));
    assert.deepEqual(
      [1, 1, 1, -1, -1, -1].map((direction) => later.recall(direction, 'draft')),
      [':repl/clear', ':repl/help', undefined, ':repl/clear', 'draft', undefined],
    );
  });

  it('opens format 1, also with a byte-order mark and CRLF', async () => {
    const home = makeFolder({
      'sodalite/history.json': '\ufeff{"version": 1,\r\n"data": ["(inc 1)"]}',
    });
    assert.deepEqual((await promptIn(new Harness({ home }))).history, ['(inc 1)']);
  });

  for (const damaged of [
    '{"version": 1, "data": ["(inc',
    '{"version": 1, "data": [1]}',
    'null',
    '',
  ]) {
    it(`is set aside, not overwritten, when it holds ${JSON.stringify(damaged)}`, async () => {
      const harness = new Harness({ home: makeFolder({ 'sodalite/history.json': damaged }) });
      await (await promptIn(harness)).submit(':repl/help');
      const aside = /is damaged\. It is kept as (.*)\.$/.exec(harness.messages[0])[1];
      assert.equal(fs.readFileSync(path.join(harness.home, 'sodalite', aside), 'utf8'), damaged);
      assert.deepEqual(JSON.parse(fs.readFileSync(stored(harness.home), 'utf8')), {
        version: 1,
        data: [':repl/help'],
      });
    });
  }

  it('is left alone when a later release wrote it', async () => {
    const later = '{"version": 2, "data": {}}';
    const harness = new Harness({ home: makeFolder({ 'sodalite/history.json': later }) });
    await (await promptIn(harness)).submit(':repl/help');
    assert.match(harness.messages.join(), /from a later release/);
    assert.equal(fs.readFileSync(stored(harness.home), 'utf8'), later);
  });
});
