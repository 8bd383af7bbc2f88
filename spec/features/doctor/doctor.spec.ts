import assert from 'node:assert/strict';
import { connectedHarness, Harness } from '../../support/harness';
import { sharedEndpoint, sharedJvmWithoutHelper } from '../../support/servers';

async function report(harness) {
  harness.open('│');
  await harness.run('doctor');
  assert.deepEqual(
    harness.notices.filter(({ level }) => level === 'error'),
    [],
  );
  return harness.consoleText;
}

describe('the doctor', () => {
  it('finds every feature on over a bare socket REPL', async () => {
    const text = await report(await connectedHarness(await sharedEndpoint('socket')));
    assert.match(
      text,
      /scratch\.clj goes to clj\.[^]*clj: Clojure .* over socket REPL[^]*Helper: loaded[^]*on {3}Completion/,
    );
    assert.doesNotMatch(text, /off {2}/);
  });

  it('says why a feature is off', async () => {
    const harness = await connectedHarness(await sharedEndpoint('nbb'));
    harness.editor.preferences.set('signature-help', false);
    const text = await report(harness);
    for (const line of [
      'Helper: loaded',
      'on   Completion',
      'on   Tests',
      'off  Interrupting: it is not available for nbb',
      'off  Signature help: the setting signature-help is off',
      'off  Watch points: it is not available for nbb',
      'off  Debugging: it is not available for nbb',
    ]) {
      assert.ok(text.includes(line), `${line}\nin\n${text}`);
    }
  });

  it('says what needs the helper where that is not loaded', async () => {
    const text = await report(await connectedHarness((await sharedJvmWithoutHelper()).nrepl));
    assert.match(text, /Helper: not loaded[^]*off {2}Tests: it needs the helper/);
  });

  it('names a bad port file and settings that wait for trust, with no REPL', async () => {
    const files = {
      '.nrepl-port': 'soon',
      '.sodalite.edn': '{:snippets [{:name "a" :snippet "1"}]}',
    };
    assert.match(
      await report(new Harness({ files })),
      /has no REPL[^]*holds "soon"[^]*not trusted, so off: snippets[^]*No REPL is connected/,
    );
  });
});
