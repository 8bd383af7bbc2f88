// Watch points in Ruby blocks and on single lines, asking before a top block runs again, and busy methods.

import assert from 'node:assert/strict';
import { Harness } from '../../support/harness';
import { startRuby } from '../../support/ruby';
import { tracedRows } from '../../support/trace';
import { waitFor } from '../../support/wait';
import { watcher } from '../../support/watching';
import { needsGems } from '../../support/web-apps';

let server;
let user;
let files = 0;

function onOneServer() {
  before(async () => (server = await startRuby()));
  after(() => server?.stop());
  beforeEach(async () => {
    user = watcher(new Harness({ folder: server.folder }));
    await user.ext.connect(server.endpoint);
  });
}

function open(text) {
  user.open(text, `file${++files}.rb`);
}

async function load(text) {
  open(text);
  await user.load();
}

async function noted(...args) {
  return [await user.at(...args), user.result.note];
}

describe('watch points in Ruby blocks', () => {
  onOneServer();

  it('are made for a loop at the top level, and for each of the blocks on one line', async () => {
    await load('[[1, 2], [3]].each { |row| row.each { |cell| cell * 10 }; row.sum }\n');
    assert.deepEqual(user.badges(), ['1:2', '1:3']);
    assert.deepEqual(await noted('* 10'), ['30', 'call 3 of 3']);
    assert.deepEqual(await noted('sum'), ['3', 'call 2 of 2']);
    // The loop as a whole belongs to no block.
    assert.deepEqual(await noted('each'), ['[[1, 2], [3]]', undefined]);
  });

  it('are made for define_method and lambdas, also those from before the editor connected', async () => {
    await load(`class Flags
  %w[red blue].each do |colour|
    define_method("#{colour}?") { |shade| [colour, shade].join('-') }
  end
  TWICE = ->(n) { n + n }
end
`);
    await user.ext.disconnect();
    await user.ext.connect(server.endpoint);
    await user.call('Flags.new.red?(7); Flags::TWICE.(4)');
    assert.deepEqual([await user.at('join'), await user.at('+ n')], ['"red-7"', '8']);
  });

  it('can be added to a method that another method has defined', async () => {
    await load(`class Maker
  def self.make(name) = define_method(name) { |n| n.succ }
  make :after
end
`);
    await user.runAt('succ', 'add-watch');
    await user.call('Maker.new.after(1)');
    assert.deepEqual([await noted('succ'), user.asked], [['2', 'call 1 of 1'], []]);
  });

  it('count each pass over their statement once, in a branch, a loop or a rescue', async () => {
    await load(`def passes(n)
  n += 0
  a = "#{n} #{n}"; b = [1, 2].map { |x| x }
  if n > 1
    n.pred
  end
  while n > 0
    n -= 1
  end
  1 / n
rescue ZeroDivisionError => error
  error.message
end
`);
    await user.run('disable-tracing');
    for (const text of ['a =', 'pred', '-= 1', 'message']) await user.runAt(text, 'add-watch');
    await user.call('passes(1); passes(3)');
    assert.deepEqual(user.badges(), ['3:2', '5:1', '8:4', '12:2']);
    assert.equal(await user.at('message'), '"divided by 0"');
  });

  it('are shown as dead when their method is redefined from elsewhere', async () => {
    await load('def doomed(n) = n.abs\n');
    await user.runAt('abs', 'add-watch');
    await user.call('doomed(-1)');
    await user.call('def doomed(_) = 0');
    await user.call('nil');
    assert.deepEqual(user.badges().sort(), ['1:1', '1:×']);
  });

  describe('where the running code is not what the editor has', () => {
    const LOOP = '$runs = 0\n[5].each do |n|\n  $runs += n\nend\n';
    beforeEach(async () => {
      await load(LOOP);
      user.edit('+= n', '+= n * 2');
    });

    it('asks first, and changes nothing if the user declines', async () => {
      for (const answer of ['Leave the program', undefined]) {
        user.answers.push(answer);
        await user.runAt('* 2', 'add-watch');
        assert.match(
          user.asked.at(-1).prompt,
          /whole top block to run again. That repeats its effects/,
        );
        assert.deepEqual([await user.call('$runs'), user.badges()], ['5', ['2:1']]);
      }
    });

    it('runs the top block once if the user agrees, and not again on removal', async () => {
      user.answers.push('Run the top block again');
      await user.runAt('* 2', 'add-watch');
      assert.deepEqual([await user.call('$runs'), user.badges()], ['15', ['2:2', '3:1']]);
      await user.run('remove-watch');
      assert.deepEqual([await user.call('$runs'), user.badges()], ['15', ['2:2']]);
    });

    it('asks for a method in a block, but not for a plain one', async () => {
      open('def plain(n) = n.abs\nPair = Struct.new(:a) do\n  def twice = a * 2\nend\n');
      await user.runAt('abs', 'add-watch');
      assert.deepEqual([user.asked, await user.call('plain(-1)')], [[], '1']);
      await user.runAt('* 2', 'add-watch');
      assert.deepEqual([user.asked.length, await user.call('defined?(Pair)')], [1, 'nil']);
    });
  });

  describe('in Rake', () => {
    needsGems();

    it('evaluates in a task, and replaces one that is evaluated again', async () => {
      await load(`require 'rake'
extend Rake::DSL
namespace :mail do
  task :send, [:to] do |_task, args|
    $sent << args[:to].upcase
  end
end
`);
      const run = "$sent = []; Rake::Task['mail:send'].tap(&:reenable).invoke('kit'); $sent";
      assert.deepEqual([await user.call(run), await user.at('upcase')], ['["KIT"]', '"KIT"']);
      user.edit('upcase', 'reverse');
      assert.equal((await noted('reverse', 'evaluate-top-block'))[1], 'replaced task mail:send');
      assert.equal(await user.call(run), '["tik"]');
    });
  });
});

describe('tracing a busy Ruby method', () => {
  onOneServer();
  const SUMS = 'def inverse(n) = 6000 / n\ndef total(list) = list.sum { inverse(_1) }\n';

  it('pauses, says that its call may not be the latest, and goes on with the others', async () => {
    await load(SUMS);
    await user.call('total(1..5000); total([])');
    assert.deepEqual(user.badges(), ['1:201+', '2:2']);
    assert.deepEqual(await noted('/ n'), [
      '29',
      'call 201 of 201 traced, later calls may have been skipped',
    ]);
    assert.match(
      user.document.marks().find(({ style }) => style.label === '201+').style.tooltip,
      /may not be the latest/,
    );
    assert.deepEqual(
      (await tracedRows(user)).slice(-2).map((row) => row.replace(/file\d+/, 'f')),
      ['Object#inverse f.rb:1It is busy, so its next calls are skipped.', 'Object#total f.rb:2'],
    );
    await user.call('inverse(3)');
    assert.deepEqual(await noted('/ n'), ['2000', 'call 202 of 202 traced']);
  });

  it('goes on by itself after a while', async () => {
    await load(SUMS);
    await user.call('total(1..5000); $calling = Thread.new { loop { inverse(1); sleep 0.02 } }');
    await waitFor(() => user.badges()[0] !== '1:201+');
    await user.call('$calling.kill');
    assert.equal(await user.at('/ n'), '6000');
  });

  it('still catches the call that fails, and gives each frame its own locals', async () => {
    await load(`${SUMS}def down(n)\n  return total([*1..900, 0]) if n.zero?\n  down(n - 1)\nend\n`);
    const { frames } = (await user.outcome('down(1)')).failure;
    assert.deepEqual(
      frames
        .filter(({ locals }) => locals?.get('n'))
        .map(({ name, locals }) => `${name} ${locals.text}`),
      ['Object#inverse {n => 0}', ...[0, 1].map((n) => `Object#down {n => ${n}}`)],
    );
  });

  it('never pauses a watch point that the user added', async () => {
    await load(SUMS);
    await user.runAt('/ n', 'add-watch');
    await user.call('total(1..600)');
    assert.deepEqual(await noted('/ n'), ['10', 'call 600 of 600']);
  });
});
