import assert from 'node:assert/strict';
import { connectedHarness } from '../../support/harness';
import { sharedEndpoint } from '../../support/servers';
import { waitFor } from '../../support/wait';

/** Gives the page or the notice that the flare came to. Nothing is fetched. */
async function flare(map, { tag = 'flare/html', server = 'nrepl' } = {}) {
  const harness = await connectedHarness(await sharedEndpoint(server));
  let page;
  harness.editor.pages = { show: async (shown) => void (page = shown) };
  await harness.evaluate(`│(tagged-literal '${tag} ${map})`);
  return waitFor(() => page ?? harness.notices[0]);
}

describe('a flare', () => {
  for (const server of ['nrepl', 'socket', 'nbb']) {
    it(`shows all of its HTML over ${server}`, async () => {
      const map = '{:html (apply str (repeat 50000 "é")) :title "Big" :key :k}';
      assert.deepEqual(await flare(map, { server }), {
        title: 'Big',
        content: { html: 'é'.repeat(50000) },
        key: ':k',
        waits: false,
        reload: false,
        reveal: true,
      });
    });
  }

  for (const [url, waits] of Object.entries({
    'http://localhost:1/a': false,
    'https://127.0.0.2/': false,
    'http://[::1]:1/': false,
    'https://site.example/': true,
    'http://localhost.example/': true,
    'http://127.0.0.1.example/': true,
    'http://localhost@site.example/': true,
  })) {
    it(`${waits ? 'waits for a click before' : 'goes straight to'} ${url}`, async () => {
      assert.equal((await flare(`{:url "${url}"}`)).waits, waits);
    });
  }

  for (const [map, message, tag] of [
    ['{:url "file:///notes.html"}', /must start with http/],
    ['{:url "javascript:1"}', /must start with http/],
    ['{:html [:b]}', /:html must be a string, not \[:b\]/],
    ['{:title "T"}', /needs :html or :url/],
    ['1', /must be a map/],
    ['{:command "core:close"}', /#flare\/command is not supported/, 'flare/command'],
  ]) {
    it(`refuses ${map}`, async () => assert.match((await flare(map, { tag })).message, message));
  }

  it('shows a message, with nothing to run', async () => {
    const map = `{:type :warn :message "Look" :items ["Go"] :then 'println}`;
    assert.deepEqual(await flare(map, { tag: 'flare/message' }), {
      level: 'warning',
      message: 'Look',
    });
  });
});
