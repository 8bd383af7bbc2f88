import assert from 'node:assert/strict';
import { completionsIn } from '../../lib/features/completion/completion';
import { CONFIG, openInHome, withHome } from '../support/extending';
import { whereabouts } from '../support/tooling';

const TWICE = '\n(defn twice "Doubles." [n] (* 2 n))\n';

describe('the tools in the config file', () => {
  let harness;
  beforeEach(async () => (harness = await withHome({ [CONFIG]: TWICE }, { server: null })));
  afterEach(() => assert.deepEqual([harness.asked, harness.messages], [[], []]));

  it('complete from its own interpreter', async () => {
    const document = openInHome(harness, '(editor/get-t│)');
    const { items } = await completionsIn(harness.app, document, { asked: true });
    assert.deepEqual(
      items.map(({ text }) => text),
      ['editor/get-top-block'],
    );
  });

  it('show docs and go to definitions', async () => {
    openInHome(harness, `${TWICE}(│twice (editor/get-block))`);
    await harness.run('doc-for-var');
    assert.match(harness.resultText, /^user\/twice .*config.cljs:2\n\[n\]\nDoubles\.$/);
    await harness.run('go-to-var-definition');
    assert.match(whereabouts(harness), /^config.cljs: \(defn twice/);
    harness.moveTo('editor/get-block');
    await harness.run('doc-for-var');
    assert.match(harness.resultText, /^editor\/get-block.*\n\[\]\n\w+/);
  });
});
