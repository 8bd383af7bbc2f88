// Specifies how stack frames and source URLs are read.

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseSourceUrl } from '../../lib/app/sources/source-urls';
import { demunge } from '../../lib/languages/clojure/frames';
import { printedFrames } from '../../lib/languages/printed-frames';
import { collapseRepeats } from '../../lib/languages/repeats';

describe('a printed frame', () => {
  const CASES = [
    ['\tat shop.cart$checkout.invokeStatic(cart.clj:31)', 'cart.clj:31', 'shop.cart$checkout'],
    ['\tat app//shop.cart$checkout.invoke(cart.cljc:31)', 'cart.cljc:31', 'shop.cart$checkout'],
    ['    shop.cart$checkout.invokeStatic (cart.clj:31)', 'cart.clj:31', 'shop.cart$checkout'],
    ['\tmy-shop.cart/checkout/fn--12 (cart.clj:31)', 'cart.clj:31', 'my_shop.cart$'],
    [' at my_shop.cart/fn (cart.clj:31)', 'cart.clj:31', 'my_shop.cart$'],
    ['\tat java.base/java.lang.Thread.run(Thread.java:840)', 'Thread.java:840', 'java.lang.Thread'],
    ['FAIL in (totals-test) (cart_test.clj:12)', 'cart_test.clj:12', undefined],
    [
      'Execution error (ArithmeticException) at shop.cart/total (cart.clj:4).',
      'cart.clj:4',
      'shop.cart$',
    ],
    ['Syntax error compiling at (shop/cart.clj:4:7).', 'shop/cart.clj:4:7', undefined],
    [
      'Reflection warning, /my shop/cart.clj:3:1 - call to method a',
      '/my shop/cart.clj:3:1',
      undefined,
    ],
    ['  [shop.cart$total invoke "cart.clj" 9]', 'cart.clj" 9', 'shop.cart$total'],
    ['    at checkout (/my shop/cart.js:31:7)', '/my shop/cart.js:31:7', undefined],
    ['    at async file:///shop/cart.mjs:31:7', 'file:///shop/cart.mjs:31:7', undefined],
    ['    at Object.<anonymous> (D:\\new\\cart.js:1:2)', 'D:\\new\\cart.js:1:2', undefined],
    [
      'checkout@http://localhost:8080/js/cart.js:31:7',
      'http://localhost:8080/js/cart.js:31:7',
      undefined,
    ],
    ["\tfrom /shop/cart.rb:31:in `checkout'", '/shop/cart.rb:31', undefined],
  ];
  for (const [line, link, owner] of CASES) {
    it(`is found in ${line.trim()}`, () => {
      const [{ start, end, source }] = printedFrames(line);
      assert.equal(line.slice(start, end), link);
      assert.equal(
        [source.file, source.line, source.column].filter(Boolean).join(':'),
        link.replace('" ', ':'),
      );
      assert.equal(source.owner, owner);
    });
  }

  for (const line of [
    '\tat java.base/java.lang.Thread.sleep(Native Method)',
    '\tat user$f.invoke(NO_SOURCE_FILE:1)',
    '    at run (node:internal/main.js:1:2)',
    'meet at 10:30.',
    'ratio 1.5:2',
  ]) {
    it(`is not found in ${line.trim()}`, () => assert.deepEqual(printedFrames(line), []));
  }

  it('lies within its line and names its file, whatever the line', () => {
    const pieces = fc.constantFrom(
      ' at ',
      '\t',
      '(',
      ')',
      ':',
      '12',
      '.clj',
      '.js',
      'a',
      '/',
      '$',
      '.',
      '@',
      ' ',
      'FAIL in ',
      '[',
      '"',
      ']',
    );
    fc.assert(
      fc.property(
        fc.array(pieces, { maxLength: 12 }),
        fc.constantFrom('', ...CASES.map(([line]) => line)),
        fc.nat(60),
        (noise, base, at) => {
          const line = base.slice(0, at) + noise.join('') + base.slice(at);
          for (const { start, end, source } of printedFrames(line)) {
            assert.ok(start >= 0 && start < end && end <= line.length);
            assert.ok(line.startsWith(source.file, start) && Number.isInteger(source.line));
          }
        },
      ),
      { seed: 2026, numRuns: 3000 },
    );
  });
});

describe('frames', () => {
  it('have their names demunged', () => {
    assert.equal(
      demunge('my_shop.cart$__GT_valid_QMARK__BANG_$fn__2141'),
      'my-shop.cart/->valid?!/fn--2141',
    );
  });

  it('keep one round of a recursion', () => {
    const frames = [...'xabababcccy'].map((name) => ({ name }));
    assert.deepEqual(
      collapseRepeats(frames).map(({ name, repeats = '' }) => name + repeats),
      ['x', 'a3', 'b3', 'c3', 'y'],
    );
  });
});

describe('a source URL', () => {
  const CASES = {
    'file:/D:/my%20lib/a+b.clj': { path: 'D:\\my lib\\a+b.clj' },
    'file:///home/caf%c3%a9/a.clj': { path: '/home/café/a.clj' },
    'file:/home/100%.clj': { path: '/home/100%.clj' },
    'file://server/share/a.clj': { path: '\\\\server\\share\\a.clj' },
    'jar:file:/m2/my%20lib.jar!/clojure/string.clj': {
      path: '/m2/my lib.jar',
      entry: 'clojure/string.clj',
    },
    'D:\\new\\50%20.clj': { path: 'D:\\new\\50%20.clj' },
  };
  for (const [url, place] of Object.entries(CASES))
    it(`is read from ${url}`, () => assert.deepEqual(parseSourceUrl(url), place));
});
