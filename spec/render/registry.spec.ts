// Specifies how renderers and tags are registered and chosen.

import assert from 'node:assert/strict';
import { readPrinted } from '../../lib/languages/clojure/printed-value';
import { standardRenderers } from '../../lib/render/built-ins';
import { Renderers } from '../../lib/render/registry';

const value = readPrinted('[{:a 1} {:a 2}]');
const renderer = (name, match = () => true) => ({ name, match, render: () => name });

describe('the renderer registry', () => {
  it('gives the latest match, and the one before once that is disposed', () => {
    const renderers = new Renderers();
    renderers.add(renderer('first'));
    const second = renderers.add(renderer('second'));
    renderers.add(renderer('never', () => false));
    assert.equal(renderers.matching(value).name, 'second');
    second.dispose();
    assert.equal(renderers.matching(value).name, 'first');
  });

  it('hides an earlier renderer of the same name, even one of ours', () => {
    const renderers = standardRenderers();
    const offered = () => renderers.offeredFor(value).map(({ name }) => name);
    const mine = renderers.add(renderer('table', () => false));
    assert.deepEqual(offered(), ['chart']);
    mine.dispose();
    assert.deepEqual(offered(), ['table', 'chart']);
  });

  it('reports a match that throws once, and asks the next', () => {
    const renderers = new Renderers();
    const culprits = [];
    renderers.events.on('fault', ({ culprit }) => culprits.push(culprit));
    renderers.add(renderer('good'));
    renderers.add(renderer('bad', () => assert.fail()));
    assert.deepEqual(
      [1, 2].map(() => renderers.matching(value).name),
      ['good', 'good'],
    );
    assert.deepEqual(culprits, ['The renderer bad']);
  });

  it('gives the latest tag of a name', () => {
    const renderers = new Renderers();
    renderers.addTag('a/b', () => 1);
    const later = renderers.addTag('a/b', () => 2);
    assert.equal(renderers.tag('a/b')(), 2);
    later.dispose();
    assert.equal(renderers.tag('a/b')(), 1);
  });
});
