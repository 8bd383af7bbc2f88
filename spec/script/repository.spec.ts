// The address that a release gives as its repository.

import assert from 'node:assert/strict';
import { repositoryUrl } from '../../script/lib/repository';

describe("a release's repository", () => {
  for (const remote of [
    'git@example.test:team/sodalite.git',
    'ssh://git@example.test:2222/team/sodalite.git',
    'https://name:token@example.test/team/sodalite.git',
    'https://example.test/team/sodalite/',
  ]) {
    it(`is the web address of ${remote}`, () =>
      assert.equal(repositoryUrl(remote), 'https://example.test/team/sodalite'));
  }

  it('is none for a remote on this machine', () => {
    for (const remote of ['/srv/sodalite.git', '../sodalite', 'C:\\sodalite', 'file:///srv/s.git'])
      assert.equal(repositoryUrl(remote), undefined);
  });
});
