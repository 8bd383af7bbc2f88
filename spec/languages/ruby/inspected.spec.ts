// Specifies how the output of Ruby's `inspect` is parsed.

import assert from 'node:assert/strict';
import { inspectedData, inspectedFailure } from '../../../lib/languages/ruby/inspected';
import { notation } from '../../../lib/languages/ruby/notation';
import { Value } from '../../../lib/model/value';

const read = (text) => new Value(inspectedData(text), notation);

describe('what Ruby prints with inspect', () => {
  it('reads as a tree, in the notation of old and new Rubies', () => {
    const expected = { a: [1, 2.5, null, true], 'b c': 'x\n"é"\u001b#{', 3: { d: 'e' } };
    for (const text of [
      String.raw`{:a=>[1, 2.5, nil, true], "b c"=>"x\n\"é\"\e\#{", 3=>{:d=>:e}}`,
      String.raw`{a: [1, 2.5, nil, true], "b c" => "x\n\"é\"\e\#{", 3 => {d: :e}}`,
    ])
      assert.deepEqual(read(text).toJS(), expected);
  });

  it('reads structs, sets, objects and cycles', () => {
    const { children } = read(
      '[#<struct A::P x=1, y=:b>, #<Set: {1}>, #<A::B:0x00007f @c=[[...]]>]',
    );
    assert.deepEqual(
      children.map(({ kind, tag, text }) => [kind, tag, text]),
      [
        ['record', 'A::P', '#<A::P x => 1, y => :b>'],
        ['set', 'Set', '#<Set: {1}>'],
        ['object', 'A::B', '#<A::B @c => [[...]]>'],
      ],
    );
  });

  it('keeps a part that prints in its own way as text', () => {
    const parts = [
      '2024-01-02 03:04:05 UTC',
      '1..3',
      '#<User id: 1, name: "a>, b">',
      '"a".."c"',
      ':<=>',
    ];
    assert.deepEqual(
      read(`[${parts.join(', ')}]`).children.map(({ text }) => text),
      parts,
    );
  });

  it('shows what does not read as it is', () => {
    for (const text of ['[1, 2', 'a, b', '{1}', '', '#<A', '['.repeat(5000)]) {
      assert.deepEqual([read(text).kind, read(text).text], ['text', text]);
    }
  });

  it("reads the gem's exceptions, with a stack or without", () => {
    const { causes, frames } = inspectedFailure(
      '#<A::Bad: no stack=[x] here stack=["/app/a.rb:3:in `go\'", "/x/gems/b/c.rb:9:in \'C#d\'"]>',
    );
    assert.deepEqual(causes, [{ type: 'A::Bad', message: 'no stack=[x] here' }]);
    assert.deepEqual(
      frames.map(({ name, origin, source }) => [name, origin, source]),
      [
        ['go', 'project', { file: '/app/a.rb', line: 3 }],
        ['C#d', 'library', { file: '/x/gems/b/c.rb', line: 9 }],
      ],
    );
    assert.deepEqual(inspectedFailure('divided by 0').causes, [
      { type: '', message: 'divided by 0' },
    ]);
  });
});
