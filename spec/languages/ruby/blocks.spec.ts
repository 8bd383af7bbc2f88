// Specifies which Ruby code and namespace are found at the cursor.

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ruby } from '../../../lib/languages/ruby';
import { SourceText } from '../../../lib/model/text';
import { withoutCursor } from '../../support/files';

function find(kind, marked) {
  const { text, offset } = withoutCursor(marked);
  return ruby[kind](new SourceText(text), offset);
}

function cases(kind, table) {
  for (const [title, marked, expected] of table)
    it(title, () => {
      const found = find(kind, marked);
      assert.equal(kind === 'namespace' ? found?.name : found?.text, expected);
    });
}

describe('Ruby source', () => {
  before(() => ruby.prepare());

  describe('a block', () => {
    cases('block', [
      ['is the call with its receiver chain', 'cart.lines.fi│rst.sku', 'cart.lines.first'],
      ['is the call at whose end the cursor is', 'cart.lines.first│', 'cart.lines.first'],
      ['is the innermost call', 'puts(format(1, │2), 3)', 'format(1, 2)'],
      ['is the innermost operation', 'def f(a, b) = g(a + │b * 2)', 'b * 2'],
      ['takes a chain over several lines', 'a\n  .b\n  .│c\n  .d', 'a\n  .b\n  .c'],
      ["takes a call's block", 'a.m│ap do |x|\n  x\nend.sum', 'a.map do |x|\n  x\nend'],
      ['is an assignment', 'def f\n  to│tal = 1 + 2\nend', 'total = 1 + 2'],
      ['is a ternary', 'x = 1\nputs(x │? 1 : 2)', 'x ? 1 : 2'],
      ['is a bare statement', 'def f(x)\n  │x\nend', 'x'],
      ['leaves `return` off', 'def f(x)\n  return │x\nend', 'x'],
      ['stays inside its method', 'private def f(x)\n  │x\nend', 'x'],
      ['is found in an interpolation', 'puts "a #{b.│c} d"', 'b.c'],
      ['counts characters, not bytes', 'x = "żółw🐢"; é.up│case; 1', 'é.upcase'],
      ['has its heredoc', 'a(<<~X.st│rip, 1) # note\n  hi\nX\n2', '<<~X.strip\n  hi\nX'],
      ['is found from within a heredoc', 'puts(<<~X)\n  h│i\nX\n', 'puts(<<~X)\n  hi\nX'],
      ["is a call in a heredoc's body", 'puts(<<~X)\n  a #{b.│c}\nX\n', 'b.c'],
      [
        'keeps the lines of a second heredoc',
        'f(<<A, <<B.│size)\na\nA\nb\nB\n',
        '<<B.size\n\n\nb\nB',
      ],
      ['has an empty heredoc', '│puts(<<X)\nX\n', 'puts(<<X)\nX'],
      ['has a heredoc with CRLF', '│puts(<<X)\r\na\r\nX\r\n1', 'puts(<<X)\na\r\nX'],
      ['is found after a byte-order mark', '\ufeffa.b│c', 'a.bc'],
      ['is found despite damage elsewhere', 'def a(\nend\n)\nb.│c\n', 'b.c'],
      ['is absent in blank space', 'a\n│\nb', undefined],
    ]);
  });

  describe('a top block', () => {
    cases('topBlock', [
      [
        'is the method in its classes and modules, on the same lines',
        'module Shop\n  class Cart < Base\n    def total\n      │1\n    end\n    def other; end\n  end\nend',
        'module Shop; class Cart < Base; def total\n      1\n    end; end; end',
      ],
      [
        'keeps `class << self`',
        'class A\n  class << self\n    def b = │1\n  end\nend',
        'class A; class << self; def b = 1; end; end',
      ],
      [
        'closes its classes after a heredoc',
        'class A\n  def │b = <<~X\n    é\n  X\nend',
        'class A; def b = <<~X\n    é\n  X\nend',
      ],
      [
        'stays private',
        'class A\n  private\n\n  def b = │1\nend',
        'class A; private; def b = 1; end',
      ],
      [
        'stays private by name',
        'class A\n  def b = │1\n  private :a, :b\n  private :c\nend',
        'class A; def b = 1; private :b; end',
      ],
      [
        'stays private as an attribute',
        'class A\n  private\n  attr_reader │:c\nend',
        'class A; private; attr_reader :c; end',
      ],
      [
        'keeps its own modifier',
        'class A\n  private def b = │1\nend',
        'class A; private def b = 1; end',
      ],
      [
        'is any other statement of a class',
        'class A::B\n  attr_reader │:c\nend',
        'class A::B; attr_reader :c; end',
      ],
      [
        'is a class from its header',
        'module A\n  cl│ass B\n  end\nend',
        'module A; class B\n  end; end',
      ],
      [
        'is the whole call around a method in a block',
        'P = Struct.new(:x) do\n  def a = │1\nend',
        'P = Struct.new(:x) do\n  def a = 1\nend',
      ],
      ['is a statement at the top level', 'a\nif b\n  │c\nend', 'if b\n  c\nend'],
      [
        'is a sound method after one that has lost its end',
        'class A\n  def a\n    if b\n  end\n  def c = │1\nend\n',
        'class A; def c = 1; end',
      ],
      ['is absent in blank space', 'a\n│\nb', undefined],
    ]);

    it('has the range of the method alone', () => {
      assert.deepEqual(find('topBlock', 'class É\n  def é = │"🐢"\nend').range, [
        [1, 2],
        [1, 14],
      ]);
    });
  });

  describe('a var', () => {
    cases('varAt', [
      ["is a method's name", 'cart.emp│ty?(1)', 'empty?'],
      ['is the name just before the cursor', 'cart│.total', 'cart'],
      ['is an instance variable', '@li│nes = []', '@lines'],
      ['is a constant with its path', 'Shop::Ca│rt.new', 'Shop::Cart'],
      ['is the name of a definition', 'def to│tal(a); end', 'total'],
    ]);
  });

  describe('the current form', () => {
    cases('currentForm', [
      [
        'is the whole `if` from its `elsif`',
        'if a then 1 │elsif b then 2 end',
        'if a then 1 elsif b then 2 end',
      ],
      ['is a whole list of words', 'f(%w[a │b])', '%w[a b]'],
      ['is an atom', 'f(1, │22)', '22'],
      ['is a whole string', 'f("a│ #{b}")', '"a #{b}"'],
      ['is a collection from its bracket', 'f(│[1, 2])', '[1, 2]'],
    ]);
  });

  describe('the namespace', () => {
    cases('namespace', [
      ['names the classes around', 'module A\n  class B::C\n    def d = │1\n  end\nend', 'A::B::C'],
      [
        'names a singleton class',
        'class A\n  class << self\n    │1\n  end\nend',
        'A.singleton_class',
      ],
      ['leaves out the class whose header it is', 'module A\n  │class B\n  end\nend', 'A'],
      ['starts again at ::', 'module A\n  class ::B\n    │1\n  end\nend', 'B'],
      ['is absent at the top level', 'class A; end\n│1', undefined],
    ]);
  });

  it('lists the top-level statements with their heredocs', () => {
    const source = new SourceText('a = <<X; b = 1\né\nX\n# note\nc\n__END__\nd');
    const texts = ruby.topLevelForms(source).map((span) => source.blockOf(span).text);
    assert.deepEqual(texts, ['a = <<X; b = 1\né\nX', 'c']);
  });

  it('tells unfinished code from wrong code', () => {
    for (const code of [
      'def a',
      'foo(1,',
      '[1',
      '"abc',
      'a.each do |x|',
      '1 +',
      'a.',
      'x = <<A\nb',
      'if a\n b',
      '{a: 1',
      'class A',
    ])
      assert.equal(ruby.syntaxProblem(code)?.incomplete, true, code);
    for (const code of ['1 )', 'end', 'def a; end end', 'foo(1 2)', '1 +* 2'])
      assert.equal(ruby.syntaxProblem(code)?.incomplete, false, code);
    assert.equal(ruby.syntaxProblem('"é" )').offset, 4);
  });

  it('accepts fragments that are sound inside a method', () => {
    for (const code of ['yield 1', 'f(...)', 'f(*, **, &)', 'x in ^y', 'next 1', ''])
      assert.equal(ruby.syntaxProblem(code), undefined, code);
  });

  it('colours code', () => {
    const kinds = ruby.tokens('puts Cart, :a, "é", 1').filter(({ kind }) => kind !== 'text');
    assert.deepEqual(
      kinds.map(({ kind }) => kind),
      ['function', 'class', 'keyword', 'string', 'number'],
    );
  });

  it('survives nesting that is too deep, and goes on parsing', async () => {
    find('block', `│${'['.repeat(100_000)}`);
    find('block', `│1${' + 1'.repeat(100_000)}`);
    await ruby.prepare();
    assert.equal(find('block', 'a.│b').text, 'a.b');
  });

  it('answers for any text, and loses none of it in colouring', () => {
    const pieces = [
      'class A',
      'class << ',
      'module ',
      'def a',
      'end',
      '\n',
      ' ',
      '(',
      ')',
      '<<X',
      'X',
      '"',
      '#{',
      '}',
      'é🐢',
      '.',
      '::',
      '=',
      'do',
      '|',
      '1',
      ':',
    ];
    const texts = fc
      .array(fc.constantFrom(...pieces), { maxLength: 16 })
      .map((all) => all.join(''));
    const property = fc.property(texts, fc.nat(), (text, at) => {
      const source = new SourceText(text);
      for (const kind of ['block', 'topBlock', 'varAt', 'currentForm', 'namespace'])
        ruby[kind](source, at % (text.length + 1));
      assert.equal(
        ruby
          .tokens(text)
          .map((token) => token.text)
          .join(''),
        text,
      );
    });
    fc.assert(property, { seed: 7, numRuns: 1500 });
  });
});
