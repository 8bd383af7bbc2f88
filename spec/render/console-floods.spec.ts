// Compares the console's log, which drops most of a flood unread, with a model that reads all of it.

/* eslint-disable no-control-regex */

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseFrame } from '../../lib/connection/helper/frames';
import { ConsoleLog } from '../../lib/render/console-log';
import { recordingHost, resultOf } from '../support/views';

const SCROLLBACK = 300;
const HOSTS = [recordingHost(), recordingHost({ name: 'other' })];

const withoutCodes = (text) => text.replace(/\x1b\[[\d;]*[mK]/g, '');

function coloursOf(earlier, text) {
  let colours = earlier;
  for (const code of text.match(/\x1b\[[\d;]*m/g) ?? [])
    colours = code === '\x1b[0m' ? [] : [...colours, code].slice(-8);
  return colours;
}

/** What a line shows. After a carriage return, one with escape codes is replaced whole. */
function shown(line) {
  const over = (below, typed) => typed + below.slice(typed.length);
  const layers = line.split('\r').filter(Boolean);
  return line.includes('\x1b') ? withoutCodes(layers.at(-1)) : layers.reduce(over, '');
}

/** A row for each result, and for each line: whose it is, its text, and the colours at its end. */
function rowsOf(stretches, show) {
  const joined = [];
  for (const stretch of stretches) {
    const last = joined.at(-1);
    if (stretch.source && last?.source === stretch.source) last.text += stretch.text;
    else joined.push({ ...stretch });
  }
  return joined.flatMap(({ source, text, colours: start = '' }) => {
    if (!source) return [`result ${text}`];
    let colours = coloursOf([], start);
    return text.split(/(?<=\n)/).map((line) => {
      colours = coloursOf(colours, line);
      return `${source} ${JSON.stringify(colours.join(''))} ${show(line.replace('\n', ''))}`;
    });
  });
}

/** As the JVM writes it, or as Ruby does. */
function frameOf(stream, text, isAscii) {
  const json = JSON.stringify({ type: 'output', stream, text });
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return parseFrame(Buffer.from(isAscii ? json.replace(/[^ -~]/g, escape) : json));
}

const anyLine = fc.constantFrom(
  (n) => `row ${n}\n`,
  (n) => `żółw 🐢 "${n}" \\n 亀\r\n`,
  (n) => `${'wide '.repeat(30)}${n}\n`,
  (n) => `\x1b[3${n % 8}m${n}\x1b[0m plain\n`,
  (n) => `\x1b[3${n % 8}mstays ${n}\n`,
  (n) => `abcdefgh\r${n}\n`,
  (n) => `\x1b[1mbold\rover ${n}\n`,
  (n) => `done\x1b[0m\r\x1b[K${n}\n`,
  () => '\n',
);
const anyStep = fc.record({
  stream: fc.constantFrom('out', 'out', 'out', 'err'),
  host: fc.constantFrom(0, 0, 0, 1),
  line: anyLine,
  count: fc.constantFrom(1, 2, 40, 700, 3000),
  progress: fc.constantFrom(0, 0, 0, 3, 6000),
  cut: fc.constantFrom(7, 1001, 16_384, 1e6),
  form: fc.constantFrom('string', 'ascii', 'utf-8'),
  then: fc.constantFrom('go on', 'go on', 'go on', 'go on', 'read', 'result'),
});

function play(steps) {
  const log = new ConsoleLog(() => SCROLLBACK);
  const all = [];
  for (const [index, { stream, host, line, count, progress, cut, form, then }] of steps.entries()) {
    const repeat = (length, make) => Array.from({ length }, (_, n) => make(n)).join('');
    const text = repeat(count, line) + repeat(progress, (n) => `\r${n}%`);
    for (let at = 0; at < text.length; at += cut) {
      const part = text.slice(at, at + cut);
      const printed = form === 'string' ? part : frameOf(stream, part, form === 'ascii').encoded;
      log.print(stream, printed, HOSTS[host]);
    }
    all.push({ source: stream + host, text });
    if (then === 'read') void log.entries;
    if (then !== 'result') continue;
    log.add(resultOf('1', HOSTS[0], String(index)));
    all.push({ text: String(index) });
  }
  return { log, all };
}

describe('the console in a flood', () => {
  it('keeps the same end as a terminal, and counts the rest', () => {
    const property = fc.property(fc.array(anyStep, { minLength: 1, maxLength: 7 }), (steps) => {
      const { log, all } = play(steps);
      const expected = rowsOf(all, shown);
      const stretches = [...log.entries].map(({ result, stream, host, text, colours }) =>
        result ? { text: result.label } : { source: stream + HOSTS.indexOf(host), text, colours },
      );
      const kept = rowsOf(stretches, withoutCodes);
      const gone = expected.slice(0, expected.length - kept.length);
      const results = gone.filter((row) => row.startsWith('result')).length;
      assert.deepEqual(kept, expected.slice(gone.length));
      assert.deepEqual(log.dropped, { lines: gone.length - results, results });
      // A whole run goes at a time, and a result counts as ten lines.
      assert.ok(kept.length <= SCROLLBACK + 1);
      assert.ok(gone.length === 0 || kept.length >= SCROLLBACK - 200 - 9 * steps.length);
    });
    fc.assert(property, { seed: 2026, numRuns: 150 });
  });

  it('reads a frame of output as JSON does, and leaves any other frame to JSON', () => {
    const anyBytes = fc.array(
      fc.constantFrom(
        ...'"\\/unbx0d8Ff}, \né🐢'.match(/[^]/gu),
        '\\ud83d',
        '\\u00E9',
        '","id":"',
        [0xff],
      ),
      { maxLength: 8 },
    );
    const property = fc.property(anyBytes, (parts) => {
      const pieces = ['{"type":"output","stream":"err","text":"', ...parts, '"}'];
      const bytes = Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
      const [frame, expected] = [parseFrame(bytes), parseFrame(bytes.toString())];
      assert.deepEqual([frame?.stream, frame?.text], [expected?.stream, expected?.text]);
      if (!frame?.encoded) return;
      const units = new Uint16Array(frame.encoded.length + 1);
      frame.encoded.copyTo(units, 1);
      assert.equal(String.fromCharCode(...units), `\0${expected.text}`);
    });
    fc.assert(property, { seed: 2026, numRuns: 3000 });
  });

  it('counts one huge line once, and keeps its colour', () => {
    const log = new ConsoleLog(() => SCROLLBACK);
    log.print('out', 'first\n\x1b[32m', HOSTS[0]);
    for (let piece = 0; piece < 100; piece++) log.print('out', 'x'.repeat(50_000), HOSTS[0]);
    assert.deepEqual([log.dropped.lines, [...log.entries][0].colours], [2, '\x1b[32m']);
  });

  it('never ends a run inside a character', () => {
    const log = new ConsoleLog(() => 10_000);
    const line = `${'🐢'.repeat(20_000)}x`.repeat(3);
    log.print('out', line, HOSTS[0]);
    const texts = [...log.entries].map(({ text }) => text);
    assert.equal(texts.join(''), line);
    assert.ok(texts.length > 3 && texts.every((text) => !/\p{Surrogate}/u.test(text)));
  });

  it('loses nothing to a progress bar that is redrawn a million times', () => {
    const log = new ConsoleLog(() => SCROLLBACK);
    log.print('out', 'first\n', HOSTS[0]);
    for (let piece = 0; piece < 1000; piece++)
      log.print('out', `\r${piece}%`.repeat(1000), HOSTS[0]);
    assert.deepEqual(
      [log.dropped.lines, [...log.entries].map(({ text }) => text)],
      [0, ['first\n999%']],
    );
  });
});
