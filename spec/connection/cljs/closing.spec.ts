// Disconnecting from a real Piggieback, whose JVM runs one Node REPL at a time.

import assert from 'node:assert/strict';
import { attached, sharedPiggieback, upgradedSession } from '../../support/cljs-servers';
import { needs } from '../../support/optional-servers';
import { record } from '../../support/sessions';

describe('a Piggieback session that is closed while its helper loads', function () {
  this.timeout(300_000);
  needs('piggieback-0.6');

  it('ends its runtime, so that the next one can start', async () => {
    const server = await sharedPiggieback('piggieback-0.6');
    const open = () => upgradedSession(server, server.form);
    for (let round = 0; round < 4; round++) await (await open()).close();
    const repl = record(await attached(await open()));
    assert.equal(await repl.text('(inc 1)'), '2');
  });
});
