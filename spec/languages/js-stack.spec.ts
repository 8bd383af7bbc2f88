// Specifies the parser of JavaScript stack trace lines.

import assert from 'node:assert/strict';
import { parseStack, parseStackLine } from '../../lib/languages/js-stack';

describe('a line of a JavaScript stack trace', () => {
  for (const [text, name, file] of [
    ['    at total (/my shop/cart.js:31:7)', 'total', '/my shop/cart.js'],
    ['    at new Cart (C:\\Apps (x86)\\cart.js:31:7)', 'new Cart', 'C:\\Apps (x86)\\cart.js'],
    ['    at async file:///shop/cart.mjs:31:7\r', '', 'file:///shop/cart.mjs'],
    ['total@http://localhost:8080/cart.js:31:7', 'total', 'http://localhost:8080/cart.js'],
  ]) {
    it(`gives the name, the location and its offsets in ${text.trim()}`, () => {
      const start = text.indexOf(file);
      const location = { file, line: 31, column: 7, start, end: start + `${file}:31:7`.length };
      assert.deepEqual(parseStackLine(text), { name, location });
    });
  }

  for (const text of [
    '    at total (<anonymous>)',
    '    at total (eval at run (/shop/cart.js:3:7), <anonymous>:1:5)',
    'total@/shop/cart.js line 3 > eval:1:5',
  ]) {
    it(`has no location in ${text.trim()}`, () =>
      assert.deepEqual(parseStackLine(text), { name: 'total', location: undefined }));
  }

  it("is told apart from the error's message", () => {
    const stack = 'Error: no items\nat least one is needed\n    at total (/cart.js:1:2)';
    assert.deepEqual(
      parseStack(stack).map(({ name }) => name),
      ['total'],
    );
  });
});
