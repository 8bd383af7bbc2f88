// Watch points and evaluation in a real Sinatra app, and under Puma's forked workers.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { makeFolder } from '../../support/files';
import { tracedRows } from '../../support/trace';
import { waitFor } from '../../support/wait';
import { needsGems, startPuma, startSinatra } from '../../support/web-apps';

describe('a Sinatra app', () => {
  needsGems();
  let app;
  let user;
  before(async () => (app = await startSinatra()));
  after(() => app?.stop());
  beforeEach(async () => (user = await app.user('app.rb')));

  const request = async (route, headers) => {
    const body = await app.get(route, headers);
    // Hits are reported before a result is.
    await user.call('nil');
    return body;
  };
  const noted = async (...args) => [await user.at(...args), user.result.note];

  it("evaluates in a route, a filter and a helper with the request's values", async () => {
    await request('/x/al');
    assert.equal(await request('/x/kit', { 'x-agent': 'spec' }), 'HELLO, kit (3)');
    assert.deepEqual(user.badges(), ['9:2', '15:2', '18:2']);
    assert.deepEqual(await noted(':name].size'), ['"kit"', 'call 2 of 2']);
    assert.equal(await user.at("shout('hello')"), '"HELLO, kit"');
    assert.equal(await user.at(':name]}"'), '"kit"');
    assert.equal(await user.at('get_header'), '"spec"');
  });

  it("evaluates in a modular app's route, with its constants", async () => {
    await request('/admin/4');
    assert.deepEqual(await noted('* LIMIT'), ['12', 'call 1 of 1']);
  });

  it('finds a route and a helper whose lines have moved since it was loaded', async () => {
    user.insertBefore('helpers do', "get '/new' do\n  params.size\nend\n\n");
    await request('/x/kit');
    assert.equal(await user.at('size})'), '3');
    assert.equal(await user.at('upcase'), '"HELLO"');
    assert.deepEqual((await noted('size\nend'))[1], 'no call yet, so this ran at the top level');
  });

  it('uses the route around a block that has not been called', async () => {
    await request('/sum/0');
    user.edit('total += term', 'upto * 2');
    assert.deepEqual(await noted('* 2'), [
      '"00"',
      'no call yet, so this ran in the block around it, call 1 of 1',
    ]);
  });

  it('adds a watch point to a filter and to an inner block without running them again', async () => {
    await user.run('disable-tracing');
    await user.runAt('@agent =', 'add-watch');
    await user.runAt('total += term', 'add-watch');
    assert.deepEqual(
      [user.asked, user.messages.slice(1), user.badges()],
      [[], [], ['11:0', '26:0']],
    );
    await user.call('$filtered = 0');
    assert.equal(await request('/sum/3'), '6');
    assert.deepEqual([await user.call('$filtered'), user.badges()], ['1', ['11:1', '26:3']]);
    assert.deepEqual(await noted('term\n', 'evaluate-current-form'), ['3', 'call 3 of 3']);
    await user.run('remove-all-watches');
    await request('/sum/3');
    assert.deepEqual([await user.call('$filtered'), user.badges()], ['2', []]);
  });

  it('names routes and templates in the trace', async () => {
    await request('/page/home');
    assert.deepEqual(await tracedRows(user), [
      'before app.rb:9',
      "get '/page/:title' app.rb:31",
      'views/page.erb page.erb:1',
    ]);
  });

  it('answers with a route that is evaluated again, and keeps its watch point', async () => {
    await user.runAt('(params[:id]', 'add-watch');
    user.edit('* LIMIT', '* LIMIT * 10');
    user.insertBefore('  LIMIT = 3', '\n');
    await user.at('* 10', 'evaluate-top-block');
    assert.equal(user.result.note, 'replaced GET /admin/:id');
    assert.deepEqual([await request('/admin/2'), user.badges()], ['60', ['39:1', '40:1']]);
  });

  it('replaces a filter that is evaluated again, and says when it cannot tell', async () => {
    user.edit('+= 1', '+= 10');
    assert.equal((await noted('+= 10', 'evaluate-top-block'))[1], 'replaced before filter');
    user.insertBefore('helpers do', 'before { $filtered += 100 }\n');
    assert.equal(
      (await noted('+= 100', 'evaluate-top-block'))[1],
      'an earlier before filter runs too',
    );
    await user.call('$filtered = 0');
    await request('/sum/1');
    assert.equal(await user.call('$filtered'), '110');
  });

  it('says why a new route comes second, and replaces all when their file is loaded', async () => {
    const routes = "get('/two') { pass if params[:skip]; 'a' }\nget('/two') { 'b' }\n";
    user.open(routes, 'more.rb');
    await user.at('pass', 'evaluate-top-block');
    assert.equal(
      (await noted("'b'", 'evaluate-top-block'))[1],
      'an earlier GET /two is tried first',
    );
    user.open(`\n${routes.replace("'b'", "'B'")}`, 'more.rb');
    await user.load();
    assert.deepEqual([await request('/two'), await request('/two?skip=1')], ['a', 'B']);
  });

  it('keeps a route when one with a condition is added for its path', async () => {
    user.open("get('/three') { 'any' }\nget('/three', agent: /x/) { 'x' }\n", 'three.rb');
    await user.at('any', 'evaluate-top-block');
    await user.at('agent', 'evaluate-top-block');
    assert.equal(await request('/three'), 'any');
  });

  it('has its port file while it serves, and removes that when it ends', async () => {
    const file = path.join(app.folder, '.nrepl-port');
    assert.equal(fs.readFileSync(file, 'utf8'), String(app.endpoint.port));
    process.kill(app.pid, 'SIGTERM');
    await waitFor(() => !fs.existsSync(file));
  });
});

describe('Puma with workers', () => {
  needsGems();
  const APP = `require ENV.fetch('SODALITE_SERVER')
Sodalite::Server.start
APP = lambda do |env|
  [200, {}, [env['PATH_INFO'].upcase]]
end
`;
  const start = (...options) =>
    startPuma(
      makeFolder({ 'app.rb': APP, 'config.ru': "require './app'\nrun APP" }),
      options,
      /Worker 0 .*booted/,
    );

  it('says that the calls are in other processes, when the app is preloaded', async () => {
    const app = await start('--workers', '2', '--preload');
    const user = await app.user('app.rb');
    assert.equal(await app.get('/a'), '/A');
    await user.at('upcase');
    assert.equal(
      user.result.note,
      'no call yet, so this ran at the top level; calls in its 2 forked processes are not seen',
    );
    await app.stop();
  });

  it('sees the calls of the worker that started the server', async () => {
    const app = await start('--workers', '1');
    const user = await app.user('app.rb');
    await app.get('/a');
    await user.call('nil');
    assert.deepEqual(
      [await user.at('upcase'), user.result.note],
      ['"/A"', 'call 1 of 1; calls in the other worker processes are not seen'],
    );
    await app.stop();
  });
});
