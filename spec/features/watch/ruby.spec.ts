import '../../support/dom';
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { run } from '../../../lib/cli/main';
import { COMMANDS } from '../../../lib/features';
import { scopeAt } from '../../../lib/features/watch/registry';
import { stateText } from '../../../lib/render/plain-text';
import { all, texts } from '../../support/dom';
import { ROOT } from '../../support/files';
import { Harness } from '../../support/harness';
import { startLazuliStandIn, startRuby } from '../../support/ruby';
import { traceOf } from '../../support/trace';
import { waitFor } from '../../support/wait';
import { watcher } from '../../support/watching';

const TILL = `module Shop
  class Till
    RATE = 2
    def initialize = @sold = []

    def sell(price, count = 1)
      total = price * count
      @sold << tax(total)
      [1, 2].sum { |item| item * total }
    end

    def refund(amount)
      price.abs + amount
    end

    class << self
      def open(name) = name.upcase
    end

    private

    def tax(amount) = RATE * 60 / amount
  end
end
`;

let server;
afterEach(() => server?.stop());

async function connected(start, text = TILL, files = {}) {
  server = await start({ files });
  const user = watcher(new Harness({ folder: server.folder }));
  await user.ext.connect(server.endpoint);
  user.open(text, 'till.rb');
  await user.load();
  return user;
}

/** What holds on our server and on the gem's alike. */
function sharedSpecs(start) {
  it('makes a watch point of a called method, and confines it to that method', async () => {
    const user = await connected(start);
    assert.deepEqual(user.badges(), []);
    await user.call('Shop::Till.new.sell(5, 2)');
    assert.deepEqual(user.badges(), ['4:1', '6:1', '22:1']);
    assert.deepEqual([await user.at('* count'), user.result.note], ['10', 'call 1 of 1']);
    assert.equal(await user.at('tax(total)'), '12');
    assert.match(await user.at('abs'), /NameError: undefined local variable or method .price'/);
    assert.equal(user.result.note, 'no call yet, so this ran in the class');
  });

  it('redefines a method in its class from a top block, with its lines and its privacy', async () => {
    const user = await connected(start);
    await user.call('Shop::Till.new.sell(5)');
    user.edit('60', '600');
    assert.equal(await user.at('/ amount', 'evaluate-top-block'), ':tax');
    assert.equal(await user.call('Shop::Till.new.send(:tax, 2)'), '600');
    assert.equal(
      await user.call('Shop::Till.private_instance_methods(false).include?(:tax)'),
      'true',
    );
    const { frames } = (await user.outcome('Shop::Till.new.sell(0)')).failure;
    const source = { file: user.document.path, line: 22 };
    assert.deepEqual(frames.find(({ name }) => name.endsWith('tax')).source, source);
  });

  it("sees a class's constants in a method that has not been called", async () => {
    assert.equal(await (await connected(start)).at('* 60'), '120');
  });

  it("catches a block's locals at an added watch point, until that is removed", async () => {
    const user = await connected(start);
    await user.runAt('item * total', 'add-watch');
    assert.equal(await user.call('Shop::Till.new.sell(5)'), '15');
    assert.deepEqual([await user.at('* total }'), user.result.note], ['10', 'call 2 of 2']);
    await user.runAt('item * total', 'remove-watch');
    await user.call('Shop::Till.new.sell(5)');
    assert.deepEqual([user.messages, user.badges()], [[], ['4:2', '6:2', '22:2']]);
    assert.match(await user.at('* total }'), /undefined local variable or method .item'/);
  });

  it("completes a caught call's locals", async () => {
    const user = await connected(start);
    await user.call('Shop::Till.open("a")');
    const { language, session } = user.app.connections.current();
    const source = user.document.source();
    const offset = source.text.indexOf('upcase') + 5;
    const scope = scopeAt(user.app, user.document, offset).id;
    const { items } = await (await language.tooling(session)).complete({ source, offset, scope });
    assert.deepEqual(
      items.map(({ text }) => text),
      ['upcase', 'upcase!'],
    );
  });

  it('traces nothing while tracing is off', async () => {
    const user = await connected(start);
    await user.run('disable-tracing');
    await user.call('Shop::Till.new');
    assert.deepEqual(user.badges(), []);
    await user.run('enable-tracing');
    await user.call('Shop::Till.open("a")');
    assert.deepEqual(user.badges(), ['17:1']);
    assert.deepEqual(texts(await traceOf(user), '.sodalite-frame .sodalite-quiet'), ['till.rb:17']);
  });

  it('shows the last exception', async () => {
    const user = await connected(start);
    await user.run('get-last-exception');
    assert.equal(user.resultText, 'There has been no exception.');
    await user.call('1 / 0');
    await user.run('get-last-exception');
    assert.match(user.resultText, /^ZeroDivisionError: divided by 0/);
  });
}

describe('Ruby in the editor', () => {
  sharedSpecs(startRuby);

  it('keeps its watch points through edits, and a redefinition', async () => {
    const user = await connected(startRuby);
    await user.call('Shop::Till.new.sell(5)');
    user.insertBefore('    def sell', '    def first(price) = price.succ\n\n');
    assert.match(await user.at('succ'), /undefined local variable/);
    assert.equal(await user.at('* count'), '5');
    await user.at('* count', 'evaluate-top-block');
    await user.call('Shop::Till.new.sell(6)');
    assert.deepEqual([await user.at('* count'), user.result.note], ['6', 'call 2 of 2']);
    assert.deepEqual(user.badges(), ['4:2', '8:2', '24:2']);
  });

  it('does not bring back a method that has since been redefined', async () => {
    const user = await connected(startRuby);
    await user.runAt('upcase', 'add-watch');
    await user.call('def (Shop::Till).open(_) = :newer');
    await user.run('remove-watch');
    assert.deepEqual([user.messages, await user.call('Shop::Till.open("a")')], [[], ':newer']);
  });

  it('leaves a method as it is, when a watch point is added and removed', async () => {
    const user = await connected(startRuby);
    await user.call('$open = Shop::Till.method(:open)');
    await user.runAt('upcase', 'add-watch');
    await user.call('Shop::Till.open("a")');
    assert.deepEqual(user.badges(), ['17:1', '17:1']);
    await user.run('remove-watch');
    assert.equal(await user.call('$open == Shop::Till.method(:open)'), 'true');
  });

  it('takes the capture out of an edited method, when its watch point is removed', async () => {
    const user = await connected(startRuby);
    user.edit('name.upcase', 'name.upcase * 2');
    const isWatched = () =>
      user.call(
        "RubyVM::InstructionSequence.of(Shop::Till.method(:open)).disasm.include?('Sodalite')",
      );
    await user.runAt('upcase', 'add-watch');
    assert.equal(await isWatched(), 'true');
    await user.run('remove-watch');
    assert.equal(await isWatched(), 'false');
  });

  it('tells apart methods of the same name', async () => {
    const text =
      'class A\n  def go(a) = a + 1\n  def self.go(a) = a + 2\nend\nclass B\n  def go(a) = a + 3\nend\n';
    const user = await connected(startRuby, text);
    await user.call('A.new.go(10); A.go(20)');
    assert.deepEqual([await user.at('+ 1'), await user.at('+ 2')], ['11', '22']);
    assert.match(await user.at('+ 3'), /undefined local variable/);
  });

  it('watches required files on any thread, also when they are opened later, but no library', async () => {
    const files = {
      'lib/tool.rb': 'module Tool\n  module_function\n\n  def twice(é) = é * 2\nend\n',
      'vendor/gem.rb': 'def vendored = 1',
    };
    const user = await connected(startRuby, 'nil', files);
    await user.call(
      "require 'tool'; require './vendor/gem'; require 'set'; Thread.new { Tool.twice(Set[vendored].size) }.join",
    );
    await user.editor.workspace.open({ path: path.join(server.folder, 'lib/tool.rb') });
    assert.deepEqual([user.badges(), await user.at('* 2')], [['4:1'], '2']);
    assert.deepEqual(texts(await traceOf(user), '.sodalite-frame'), ['Tool.twice tool.rb:4']);
  });

  it('watches what was loaded before the editor connected', async () => {
    const user = await connected(startRuby);
    await user.ext.disconnect();
    await user.ext.connect(server.endpoint);
    await user.call('Shop::Till.open("a")');
    assert.equal(await user.at('upcase'), '"A"');
  });

  it('browses and chooses calls, and frees them on removal', async () => {
    const user = await connected(startRuby);
    await user.call('25.times { Shop::Till.open("n#{_1}") }');
    await user.runAt('upcase', 'browse-calls');
    const { result } = user.inspected[0];
    assert.match(
      stateText(result.state),
      /^20 of 25 calls.*\ncall 25 .*\n\{name => "n24", self => Shop::Till\}/,
    );
    user.answers.push('call 7');
    await user.run('choose-call');
    assert.deepEqual([await user.at('upcase'), user.result.note], ['"N6"', 'call 7 of 25']);
    await user.run('remove-watch');
    assert.deepEqual([user.badges(), stateText(result.state)], [[], 'The watch point is gone.']);
    assert.match(await user.at('upcase'), /^NoMethodError/);
  });

  it('puts the locals of the failing calls on their frames', async () => {
    const user = await connected(
      startRuby,
      'def down(n)\n  down(n - 1) if n > 0\n  1 / (n - 2)\nend\n',
    );
    const { frames } = (await user.outcome('down(3)')).failure;
    assert.deepEqual(
      frames.filter(({ locals }) => locals).map(({ line, locals }) => [line, locals.text]),
      [
        [3, '{n => 2}'],
        [2, '{n => 3}'],
      ],
    );
  });

  it('lists the calls in order as links, which can be filtered, and follows the program', async () => {
    const user = await connected(startRuby);
    await user.call('Shop::Till.new.sell(5)');
    const view = await traceOf(user);
    const rows = () => texts(view, '.sodalite-frame');
    assert.deepEqual(rows(), [
      'Shop::Till#initialize till.rb:4',
      'Shop::Till#sell till.rb:6',
      'Shop::Till#tax till.rb:22',
    ]);
    all(view, '.sodalite-frame')[2].click();
    await waitFor(() => user.document.selection()[0][0] === 21);

    const filter = Object.assign(view.querySelector('input'), { value: 'TAX | .open' });
    filter.dispatchEvent(new view.ownerDocument.defaultView.Event('input'));
    await user.call('Shop::Till.open("a"); Shop::Till.new');
    await waitFor(() => rows().length === 2);
    assert.deepEqual(rows(), ['Shop::Till#tax till.rb:22', 'Shop::Till.open till.rb:17']);
  });

  it('bounds the trace, and keeps markup in a name as text', async () => {
    const user = await connected(startRuby, 'def a = 1\nclass B\n  def <(b) = 2\nend\n');
    user.editor.preferences.set('number-of-traces', 3);
    await user.call('1000.times { a }; B.new < 1');
    assert.deepEqual(texts(await traceOf(user), '.sodalite-frame'), [
      'Object#a till.rb:1',
      'Object#a till.rb:1',
      'B#< till.rb:3',
    ]);
  });

  it('does not trace the inspect that shows a value', async () => {
    const user = await connected(startRuby, "class A\n  def inspect = 'an A'\nend\n");
    assert.deepEqual([await user.call('A.new'), user.badges()], ['an A', []]);
  });

  it('redefines a method of a class whose superclass is made on the spot', async () => {
    const user = await connected(startRuby, 'class P < Struct.new(:x)\n  def twice = x * 2\nend\n');
    user.edit('* 2', '* 3');
    await user.at('* 3', 'evaluate-top-block');
    assert.equal(await user.call('P.new(1).twice'), '3');
  });

  it('says so when it evaluates for a class that is not loaded', async () => {
    const user = await connected(startRuby, 'nil');
    assert.equal(
      await user.evaluate('class Far\n  def a = 1 │+ 1\nend', 'evaluate-block', 'far.rb'),
      '2',
    );
    assert.equal(user.result.note, 'at the top level, as Far is not loaded');
  });

  it('takes the Enter keys only once a Ruby REPL is connected', async () => {
    server = await startRuby();
    const user = new Harness();
    user.open('1', 'a.rb');
    const { takesKey } = COMMANDS.find(({ name }) => name === 'evaluate-block');
    assert.equal(takesKey(user.app), false);
    await user.ext.connect(server.endpoint);
    assert.equal(takesKey(user.app), true);
  });

  it('runs the example, in the editor and in a terminal', async () => {
    const example = fs.readFileSync(path.join(ROOT, 'examples/cart.rb'), 'utf8');
    const user = await connected(startRuby, example);
    assert.deepEqual([user.resultText, await user.at("== 'TEN' ?")], ['26.1', 'true']);

    await server.stop();
    server = await startRuby();
    let printed = '';
    const terminal = { out: (text) => (printed += text), err: assert.fail };
    assert.equal(
      await run(['eval', user.document.path, '--port', String(server.endpoint.port)], terminal),
      0,
    );
    assert.match(printed, /^:price_of\n#<Shop::Cart @lines => .*\n26.1\n$/);
  });
});

describe('a stand-in for the nrepl-lazuli gem', () => {
  sharedSpecs(startLazuliStandIn);

  it('gives values as trees, and output', async () => {
    const user = await connected(startLazuliStandIn);
    const { value } = await user.outcome('puts "é"; { a: [1, "b"] }');
    assert.deepEqual(value.toJS(), { a: [1, 'b'] });
    assert.match(user.consoleText, /^é$/m);
  });

  it('is interrupted, though the evaluation gets no reply', async () => {
    const user = await connected(startLazuliStandIn);
    const pending = user.call('puts "started"; sleep');
    await waitFor(() => user.consoleText.includes('started'));
    await user.run('break-evaluation');
    assert.deepEqual([await pending, await user.call('1 + 1')], ['interrupted', '2']);
  });

  it('shows the one call that it keeps', async () => {
    const user = await connected(startLazuliStandIn);
    await user.call('Shop::Till.open("a"); Shop::Till.open("b")');
    await user.runAt('upcase', 'browse-calls');
    assert.match(
      stateText(user.inspected[0].result.state),
      /^1 of 2 calls.*\ncall 2 .*\n\{:name => "b"\}$/,
    );
  });
});
