// A session on the Ruby server of runtime/ruby.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { ruby } from '../../lib/languages/ruby';
import { SourceText } from '../../lib/model/text';
import { makeFolder, withoutCursor } from '../support/files';
import { RUBY_SERVER, startRuby } from '../support/ruby';
import { connect } from '../support/sessions';
import { byteByByte, proxy } from '../support/stand-ins';
import { waitFor } from '../support/wait';

const PARTS = `module Parts
  # A wheel and its spokes.
  class Wheel
    SIZES = [26, 28].freeze
    attr_reader :spokes

    def initialize(spokes = []) = @spokes = spokes

    # Turns it.
    # Twice, if need be.
    def spin(times, speed = 1, *rest, way:, &block) = $called = true

    def self.inspect = ($called = true; 'Wheel'); def self.build = 1; def hub = ($called = true; 'hub')
    def methods(*) = ($called = true; [])
    def method_missing(*) = $called = true
    def respond_to_missing?(*) = $called = true

    private

    def secret = 1
  end
  autoload :Later, 'later'
end
`;

describe('a Ruby session', () => {
  let server;
  let repl;
  before(async () => {
    const files = { 'lib/parts.rb': PARTS, 'lib/later.rb': '$called = true; Parts::Later = 1' };
    server = await startRuby({ files });
  });
  after(() => server.stop());
  beforeEach(async () => (repl = await connect(server.endpoint)));

  it('says what it is, and writes the port file', () => {
    assert.equal(repl.session.info.dialect, 'ruby');
    assert.match(repl.session.info.runtime, /^Ruby \d\.\d/);
    const written = fs.readFileSync(path.join(server.folder, '.nrepl-port'), 'utf8');
    assert.equal(written, String(server.endpoint.port));
  });

  it('keeps its port file while a second server starts and ends in its folder', async () => {
    const start = `require ARGV[0].sub('server.rb', 'sodalite/server'); Sodalite::Server.start.stop`;
    const { stderr } = await promisify(execFile)('ruby', ['-e', start, RUBY_SERVER], {
      cwd: server.folder,
    });
    assert.match(stderr, /is another REPL's, so connect to port \d+ by hand/);
    const written = fs.readFileSync(path.join(server.folder, '.nrepl-port'), 'utf8');
    assert.equal(written, String(server.endpoint.port));
  });

  it('keeps locals, thread-locals and the last value between evaluations', async () => {
    await repl.value('kept = 20; Thread.current[:kept] = 1; 21');
    await repl.value('0', { lane: 'aside' });
    assert.equal(await repl.text('kept + Thread.current[:kept] + _'), '42');
  });

  it('gives hashes, arrays, structs, sets, objects and cycles as trees', async () => {
    const value = await repl.value(`require 'set'
      Pair = Struct.new(:left, :right)
      class Box; def initialize(item) = @item = item; end
      ring = [2**70, 1/3r]; ring << ring
      { a: Pair.new(1, nil), 'é' => Box.new(Set[1.5]), ring: ring, bare: BasicObject.new }`);
    assert.equal(
      value.text,
      '{:a => #<Pair left => 1, right => nil>, "é" => #<Box @item => #<Set: {1.5}>>, ' +
        ':ring => [1180591620717411303424, (1/3), #<Array (cycle)>], :bare => #<BasicObject>}',
    );
    assert.deepEqual(value.get(':a').toJS(), { left: 1, right: null });
  });

  it("uses an object's own inspect, with its fields behind a link, and survives a faulty one", async () => {
    const [own, faulty] = (
      await repl.value(`class Own; def initialize = @a = 1; def inspect = '<own>'; end
        class Faulty; def inspect = raise('no'); end
        [Own.new, Faulty.new]`)
    ).children;
    assert.equal(own.text, '<own>');
    assert.equal((await own.follow('fields')).text, '{@a => 1}');
    assert.equal(faulty.text, '#<Faulty: inspect raised RuntimeError: no>');
  });

  it('pages large collections and strings, and leaves endless ones alone', async () => {
    const [list, table, text, endless] = (
      await repl.value('[(0...100_000).to_a, (0..150).to_h { [_1, _1] }, "🐢a" * 8000, (1..).lazy]')
    ).children;
    assert.deepEqual(
      [list.size, list.total, endless.text],
      [100, 100_000, '#<Enumerator::Lazy: 1..>'],
    );
    await Promise.all([list, table, text].map((value) => value.fetchMore()));
    assert.equal(list.children[199].text, '199');
    assert.deepEqual([table.size, table.cut, table.get('150').text], [151, false, '150']);
    assert.deepEqual([text.content === '🐢a'.repeat(8000), text.cut], [true, false]);
  });

  it('shows bytes that are no text, and text in other encodings', async () => {
    assert.equal(
      await repl.text(String.raw`["\xFF", "é".b, "é".encode("UTF-16LE")]`),
      String.raw`["\xFF", "\xC3\xA9", "é"]`,
    );
    assert.equal(
      await repl.text('# encoding: iso-8859-1\n["é", "é".bytesize]', { isFile: true }),
      '["é", 1]',
    );
  });

  it('quotes any text into code', async () => {
    const text = '<b>"\'\\ #{raise} #$0 #@a \n\0\x1b🐢';
    assert.equal((await repl.value(ruby.quote(text))).content, text);
  });

  it('binds a part of a result to a name', async () => {
    const [part] = (await repl.value('[[1, 2]]')).children;
    for (const name of ['part', '$part', 'PART']) await part.define(name, undefined);
    assert.equal(await repl.text('part.equal?($part) && part.equal?(PART)'), 'true');
  });

  it('sends output, also from threads that outlive the evaluation', async () => {
    await repl.value(`require 'logger'; gate = Queue.new
      puts 'é'; p 1; warn 'careful'; Logger.new(STDOUT, formatter: ->(*, text) { text }).info('log')
      Thread.new { gate.pop; print ' late' }`);
    assert.deepEqual([repl.out, repl.err], ['é\n1\nlog', 'careful\n']);
    await repl.value('gate << 1');
    await waitFor(() => repl.out.endsWith('log late'));
    assert.doesNotMatch(server.printed(), /late/);
  });

  it('loses none of 20,000 lines', async () => {
    await repl.value('20_000.times { puts _1 }');
    assert.equal(repl.out, Array.from({ length: 20_000 }, (_, index) => `${index}\n`).join(''));
  });

  it('loses nothing of one huge line', async () => {
    await repl.value('print "a🐢é" * 700_000');
    assert.ok(repl.out === 'a🐢é'.repeat(700_000));
  });

  it('asks for a line of input', async () => {
    const { replies, done } = repl.start('"hi #{gets.chomp}"');
    (await waitFor(() => replies.find(({ type }) => type === 'input'))).answer('kit\n');
    assert.equal((await done).value.content, 'hi kit');
  });

  for (const [what, code] of [
    ['a sleep', 'sleep 600'],
    ['a busy loop', 'loop {}'],
    ['a loop that prints', 'loop { puts 1 }'],
    ['code that rescues everything', 'loop { begin; sleep; rescue Exception; end }'],
    ['a read', 'gets'],
  ]) {
    it(`interrupts ${what}, and goes on`, async () => {
      const { done } = repl.start(`puts 'started'; ${code}`);
      await waitFor(() => repl.out.includes('started'));
      assert.equal(await repl.session.interrupt(), 'interrupted');
      assert.equal((await done).type, 'interrupted');
      assert.deepEqual([await repl.text('1 + 1'), repl.warnings], ['2', []]);
    });
  }

  it('warns of code that cannot be stopped, and goes on beside it', async () => {
    const { done } = repl.start(
      '$stuck = Queue.new; puts 1; Thread.handle_interrupt(Object => :never) { sleep 0.05 while $stuck.empty? }',
    );
    await waitFor(() => repl.out);
    await repl.session.interrupt();
    assert.equal((await done).type, 'interrupted');
    assert.match(repl.warnings[0], /may still be running/);
    assert.equal(await repl.text('$stuck << 1; 2'), '2');
  });

  it('describes a failure with its causes, fields and frames', async () => {
    const file = path.join(server.folder, 'fail.rb');
    const code = `class Wrapped < StandardError; def initialize = (@order = 7; super('outer')); end
      def halve = 1 / 0
      begin; halve; rescue; raise Wrapped; end`;
    const { causes, frames } = await repl.failure(code, { file, start: [39, 0] });
    assert.deepEqual(
      causes.map(({ type, message, data }) => [type, message, data?.text]),
      [
        ['ZeroDivisionError', 'divided by 0', undefined],
        ['Wrapped', 'outer', '{@order => 7}'],
      ],
    );
    const own = frames.filter(({ origin }) => origin === 'project');
    assert.deepEqual(own.find(({ name }) => name.endsWith('halve')).source, { file, line: 41 });
    assert.deepEqual(
      own.map(({ line }) => line),
      [41, 42],
    );
    assert.equal((await repl.failure(ruby.lastException)).causes.length, 2);
  });

  it('outlives exit, a stack overflow and a syntax error', async () => {
    assert.equal((await repl.failure('exit')).causes[0].type, 'SystemExit');
    const overflow = await repl.failure('def down = down; down', { file: '/deep.rb' });
    assert.ok(overflow.frames[0].repeats > 100);
    const { phase, source } = await repl.failure('1\n)', { file: '/bad.rb' });
    assert.deepEqual([phase, source], ['read-source', { file: '/bad.rb', line: 2 }]);
  });

  it('loads a file that requires its neighbour', async () => {
    const request = { isFile: true, file: path.join(server.folder, 'lib/main.rb') };
    assert.equal(
      await repl.text("require_relative 'parts'\nParts::Wheel::SIZES\n__END__\n)", request),
      '[26, 28]',
    );
  });

  it('reads replies that come a byte at a time', async () => {
    const slow = await proxy(server.endpoint, byteByByte);
    assert.equal(await (await connect(slow.endpoint)).text('"żółw🐢"'), '"żółw🐢"');
    await slow.stop();
  });

  it('stops the running code when the editor leaves', async () => {
    const leaving = await connect(server.endpoint);
    leaving.start('begin; puts 1; sleep; ensure; $left = true; end');
    await waitFor(() => leaving.out);
    await leaving.session.close();
    await waitFor(async () => (await repl.text('$left')) === 'true');
  });

  describe('tooling', () => {
    const ask = async (what, marked) => {
      const { text, offset } = withoutCursor(marked);
      const source = new SourceText(text);
      const namespace = ruby.namespace(source, offset)?.name;
      return (await ruby.tooling(repl.session))[what]({ source, offset, namespace });
    };
    const offered = async (marked) => (await ask('complete', marked)).items.map(({ text }) => text);
    const inWheel = (code) =>
      `module Parts\n  class Wheel\n    def a\n      ${code}\n    end\n  end\nend`;
    beforeEach(() =>
      repl.value("require 'parts'; wheel = Parts::Wheel.new(['a']); $called = false"),
    );
    afterEach(async () => {
      const check = await connect(server.endpoint);
      assert.equal(await check.text('$called'), 'false', "A method of the user's was called");
    });

    it('completes locals, constants, globals and symbols', async () => {
      assert.deepEqual(await offered('whe│'), ['wheel']);
      assert.deepEqual(await offered('Parts::│'), ['Later', 'Wheel']);
      assert.deepEqual(await offered('Parts::Wheel::SI│'), ['SIZES']);
      assert.equal((await ask('complete', 'Parts::Wheel.buil│')).items[0].owner, 'Parts::Wheel');
      assert.deepEqual(await offered('$call│'), ['$called']);
      assert.ok((await offered(':spok│')).includes(':spokes'));
    });

    it('offers nothing where Enter means a new line', async () => {
      for (const code of ['[1].each do |n|│', 'puts(1,│', 'a = [│]', '[1].each do│', 'if a\nend│'])
        assert.deepEqual(await offered(code), [], code);
    });

    it("completes an object's public methods, its own first", async () => {
      assert.deepEqual((await offered('wheel.│\nputs 1')).slice(0, 3), ['hub', 'spin', 'spokes']);
      assert.deepEqual(await ask('complete', 'é = "🐢"; wheel&.spi│'), {
        prefix: 'spi',
        items: [
          {
            text: 'spin',
            kind: 'method',
            owner: 'Parts::Wheel',
            signatures: ['spin(times, speed = ..., *rest, way:, &block)'],
          },
        ],
      });
      assert.deepEqual(await offered('wheel.secr│'), []);
    });

    it('follows literals, `new` and plain readers, and nothing that would have to run', async () => {
      assert.deepEqual(await offered('"a".upcas│'), ['upcase', 'upcase!']);
      assert.deepEqual(await offered('Parts::Wheel.new(1).hu│'), ['hub']);
      assert.deepEqual(await offered('wheel.spokes.flatte│'), ['flatten', 'flatten!']);
      for (const code of ['wheel.hub.up│', 'wheel.nothing.│', 'Parts::Later.│', '"whe│"', '# whe│'])
        assert.deepEqual(await offered(code), [], code);
    });

    it("completes a class's own methods and constants inside it", async () => {
      assert.deepEqual(await offered(inWheel('secr│')), ['secret']);
      assert.deepEqual(await offered(inWheel('SIZ│')), ['SIZES']);
    });

    it('gives the comment and the place of a method, a class and a constructor', async () => {
      const file = path.join(server.folder, 'lib/parts.rb');
      const method = await ask('describe', 'wheel.sp│in(1)');
      assert.deepEqual(
        [method.name, method.text, method.source],
        ['Parts::Wheel#spin', 'Turns it.\nTwice, if need be.', { file, line: 11 }],
      );
      const type = await ask('describe', 'Parts::Wh│eel');
      assert.deepEqual([type.text, type.source], ['A wheel and its spokes.', { file, line: 3 }]);
      assert.equal((await ask('describe', 'Parts::Wheel.ne│w')).source.line, 7);
      assert.equal((await ask('describe', inWheel('sec│ret'))).source.line, 20);
      assert.equal(await ask('describe', 'wheel.noth│ing'), undefined);
    });

    it("describes Ruby's own methods", async () => {
      const { name, source } = await ask('describe', '"a".upc│ase');
      assert.deepEqual([name, source], ['String#upcase', undefined]);
    });
  });
});

describe('the Ruby server', () => {
  it('serves an app that requires it, and leaves its output alone', async () => {
    const app = `require ${ruby.quote(RUBY_SERVER)}
      $stdout.sync = true
      orders = Queue.new
      puts "on port #{Sodalite::Server.start(binding: binding).port}"
      puts "the app got #{orders.pop}"`;
    const server = await startRuby({ files: { 'app.rb': app }, command: ['ruby', 'app.rb'] });
    const repl = await connect(server.endpoint);
    repl.start('orders << 7');
    // The connection closes first: the port file goes only as the process exits.
    assert.equal(await server.ended, 0);
    await waitFor(() => repl.closes.length > 0);
    assert.match(server.printed(), /the app got 7/);
    assert.equal(repl.out, '');
    assert.deepEqual(fs.readdirSync(server.folder), ['app.rb']);
  });

  it('runs under Bundler', async () => {
    const folder = makeFolder({ Gemfile: '' });
    const server = await startRuby({
      folder,
      command: ['bundle', 'exec', 'ruby', RUBY_SERVER, '--port', '0'],
    });
    assert.equal(
      await (await connect(server.endpoint)).text('Bundler.default_gemfile.basename.to_s'),
      '"Gemfile"',
    );
    await server.stop();
  });

  it('fails the pending evaluation when it dies', async () => {
    const server = await startRuby();
    const repl = await connect(server.endpoint);
    const { done } = repl.start('puts 1; sleep');
    await waitFor(() => repl.out);
    await server.stop();
    assert.match((await done).failure.causes[0].message, /connection was lost/);
    assert.equal(repl.closes.length, 1);
  });

  it('names the fault in a bad command line', async () => {
    await assert.rejects(
      startRuby({ command: ['ruby', RUBY_SERVER, '--port', '99999'] }),
      /invalid argument: --port 99999/,
    );
  });
});
