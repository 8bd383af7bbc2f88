import assert from 'node:assert/strict';
import { countStatCalls } from '../../../script/bench/stat-calls';
import { writeFiles } from '../../support/files';
import { connectedHarness } from '../../support/harness';
import { sharedJvm } from '../../support/servers';
import { waitFor } from '../../support/wait';

const NO_DELAY = { '.sodalite.edn': '{:signature-help-delay 0}' };

async function moveAndWaitForHint(harness, text) {
  harness.moveTo(text);
  await waitFor(() => harness.document.hints.size > 0);
}

describe('moving the cursor', () => {
  it('does not look at the disk, even to choose between two REPLs for the hint', async () => {
    const { nrepl, socket } = await sharedJvm();
    const harness = await connectedHarness(nrepl, { files: NO_DELAY });
    await harness.ext.connect({ ...socket, name: 'second' });
    assert.equal(harness.app.connections.all().length, 2);
    harness.open('(map inc│ xs)', 'src/deep/down.clj');
    await moveAndWaitForHint(harness, 'inc');
    assert.equal(await countStatCalls(() => moveAndWaitForHint(harness, 'xs')), 0);
    assert.notEqual(await countStatCalls(() => harness.run('evaluate-block')), 0);
  });

  it('follows a .sodalite.edn that changed on disk, from the next evaluation on', async () => {
    const files = { '.sodalite.edn': '{:signature-help false}' };
    const harness = await connectedHarness((await sharedJvm()).nrepl, { files });
    harness.open('(map inc│ [])');
    writeFiles(harness.folder, NO_DELAY);
    await harness.run('evaluate-block');
    await moveAndWaitForHint(harness, '[]');
    assert.equal(harness.document.hints.size, 1);
  });
});
