// Watch points and the trace in a real Rails app that reloads its code.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { tracedRows } from '../../support/trace';
import { waitFor } from '../../support/wait';
import { needsGems, sharedRails } from '../../support/web-apps';

const CONTROLLER = 'app/controllers/users_controller.rb';

describe('a Rails app', () => {
  needsGems();
  let app;
  let user;
  let original;

  const save = (file, text = fs.readFileSync(path.join(app.folder, file), 'utf8')) => {
    fs.writeFileSync(path.join(app.folder, file), text);
  };
  const request = async (route) => {
    const body = await app.get(route);
    await user.call('nil');
    return body;
  };
  const noted = async (...args) => [await user.at(...args), user.result.note];

  before(async () => {
    app = await sharedRails();
    original = fs.readFileSync(path.join(app.folder, CONTROLLER), 'utf8');
  });
  beforeEach(async () => {
    save(CONTROLLER, original);
    await app.get('/users?limit=1');
    user = await app.user(CONTROLLER);
  });

  it('keeps a watch point in a block through a reload', async () => {
    await user.runAt('label.upcase', 'add-watch');
    await request('/users?limit=2');
    assert.deepEqual(await noted('upcase'), ['"USER2 (2)"', 'call 2 of 2']);
    save('app/models/user.rb');
    await request('/users?limit=0');
    assert.deepEqual(await noted('upcase'), ['"USER2 (2)"', 'call 2 of 2, from before the reload']);
    save('app/models/user.rb');
    await request('/users?limit=5');
    assert.deepEqual(await noted('upcase'), ['"USER5 (5)"', 'call 7 of 7']);
    assert.deepEqual([user.badges(), user.asked], [['4:3', '9:7'], []]);
  });

  it('tells the latest request from an earlier one that reached a watch point', async () => {
    await user.runAt('label.upcase', 'add-watch');
    await request('/users?limit=3');
    await request('/users?limit=0');
    assert.deepEqual(await noted('to_i'), ['0', 'call 2 of 2']);
    assert.equal((await noted('upcase'))[1], 'call 3 of 3, and the latest call did not get here');
  });

  it('keeps a watch point whose code is edited and saved, or was evaluated before', async () => {
    await user.runAt('label.upcase', 'add-watch');
    await user.at('upcase', 'evaluate-top-block');
    user.edit('user.label', "user.label + '!'");
    user.insertBefore('  def index', '  # Lists them.\n');
    save(CONTROLLER, user.document.source().text);
    user.editor.workspace.emit('save', user.document);
    await user.call('nil');
    await request('/users?limit=3');
    assert.deepEqual(await noted('upcase'), ['"USER3 (3)!"', 'call 3 of 3']);
  });

  it('shows a watch point as dead when other code is loaded, and then uses the latest request', async () => {
    await user.runAt('label.upcase', 'add-watch');
    await request('/users?limit=2');
    save(CONTROLLER, original.replace('upcase', 'downcase'));
    await app.get('/users?limit=5');
    await waitFor(() => user.badges().includes('9:×'));
    assert.deepEqual(await noted('to_i'), ['5', 'call 2 of 2']);
    await user.at('upcase', 'evaluate-top-block');
    await request('/users?limit=1');
    assert.deepEqual(user.badges(), ['4:3', '9:3']);
  });

  it("makes a watch point of a scope's lambda", async () => {
    await request('/users?limit=1');
    await user.editor.workspace.open({ path: path.join(app.folder, 'app/models/user.rb') });
    assert.deepEqual(await noted('years) }', 'evaluate-current-form'), ['-1', 'call 1 of 1']);
  });

  it('names views, partials and layouts in the trace', async () => {
    await request('/users?limit=1');
    assert.deepEqual(await tracedRows(user), [
      'UsersController#index users_controller.rb:4',
      'scope :older_than user.rb:11',
      'User#label user.rb:13',
      'app/views/users/index.html.erb index.html.erb:1',
      'app/views/users/_user.html.erb _user.html.erb:1',
      'app/views/layouts/application.html.erb application.html.erb:1',
    ]);
  });

  it("leaves a gem's generated code out of the trace", async () => {
    save('config/routes.rb');
    await request('/users?limit=0');
    const rows = (await tracedRows(user)).join('\n');
    assert.match(rows, /routes.draw routes.rb:1/);
    assert.doesNotMatch(rows, /parser/);
  });

  it('names a view among the frames of an error', async () => {
    const code = 'UsersController.render(:show, assigns: { user: User.find(7) })';
    for (const command of ['enable-tracing', 'disable-tracing']) {
      await user.run(command);
      const { frames } = (await user.outcome(code)).failure;
      const { name, line } = frames.find(({ origin }) => origin === 'project');
      assert.deepEqual([name, line], ['app/views/users/show.html.erb', 1]);
    }
  });
});
