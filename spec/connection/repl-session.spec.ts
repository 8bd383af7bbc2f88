// How a session is composed from its parts. contract.spec.ts covers the real ones.

import assert from 'node:assert/strict';
import { ReplSession } from '../../lib/connection/session/repl-session';
import { Emitter } from '../../lib/model/events';

describe('a composed session', () => {
  it('can do what its transport, helper and dialect declare, and no more', () => {
    const helper = { capabilities: ['paging'] };
    const transport = { events: new Emitter(), capabilities: ['interrupt'], helper };
    const session = new ReplSession(transport, { dialect: 'clj', capabilities: ['compiler'] });
    const asked = ['paging', 'interrupt', 'compiler', 'tools', 'watch'];
    assert.deepEqual(
      asked.filter((capability) => session.can(capability)),
      ['paging', 'interrupt', 'compiler'],
    );
  });
});
