// Records and relations as values, and the definitions of what a model declares, in a real Rails app.

import assert from 'node:assert/strict';
import fs from 'node:fs';
import { ruby } from '../../lib/languages/ruby';
import { SourceText } from '../../lib/model/text';
import { isRowsOfMaps } from '../../lib/render/grid';
import { startRuby } from '../support/ruby';
import { connect } from '../support/sessions';
import { needsGems, sharedRails } from '../support/web-apps';

describe('Active Record', () => {
  needsGems();
  let app;
  let repl;
  before(async () => (app = await sharedRails()));
  beforeEach(async () => {
    repl = await connect(app.endpoint);
    await repl.value(`user = User.first; post = Post.first; $sql = []
      $listener ||= ActiveSupport::Notifications.subscribe('sql.active_record') do |*, event|
        binds = event[:binds].map(&:value)
        $sql << event[:sql].gsub('?') { binds.shift } unless event[:name] == 'SCHEMA' || event[:sql].include?('sqlite_')
      end; nil`);
  });

  /** The queries since the last look, without their quotes. */
  const sent = async () =>
    (await repl.value('$sql.slice!(0..)')).toJS().map((sql) => sql.replaceAll('"', ''));
  const ids = (rows) => rows.children.map((row) => row.toJS().id);
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

  it("shows a record's attributes, except those that are filtered", async () => {
    const record = await repl.value('user');
    assert.equal(
      record.text,
      '#<User id => 1, name => "user1", age => 1, password => [FILTERED], status => "active", nickname => nil>',
    );
    assert.deepEqual([record.links, await sent()], [['posts', 'profile'], []]);
  });

  it('shows a new record with its errors, and a model with an inspect of its own', async () => {
    const record = await repl.value("User.new(nickname: 'much too long').tap(&:validate)");
    assert.equal(record.toJS().id, null);
    assert.match((await record.follow('errors')).text, /^\{:nickname => \["is too long/);
    assert.deepEqual(
      [(await record.follow('posts')).text, (await record.follow('profile')).text],
      ['[]', 'nil'],
    );
    assert.deepEqual(await sent(), []);
    const own = await repl.value('Profile.first');
    assert.deepEqual(
      [own.text, (await own.follow('attributes')).toJS().city],
      ['#<a profile>', 'Oslo'],
    );
  });

  it('fetches a relation a page at a time, and leaves it unloaded', async () => {
    const rows = await repl.value('all = User.all');
    assert.deepEqual([rows.size, rows.cut, isRowsOfMaps(rows)], [100, true, true]);
    await rows.fetchMore();
    assert.deepEqual(ids(rows), range(1, 200));
    assert.deepEqual(await sent(), [
      'SELECT users.* FROM users LIMIT 101',
      'SELECT users.* FROM users LIMIT 101 OFFSET 100',
    ]);
    assert.equal((await rows.follow('count')).text, '50000');
    assert.equal(await repl.text('all.loaded? || all.where!(id: 1).size'), '1');
  });

  it("keeps to a relation's order, limit, offset, columns and groups", async () => {
    const rows = await repl.value('User.select(:id).order(id: :desc).offset(10).limit(130).lock');
    await rows.fetchMore();
    assert.deepEqual([ids(rows), rows.cut], [range(49_861, 49_990).reverse(), false]);
    assert.equal(
      (await sent())[1],
      'SELECT users.id FROM users ORDER BY users.id DESC LIMIT 30 OFFSET 110',
    );
    const groups = await repl.value("User.group(:age).select('age, count(*) AS size').order(:age)");
    assert.deepEqual([groups.size, groups.child(1).toJS().size], [7, 7143]);
    assert.equal((await groups.follow('count')).text, '7');
    assert.match((await groups.follow('sql')).content, /^SELECT age, count.* GROUP BY/);
    assert.deepEqual(
      [(await repl.value('User.limit(100)')).cut, await repl.text('User.none')],
      [false, '[]'],
    );
  });

  it('sends no query for a loaded relation, nor for one inside a value until it is opened', async () => {
    await repl.value('loaded = User.limit(2).load; nil');
    await sent();
    const [loaded, inner] = (await repl.value('[loaded, User.where(id: 3)]')).children;
    assert.deepEqual([ids(loaded), inner.size, await sent()], [[1, 2], 0, []]);
    await inner.fetchMore();
    assert.deepEqual([ids(inner), inner.cut], [[3], false]);
  });

  it('follows associations without loading them, and lists unsaved members last', async () => {
    const record = await repl.value('user');
    assert.deepEqual(ids(await record.follow('posts')), range(1, 100));
    assert.equal((await record.follow('profile')).text, '#<a profile>');
    assert.equal((await (await repl.value('post')).follow('user')).toJS().name, 'user1');
    const posts = await repl.value("user.posts.build(title: 'draft'); user.posts");
    await posts.fetchMore();
    assert.deepEqual(ids(posts), [...range(1, 150), null]);
    assert.equal(
      await repl.text(
        '[user.posts.loaded?, user.association_cached?(:profile), post.association_cached?(:user)]',
      ),
      '[false, false, false]',
    );
  });

  it('gives back the connections that it takes', async () => {
    const busy = 'User.connection_pool.stat.values_at(:busy, :dead).sum';
    const rows = await repl.value('User.connection_pool.reap; User.all');
    const before = await repl.text(busy);
    for (let page = 0; page < 7; page++) await rows.fetchMore();
    await Promise.all([rows.follow('count'), rows.follow('sql')]);
    assert.deepEqual([rows.size, await repl.text(busy)], [800, before]);
  });

  it('shows a query that fails as that part alone', async () => {
    assert.match(
      await repl.text("User.where('nonsense')"),
      /StatementInvalid.*no such column: nonsense/,
    );
    const [bad] = (await repl.value("[User.where('nonsense')]")).children;
    await assert.rejects(bad.fetchMore(), /no such column: nonsense/);
  });

  it('pages a database in memory, which no other connection sees', async () => {
    const server = await startRuby();
    const rows = await (
      await connect(server.endpoint)
    ).value(`require 'active_record'
      ActiveRecord::Base.establish_connection(adapter: 'sqlite3', database: ':memory:')
      ActiveRecord::Base.connection.create_table(:notes) { |t| 40.times { t.decimal "c#{_1}", default: 1.5 } }
      class Note < ActiveRecord::Base; end
      Note.insert_all((1..90).map { { id: _1 } }); Note.all`);
    // Wide rows come in shorter pages.
    assert.ok(rows.cut && rows.children.every((row) => row.isWhole));
    await rows.fetchMore();
    assert.deepEqual([ids(rows), rows.child(0).toJS().c0], [range(1, 90), 1.5]);
    await server.stop();
  });

  it("goes to the user's own line for what a model declares", async () => {
    await repl.value('users = User.all; nil');
    const tooling = await ruby.tooling(repl.session);
    const describeEnd = (code) =>
      tooling.describe({ source: new SourceText(code), offset: code.length - 1 });
    for (const [line, ...codes] of [
      ['has_many :posts', 'user.posts', 'user.post_ids', 'User.new.posts'],
      ['has_one :profile', 'user.profile', 'user.build_profile'],
      ['belongs_to :user', 'post.user'],
      [
        'enum status',
        'user.banned?',
        'user.active!',
        'User.not_banned',
        'User.statuses',
        'user.status',
      ],
      ['attribute :nickname', 'user.nickname', 'user.nickname_changed?'],
      ['delegate :city', 'user.city'],
      ['scope :older_than', 'User.older_than', 'users.older_than'],
      ['scope(:newborn', 'User.newborn'],
      ['t.integer "age"', 'user.age'],
      ['class User', 'User'],
      ['def label', 'user.label'],
      ['def save', 'user.save'],
    ]) {
      for (const code of codes) {
        const { source } = await describeEnd(code);
        const found = fs.readFileSync(source.file, 'utf8').split('\n')[source.line - 1];
        assert.ok(found.trim().startsWith(line), `${code} leads to ${found}`);
      }
    }
    const { name, text } = await describeEnd('user.posts');
    assert.deepEqual([name, text, await sent()], ['User#posts', 'What the user has written.', []]);

    await repl.value('Rails.application.reloader.reload!');
    const lines = [];
    for (const code of ['User', 'User.older_than', 'User.new.label'])
      lines.push((await describeEnd(code)).source.line);
    assert.deepEqual(
      [lines, await repl.text('Object.autoload?(:User).nil?')],
      [[1, 11, 13], 'false'],
    );
  });
});
