import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fiddleFor, readMappings } from '../../../lib/features/fiddles/paths';
import { writeFiles } from '../../support/files';
import { connectedHarness, Harness } from '../../support/harness';
import { sharedEndpoint } from '../../support/servers';
import { offered, onEachProtocol, visit } from '../../support/tooling';

describe('the fiddle of a source', () => {
  const root = path.resolve('/p');
  const fiddle = (file, ...pairs) => {
    const mappings = readMappings(
      pairs.map(([source, target]) => ({ source, fiddle: target })),
      root,
    );
    return path.relative(root, fiddleFor(path.join(root, file), mappings)).replaceAll('\\', '/');
  };

  it('is a sibling by default', () => {
    assert.equal(fiddle('src/a/b.cljs', ['lib', 'dev'], ['src/a/b', 'dev']), 'src/a/b.fiddle');
  });

  it('is in a parallel tree, given as a path or as segments', () => {
    assert.equal(fiddle('src/a/b.clj', ['src', 'dev/fiddles']), 'dev/fiddles/a/b.clj');
    assert.equal(
      fiddle('src/a/b.clj', [
        ['src', 'a'],
        ['dev', 'fiddles'],
      ]),
      'dev/fiddles/b.clj',
    );
  });

  it('goes by the longest source path', () => {
    assert.equal(fiddle('src/a/b.clj', ['src', 'one.clj'], ['src/a', 'dev']), 'dev/b.clj');
  });

  it('prefers among equals a single file, and first one with the same extension', () => {
    const pairs = [
      ['src', 'dev'],
      ['src', 'one.cljs'],
      ['src/', 'one.clj'],
    ];
    assert.equal(fiddle('src/b.clj', ...pairs), 'one.clj');
    assert.equal(fiddle('src/b.cljc', ...pairs), 'one.cljs');
  });
});

describe('opening fiddles', () => {
  const active = ({ document, folder }) =>
    path.relative(folder, document.path).replaceAll('\\', '/');

  for (const [mappings, expected] of [
    [[], 'src/a/b.fiddle'],
    [[{ source: 'src', fiddle: 'dev/fiddles' }], 'dev/fiddles/a/b.cljc'],
    [[{ source: 'src', fiddle: 'dev/scratch.clj' }], 'dev/scratch.clj'],
  ]) {
    it(`offers to create ${expected}, and goes back to its source`, async () => {
      const harness = new Harness();
      harness.editor.preferences.set('fiddle-paths', mappings);
      harness.open('(ns a.b)', 'src/a/b.cljc');
      await harness.run('open-fiddle');
      assert.ok(!fs.existsSync(path.join(harness.folder, expected)));
      harness.answers.push('Create');
      await harness.run('open-fiddle');
      assert.equal(active(harness), expected);
      await harness.run('open-fiddle-source');
      assert.equal(active(harness), 'src/a/b.cljc');
      await harness.run('open-fiddle');
      assert.deepEqual(
        [active(harness), harness.asked.length, harness.messages],
        [expected, 2, []],
      );
    });
  }

  it('says what is wrong with a mapping, and when a fiddle has no source', async () => {
    const harness = new Harness();
    harness.open('', 'lost.fiddle');
    await harness.run('open-fiddle-source');
    harness.editor.preferences.set('fiddle-paths', [{ source: 'src', fiddle: 3 }]);
    await harness.run('open-fiddle');
    assert.match(harness.messages[0], /^Cannot tell which source lost.fiddle belongs to/);
    assert.match(harness.messages[1], /fiddle-paths .* has no such fiddle\.$/);
  });
});

onEachProtocol('evaluating fiddles', (connect) => {
  const FIDDLE = '(def skus ["A" "A"])\n[(total skus) (str *ns*)]\n';

  it("evaluates the whole fiddle in its source's namespace, from either", async () => {
    const harness = await connect();
    writeFiles(harness.folder, {
      'src/shop/cart.fiddle': Buffer.from(
        `\ufeff${FIDDLE.replace('def', 'def ^:private')}`,
        'utf16le',
      ),
    });
    for (const file of ['src/shop/cart.clj', 'src/shop/cart.fiddle']) {
      await visit(harness, file);
      await harness.run('evaluate-fiddle');
      assert.equal(harness.resultText, '[4 "shop.cart"]');
    }
  });

  it('reads reader conditionals in a fiddle, and names its lines in a trace', async () => {
    const harness = await connect();
    await harness.evaluate('│#?(:cljs 2 :clj 1)', 'evaluate-fiddle', 'src/shop/cart.fiddle');
    assert.equal(harness.resultText, '1');
    await harness.evaluate('│1\n#?(:clj (/ 1 0))', 'evaluate-fiddle', 'src/shop/cart.fiddle');
    assert.match(harness.resultText, /Divide by zero[^]*cart.fiddle:2/);
  });

  it("evaluates and completes a fiddle's forms there too, unless it has its own namespace", async () => {
    const harness = await connect();
    const name = 'src/shop/cart.fiddle';
    assert.equal(await harness.evaluate('│(str *ns*)', undefined, name), '"shop.cart"');
    assert.equal(harness.result.namespace, 'shop.cart');
    harness.open('(rece│)', name);
    await harness.run('open-fiddle-source');
    assert.equal(await harness.evaluate('(ns own.one)\n│(str *ns*)', undefined, name), '"own.one"');
    assert.deepEqual(await offered(harness, '(recei│)', name), ['receipt']);
  });
});

describe('a fiddle with two REPLs connected', () => {
  it("goes to its source's", async () => {
    const harness = await connectedHarness(await sharedEndpoint('nbb'), {
      files: { 'ui.cljs': '(ns fiddled.ui)' },
    });
    await harness.ext.connect(await sharedEndpoint('socket'));
    harness.open('(exists? js/process)', 'ui.fiddle');
    await harness.run('evaluate-fiddle');
    assert.equal(harness.resultText, 'true');
    await harness.run('evaluate-top-block');
    assert.equal(harness.resultText, 'true');
  });
});
