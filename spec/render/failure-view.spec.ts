// Specifies how a failure is drawn.

import assert from 'node:assert/strict';
import { readPrinted } from '../../lib/languages/clojure/printed-value';
import { all, texts } from '../support/dom';
import { HOSTILE, recordingHost, resultOf, show } from '../support/views';
import { waitFor } from '../support/wait';

const PRICE =
  '(ns shop.price)\n(defn lookup [sku]\n  (or (prices sku)\n      (throw (ex-info "no price" {}))))';

function frame(name, origin, file, line) {
  return {
    name,
    origin,
    fileName: file,
    line,
    source: origin === 'host' ? undefined : { file, line },
  };
}

describe('a failure', () => {
  let host;
  const view = (failure) =>
    show(
      resultOf(
        { type: 'failure', failure: { frames: [], ...failure } },
        (host = recordingHost({ sources: { 'price.clj': PRICE } })),
      ),
    );
  const unfold = (shown, label) =>
    all(shown, '.sodalite-toggle')
      .find((toggle) => toggle.textContent.includes(label))
      .click();
  const CHECKOUT = {
    causes: [
      {
        type: 'clojure.lang.ExceptionInfo',
        message: 'no price',
        data: readPrinted('{:sku "B-7"}'),
      },
      {
        type: 'java.lang.RuntimeException',
        message: 'checkout failed',
        data: readPrinted('{:cart 1}'),
      },
    ],
    phase: 'execution',
    frames: [
      frame('shop.price/lookup', 'project', 'price.clj', 4),
      frame('clojure.core/map', 'library', 'core.clj', 9),
      frame('java.lang.Thread.run', 'host', 'Thread.java', 1),
    ],
  };

  it("shows the root cause, its data, the failing lines and the project's frames, and folds the rest", async () => {
    const shown = view(CHECKOUT);
    await waitFor(() => shown.querySelector('.sodalite-excerpt'));
    assert.deepEqual(texts(shown, '.sodalite-error .sodalite-cause'), [
      'ExceptionInfo: no price{:sku "B-7"}',
    ]);
    assert.deepEqual(texts(shown, '.sodalite-excerpt > div'), [
      '3 │ (or (prices sku)',
      '4 │     (throw (ex-info "no price" {}))))',
    ]);
    assert.deepEqual(texts(shown, '.sodalite-frame'), ['shop.price/lookup price.clj:4']);
    assert.deepEqual(texts(shown, '.sodalite-fold-label'), [
      'wrapped in RuntimeException: checkout failed',
      '2 library and REPL frames',
    ]);
  });

  it('unfolds to the causes and the whole trace, where a frame with a source is a link', () => {
    const shown = view(CHECKOUT);
    unfold(shown, 'wrapped in');
    unfold(shown, 'frames');
    assert.match(shown.textContent, /\{:cart 1\}.*Thread\.java:1/);
    all(shown, '.sodalite-frame').at(-1).click();
    assert.deepEqual(host.calls, [['open', { file: 'core.clj', line: 9 }]]);
  });

  it('names the phase of a compile error, and points at its column', async () => {
    const shown = view({
      causes: [{ type: '', message: 'no' }],
      phase: 'compile-syntax-check',
      source: { file: 'price.clj', line: 3, column: 7 },
    });
    await waitFor(() => shown.querySelector('.sodalite-excerpt'));
    assert.deepEqual(texts(shown, '.sodalite-phase, .sodalite-frame'), [
      'compile-syntax-check',
      'price.clj:3:7',
    ]);
    assert.deepEqual(texts(shown, '.sodalite-excerpt > div').slice(1), [
      '3 │   (or (prices sku)',
      '  │       ^',
    ]);
  });

  it('marks the bad part of a value that fails its spec', () => {
    const specProblems = [
      {
        context: '{:age -1}',
        mark: { start: 6, end: 8 },
        expectations: [{ lead: 'should satisfy', items: ['pos?', 'nil?'] }],
      },
    ];
    assert.deepEqual(texts(view({ ...CHECKOUT, specProblems }), 'mark, .sodalite-expectation'), [
      '-1',
      'should satisfy pos?, nil?',
    ]);
  });

  it('keeps its message, its names and its files as text', () => {
    const shown = view({
      causes: [
        { type: HOSTILE, message: HOSTILE },
        { type: '', message: HOSTILE },
      ],
      phase: HOSTILE,
      hint: HOSTILE,
      frames: [frame(HOSTILE, 'project', HOSTILE, 1)],
      specProblems: [
        {
          context: HOSTILE,
          mark: { start: 0, end: 4 },
          expectations: [{ lead: 'img', items: ['img', HOSTILE] }],
        },
      ],
    });
    unfold(shown, 'wrapped in');
    assert.equal(shown.querySelector('img'), null);
    assert.deepEqual(texts(shown, '.sodalite-advice'), [HOSTILE]);
    assert.deepEqual(texts(shown, '.sodalite-frame'), [`${HOSTILE} ${HOSTILE}:1`]);
  });
});

describe('a failure that its server did not cut', () => {
  it('is drawn only in part, folds and all, and says how much is missing', () => {
    const cause = { type: 'Error', message: 'x'.repeat(60_000_000) };
    const frames = Array(100_000).fill({ name: 'f', origin: 'library' });
    const view = show(resultOf({ type: 'failure', failure: { causes: [cause, cause], frames } }));
    for (const label of view.querySelectorAll('.sodalite-fold-label')) label.click();
    assert.match(view.textContent, /59,989,900 more characters.*and 98,976 more frames/);
    assert.ok(view.textContent.length < 30_000);
  });
});
