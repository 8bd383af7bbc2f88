// Mapping JavaScript positions and stack traces back to ClojureScript.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import fc from 'fast-check';
import { mappedFrames } from '../../lib/connection/cljs/mapped-frames';
import { SourceMaps } from '../../lib/connection/cljs/source-maps';
import { readCutPrinted } from '../../lib/languages/clojure/cut-text';
import { jsFrames } from '../../lib/languages/clojure/js-trace';
import { CART, compilerOutput, shadowOutput, withInlineMap } from '../support/compiled';
import { makeFolder } from '../support/files';
import { connectedHarness } from '../support/harness';
import { sharedNbb } from '../support/servers';

const SOURCE = { 'src/main/shop/cart.cljs': CART };
const OWN = [['shop.cart/price!', 'cart.cljs', 4, 'project']];
const SERVED = 'http://localhost:1/js/cljs-runtime/shop.cart.js';

async function frames(files, stack) {
  const found = await mappedFrames(stack, new SourceMaps([makeFolder({ ...SOURCE, ...files })]));
  return found.map(({ name, fileName, line, origin }) => [name, fileName, line, origin]);
}

describe('a JavaScript trace', () => {
  it('is read as V8 writes it', async () => {
    const stack = `Error: at me@host:1:2 x\n    at Object.shop$cart$price_BANG_ [as price_BANG_] (${SERVED}:3:7)`;
    assert.deepEqual(await frames(shadowOutput(), stack), OWN);
  });

  it('is read as Firefox writes it', async () => {
    assert.deepEqual(
      await frames(shadowOutput(), `shop.cart.price_BANG_/<@${SERVED}?v=2:3:7\n`),
      OWN,
    );
  });

  it('leads to the sources when Node has mapped it itself, to paths that shadow-cljs never wrote', async () => {
    const runtime = '/shop/.shadow-cljs/builds/script/dev/out/cljs-runtime';
    const stack = `    at shop.cart/price! (${runtime}/shop/cart.cljs:4:3)\n    at cljs$core$map (${runtime}/cljs/core.cljs:9:1)`;
    const folder = makeFolder(SOURCE);
    const found = await mappedFrames(stack, new SourceMaps([folder]));
    assert.deepEqual(
      found.map(({ name, origin, source }) => [name, origin, source.file, source.line]),
      [
        ['shop.cart/price!', 'project', path.join(folder, 'src/main/shop/cart.cljs'), 4],
        ['cljs.core/map', 'library', 'cljs/core.cljs', 9],
      ],
    );
  });

  it('gives no file for code that was evaluated from a string', () => {
    const stack = `    at shop$view$f (eval at run (${SERVED}:3:7), <anonymous>:1:5)\n@${SERVED} line 3 > eval:1:5`;
    assert.deepEqual(jsFrames(stack), [{ name: 'shop.view/f' }, { name: '' }]);
  });

  it("leads to the project's source, and not to the compiler's copy", async () => {
    const stack = '    at shop$cart$price_BANG_ (http://localhost:1/out/shop/cart.js:3:7)';
    assert.deepEqual(await frames(compilerOutput(), stack), OWN);
  });

  it("finds the output in a build's own folder", async () => {
    const config = { 'shadow-cljs.edn': '{:builds {:app {:output-dir "www/app"}}}' };
    assert.deepEqual(
      await frames(
        { ...config, ...shadowOutput('www/app/cljs-runtime') },
        `shop.cart.price_BANG_@${SERVED}:3:7`,
      ),
      OWN,
    );
  });

  it('asks the development server for a script that is not on disk', async () => {
    const server = http.createServer((_, response) => response.end(withInlineMap()));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const stack = `shop.cart.price_BANG_@http://localhost:${server.address().port}/a.js:3:7`;
    assert.deepEqual(await frames({}, stack).finally(() => server.close()), OWN);
  });

  it('keeps the JavaScript place when the map is damaged', async () => {
    const files = { ...shadowOutput(), 'public/js/cljs-runtime/shop.cart.js.map': '{"version' };
    assert.deepEqual(await frames(files, `f@${SERVED}:3:7`), [['f', 'shop.cart.js', 3, 'host']]);
  });

  it('opens the source from a line that was printed', async () => {
    const user = await connectedHarness((await sharedNbb()).nrepl, {
      files: { ...SOURCE, ...shadowOutput() },
    });
    const { host } = user.app.connections.current();
    const [{ source }] = host.printedFrames(`    at shop$cart$total (${SERVED}:6:8)`);
    const file = path.join(user.folder, 'src/main/shop/cart.cljs');
    assert.deepEqual(await host.locate(source), { path: file, line: 7, column: 3 });
  });

  it('gives whole numbers for places, whatever the text', () => {
    const part = fc.constantFrom(
      '  at ',
      '(',
      ')',
      '@',
      ':',
      '12',
      '$',
      '.',
      'a',
      '\n',
      'eval at ',
      '/<',
    );
    const holds = (parts) =>
      jsFrames(parts.join('')).every(({ file, line }) => !file || Number.isInteger(line));
    fc.assert(fc.property(fc.array(part, { maxLength: 40 }), holds), { seed: 6 });
  });
});

describe('a printed value that was cut', () => {
  for (const [cut, shown] of [
    ['[1 2 34', '[1 2 ...]'],
    ['{:a 1, :b [1 {:c "x', '{:a 1, :b [1 {...} ...], ...}'],
    ['{:a 1, :b', '{:a 1, ...}'],
    ['#js [1 2', '#js [1 ...]'],
  ]) {
    it(`shows ${cut} as ${shown}`, () => assert.equal(readCutPrinted(cut).text, shown));
  }

  it('stays text when it is no collection', () => {
    assert.deepEqual([readCutPrinted('"ab').kind, readCutPrinted('"ab').cut], ['text', true]);
  });
});
