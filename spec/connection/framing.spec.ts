// Splitting streams into nREPL messages and printed lines.

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Framer } from '../../lib/connection/nrepl/framer';
import { decode, encode } from '../../lib/connection/nrepl/message';
import { printedValueIn } from '../../lib/connection/nrepl/printed-replies';
import { PrintedLines } from '../../lib/connection/socket/lines';

const SEEDED = { seed: 2026, numRuns: 300 };
const anyCuts = fc.array(fc.nat(), { maxLength: 30 });

function split(bytes, cuts) {
  const points = [
    0,
    ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b),
    bytes.length,
  ];
  return points.slice(1).map((end, index) => bytes.subarray(points[index], end));
}

function frame(...chunks) {
  const messages = [];
  const framer = new Framer((bytes) => messages.push(decode(bytes)));
  for (const chunk of chunks) framer.push(Buffer.from(chunk));
  return messages;
}

describe('the bencode framer', () => {
  const { dictionary } = fc.letrec((tie) => ({
    item: fc.oneof(
      { maxDepth: 3 },
      fc.fullUnicodeString(),
      fc.constantFrom('', 'e', '3:', 'i1e'),
      fc.integer(),
      fc.array(tie('item'), { maxLength: 3 }),
      tie('dictionary'),
    ),
    dictionary: fc.dictionary(fc.constantFrom('id', 'out', 'e', 'é'), tie('item')),
  }));

  it('gives the same messages however the stream is split', () => {
    fc.assert(
      fc.property(fc.array(dictionary), anyCuts, (messages, cuts) => {
        assert.deepEqual(frame(...split(Buffer.concat(messages.map(encode)), cuts)), messages);
      }),
      SEEDED,
    );
  });

  it('counts the bytes of a string', () => {
    assert.equal(
      Buffer.from(encode({ c: '(count "żółw🐢")' })).toString(),
      'd1:c21:(count "żółw🐢")e',
    );
  });

  it('leaves binary values as bytes, and shows an image reply as an image', () => {
    const png = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0xff, 0]);
    const [binary, encoded] = frame(
      encode({ 'content-type': 'image/png', body: png }),
      encode({
        'content-type': ['image/png', {}],
        'content-transfer-encoding': 'base64',
        body: png.toString('base64'),
      }),
    );
    assert.deepEqual(binary.body, png);
    for (const { kind, tag, content } of [binary, encoded].map(printedValueIn)) {
      assert.deepEqual([kind, tag, content], ['image', 'image/png', png.toString('base64')]);
    }
  });

  it('refuses what is not bencode, and a message past its limits, before it has arrived', () => {
    for (const text of ['HTTP/1.1', 'd1:aixe', 'd1x', 'le'])
      assert.throws(() => frame(text), /not bencode/);
    assert.throws(() => frame('d5:value99999999'), /more than 64 MB/);
    assert.throws(() => frame(`d1:a${'l'.repeat(100)}`), /nested more than 100 deep/);
    const megabyte = Buffer.from(`1000000:${'x'.repeat(1e6)}`);
    assert.throws(() => frame('d1:al', ...Array(70).fill(megabyte)), /more than 64 MB/);
  });
});

describe('the lines of a socket REPL', () => {
  it('are the same however the stream is split, with or without the maps of a prepl', () => {
    const anyLines = fc.array(fc.fullUnicodeString().filter((line) => !/[\r\n]/.test(line)));
    fc.assert(
      fc.property(anyLines, anyCuts, fc.boolean(), (lines, cuts, isPrepl) => {
        const wrap = (text) => (isPrepl ? `{:tag :out, :val ${JSON.stringify(text)}}\r\n` : text);
        const got = [];
        const reader = new PrintedLines(isPrepl, (line) => got.push(line));
        for (const chunk of split(
          Buffer.from(lines.map((line) => wrap(line) + wrap('\n')).join('')),
          cuts,
        ))
          reader.push(chunk);
        assert.deepEqual(got, lines);
      }),
      SEEDED,
    );
  });

  it('are refused past the size limit', () => {
    const reader = new PrintedLines(false, () => {});
    const megabyte = Buffer.alloc(2 ** 20, 'x');
    assert.throws(() => Array.from({ length: 65 }, () => reader.push(megabyte)), /more than 64 MB/);
  });
});
