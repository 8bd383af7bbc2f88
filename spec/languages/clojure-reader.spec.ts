// Specifies how Clojure source and printed values are parsed.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import fc from 'fast-check';
import { clojure } from '../../lib/languages/clojure';
import { escapeNonAscii } from '../../lib/languages/clojure/ascii';
import { allForms, isKept } from '../../lib/languages/clojure/form';
import { printString, quote, readString, toEdn } from '../../lib/languages/clojure/literals';
import { readPrinted } from '../../lib/languages/clojure/printed-value';
import { readDamagedForms, readForms } from '../../lib/languages/clojure/reader';
import { SourceText } from '../../lib/model/text';
import { Value } from '../../lib/model/value';
import { prettyPrint } from '../../lib/model/value-text';
import { ROOT } from '../support/files';
import { jars } from '../support/servers';

const SEEDED = { seed: 2026, numRuns: 1000 };

describe('the Clojure reader', () => {
  it("agrees with Clojure's own on every source in the Clojure jar", () => {
    const classpath = [...jars(), path.join(ROOT, 'runtime/clojure')].join(path.delimiter);
    const script = path.join(ROOT, 'spec/support/read-forms.clj');
    const printed = execFileSync('java', ['-cp', classpath, 'clojure.main', script], {
      encoding: 'utf8',
      maxBuffer: 1e8,
    });
    const files = printed
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    assert.ok(files.length > 30);
    for (const { name, text, ends, lists } of files) {
      const source = new SourceText(text);
      const place = (offset) => source.pointAt(offset).map((index) => index + 1);
      const forms = readDamagedForms(text);
      // After a token, Clojure has looked at the newline, and counts it.
      const theirs = ends.map(([line, column]) =>
        column === 0 ? [line - 1, source.line(line - 2).length + 1] : [line, column],
      );
      assert.deepEqual(
        forms.filter(isKept).map(({ end }) => place(end)),
        theirs,
        name,
      );
      // Clojure gives a list with metadata the position of its ^.
      const starts = new Set(
        [...allForms(forms)]
          .filter(({ kind }) => kind === 'list' || kind === 'fn' || kind === 'meta')
          .map(({ kind, start }) => String(place(kind === 'fn' ? start + 1 : start))),
      );
      assert.deepEqual(lists.filter((at) => !starts.has(String(at))).slice(0, 5), [], name);
    }
  });

  const PIECES = [
    '(',
    ')',
    '[',
    ']',
    '{',
    '}',
    '#{',
    '#(',
    '"',
    '\\',
    ';',
    '\n',
    '\r\n',
    ' ',
    "'",
    '`',
    '~@',
    '@',
    '^',
    '#_',
    '#?',
    '#:a',
    '#',
    '#<',
    '>',
    '#"',
    '##',
    '#!',
    'a',
    ':k',
    '1',
    '🐢',
    '(comment ',
    '(ns ',
  ];
  const anyText = fc
    .array(fc.constantFrom(...PIECES), { maxLength: 40, size: 'max' })
    .map((pieces) => pieces.join(''));

  it('ends on any text, with ranges that nest and never overlap', () => {
    const check = (forms, start, end) => {
      let at = start;
      for (const form of forms) {
        assert.ok(at <= form.start && form.start < form.end && form.end <= end);
        check(form.children, form.start, form.end);
        at = form.end;
      }
    };
    fc.assert(
      fc.property(anyText, (text) =>
        [readForms, readDamagedForms].forEach((read) => check(read(text), 0, text.length)),
      ),
      SEEDED,
    );
  });

  it('finds the same forms by skimming as by reading', () => {
    const shape = ({ kind, start, end, unclosed, children }) => [
      kind,
      start,
      end,
      unclosed,
      children.map(shape),
    ];
    fc.assert(
      fc.property(anyText, (inside) => {
        const text = `(${inside})`;
        const read = readForms(text);
        if (read.every(({ unclosed }) => !unclosed))
          assert.deepEqual(readDamagedForms(text).map(shape), read.map(shape));
      }),
      { ...SEEDED, numRuns: 5000 },
    );
  });

  it('gives, anywhere in any text, a block that is within the text at its range', () => {
    fc.assert(
      fc.property(anyText, fc.nat(), (text, number) => {
        const source = new SourceText(text);
        const offset = number % (text.length + 1);
        for (const find of ['block', 'topBlock', 'varAt', 'currentForm']) {
          const block = clojure[find](source, offset);
          if (block) assert.ok(text.startsWith(block.text, source.offsetAt(block.range[0])));
        }
        clojure.namespace(source, offset);
        clojure.upToCursor(source, offset);
        assert.equal(
          clojure
            .tokens(text)
            .map((token) => token.text)
            .join(''),
          text,
        );
      }),
      SEEDED,
    );
  });

  const { value: anyPrinted } = fc.letrec((tie) => {
    const items = fc.array(tie('value'), { maxLength: 5 });
    const entries = fc
      .array(fc.tuple(tie('value'), tie('value')), { maxLength: 4 })
      .map((pairs) => pairs.map((pair) => pair.join(' ')).join(', '));
    return {
      value: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(
          fc.bigInt().map(String),
          fc.fullUnicodeString().map(printString),
          fc.constantFrom(
            'nil',
            'true',
            '1/3',
            '2.50M',
            '##NaN',
            ':a/b',
            'größe',
            '\\]',
            '\\space',
            '#"\\"["',
            "#'a/b",
          ),
        ),
        fc
          .tuple(fc.constantFrom(['(', ')'], ['[', ']'], ['#{', '}']), items)
          .map(([[open, close], inner]) => open + inner.join(' ') + close),
        fc.tuple(fc.constantFrom('', '#a.B'), entries).map(([tag, inner]) => `${tag}{${inner}}`),
        tie('value').map((inner) => `#tag ${inner}`),
      ),
    };
  });

  it('reads generated values back to the same text, also when they are pretty-printed', () => {
    fc.assert(
      fc.property(anyPrinted, (printed) => {
        const value = readPrinted(printed);
        assert.notEqual(value.kind, 'text');
        assert.equal(value.text, printed);
        assert.equal(readPrinted(prettyPrint(value, 20)).text, printed);
      }),
      SEEDED,
    );
  });

  it('quotes any text as one ASCII string that reads back the same', () => {
    fc.assert(
      fc.property(fc.string16bits(), (text) => {
        assert.match(quote(text), /^[ -~]+$/);
        assert.deepEqual(
          readForms(quote(text)).map(({ kind }) => kind),
          ['string'],
        );
        assert.equal(readString(quote(text)), text);
      }),
      SEEDED,
    );
  });

  it('writes data as EDN, with a key that is no keyword as a string', () => {
    assert.equal(
      toEdn({ a: [1, null, true], b: undefined, 'c) (d': '"' }),
      '{:a [1 nil true], "c) (d" "\\""}',
    );
  });

  it('escapes what is not ASCII, except in symbols and keywords', () => {
    assert.equal(
      escapeNonAscii('(f "é" #"é" \\é :é) ; é'),
      '(f "\\u00e9" #"\\u00e9" \\u00e9 :é) ;  ',
    );
  });
});

describe('a printed value', () => {
  it('keeps the digits of its numbers', () => {
    const printed = '[1/3 9007199254740993 123456789012345678901N 2.50M 1.0]';
    assert.equal(readPrinted(printed).text, printed);
    assert.deepEqual(readPrinted(printed).toJS(), [
      1 / 3,
      9007199254740993n,
      123456789012345678901n,
      2.5,
      1,
    ]);
  });

  for (const printed of [
    '{:unit price 3}',
    '{:net total 3, :tax rate 4}',
    '{:count(*) 2, :x] 1}',
    '(0 1 2',
    'two words',
    'a ; b',
    '[a ; b\n c]',
    '[#_a b]',
    '',
    `${'['.repeat(5000)}${']'.repeat(5000)}`,
  ]) {
    it(`is shown as printed when it is ${JSON.stringify(printed.slice(0, 30))}`, () => {
      assert.deepEqual([readPrinted(printed).kind, readPrinted(printed).text], ['text', printed]);
    });
  }

  it('may be a record, which keeps its tag', () => {
    const { kind, tag, text } = readPrinted('#shop.line_item.Item{:sku 7}');
    assert.deepEqual(
      [kind, tag, text],
      ['record', 'shop.line_item.Item', '#shop.line_item.Item{:sku 7}'],
    );
  });

  it('may hold what is not EDN, each as one child', () => {
    const items = [
      '#"\\d+\\"[)]"',
      "#'clojure.core/map",
      '##NaN',
      '##-Inf',
      '\\space',
      '\\]',
      '#:pet{:age 2}',
      '#<Promise 1>',
      '#object[clojure.lang.Atom 0x1f {:status :ready, :val 1}]',
    ];
    assert.deepEqual(
      readPrinted(`[${items.join(' ')}]`).children.map(({ text }) => text),
      items,
    );
  });

  it('gives the keys of a namespaced map in full', () => {
    assert.deepEqual(readPrinted('#:pet{:age 2}').toJS(), { 'pet/age': 2 });
  });

  it('knows where the printer cut it', () => {
    for (const printed of ['{:ids (1 2 3 ...)}', '{:a 0, :b 1, ...}', '[[#]]']) {
      assert.deepEqual([readPrinted(printed).text, readPrinted(printed).isWhole], [printed, false]);
    }
  });

  it('becomes plain data, in which a tagged value gives its content', () => {
    const data = readPrinted('{:at #inst "2026", "__proto__" #{nil}, [1] (true \\a b)}').toJS();
    assert.deepEqual(Object.entries(data), [
      ['at', '2026'],
      ['__proto__', [null]],
      ['[1]', [true, 'a', 'b']],
    ]);
  });

  it('gives a quoted keyword, as Ruby writes one, without its quotes', () => {
    assert.equal(
      new Value({ kind: 'keyword', text: ':"content-type"' }, clojure.notation).toJS(),
      'content-type',
    );
  });

  it('is pretty-printed with an entry on each line, and atoms filling theirs', () => {
    assert.equal(
      prettyPrint(readPrinted('{:a [1 2 3 4 5 6 7 8], :b {:c 1}}'), 16),
      '{:a [1 2 3 4 5 6\n     7 8],\n :b {:c 1}}',
    );
  });
});
