// Specifies how hiccup becomes DOM nodes, and how they are patched.

import { mount } from '../support/dom';
import assert from 'node:assert/strict';
import { element, toDom } from '../../lib/render/hiccup';
import { Patcher } from '../../lib/render/patch';
import { Renderers } from '../../lib/render/registry';
import { waitFor } from '../support/wait';

const html = (hiccup, context) => mount(toDom(hiccup, context)).innerHTML;

describe('hiccup', () => {
  for (const [what, hiccup, expected] of [
    [
      'classes and ids',
      ['p.a#b.c', { class: ['d', { e: true, f: false }] }],
      '<p id="b" class="a c d e"></p>',
    ],
    ['a div by default', ['.a'], '<div class="a"></div>'],
    [
      'style maps',
      ['p', { style: { marginTop: 2, 'z-index': 3, color: null } }],
      '<p style="margin-top: 2px; z-index: 3;"></p>',
    ],
    ['boolean attributes', ['input', { disabled: true, hidden: false }], '<input disabled="">'],
    [
      'fragments and nested sequences',
      ['<>', [['i', 0], [[['b']]]], new Set(['x']), null, false],
      '<i>0</i><b></b>x',
    ],
    [
      'markup as text',
      ['p', { title: '"><b>' }, '<b>&amp;'],
      '<p title="&quot;><b>">&lt;b&gt;&amp;amp;</p>',
    ],
    ['no handler made of text', ['p', { onclick: 'x()', ONLOAD: 'x()' }], '<p></p>'],
    [
      'no script link',
      ['a', { href: ' Java\nScript:x()', title: 'javascript:' }],
      '<a title="javascript:"></a>',
    ],
    [
      'no element that runs code',
      [['script', 'x()'], ['WebView'], ['iframe'], ['svg', ['a:script']]],
      '<svg></svg>',
    ],
  ]) {
    it(`has ${what}`, () => assert.equal(html(hiccup), expected));
  }

  it('has events in three spellings', () => {
    let clicks = 0;
    const [one, two, three] = [() => clicks++, () => clicks++, () => clicks++];
    element(['button', { onclick: one, onClick: two, 'on-click': three }]).click();
    assert.equal(clicks, 3);
  });

  it('has SVG, with HTML again in a foreignObject', () => {
    const svg = element(['svg', { viewBox: '0 0 1 1' }, ['g', ['foreignObject', ['p']]]]);
    const spaces = ['g', 'p'].map((name) => svg.querySelector(name).namespaceURI.split('/').at(-1));
    assert.deepEqual([svg.getAttribute('viewBox'), spaces], ['0 0 1 1', ['svg', 'xhtml']]);
  });

  it('has DOM nodes and promises, and shows why one failed', async () => {
    const node = document.createElement('hr');
    const holder = mount(
      toDom(['<>', node, Promise.resolve(['b', 1]), Promise.reject(new Error('no'))]),
    );
    await waitFor(() => !holder.querySelector('.sodalite-waiting'));
    assert.equal(holder.innerHTML, '<hr><b>1</b><span class="sodalite-problem">no</span>');
  });

  it('has custom tags, and survives one that throws or is unknown', () => {
    const renderers = new Renderers();
    renderers.addTag('my/tag', (attributes, children) => ['b', attributes, ...children]);
    renderers.addTag('my/bad', () => assert.fail('no'));
    assert.equal(html(['my/tag.a', 'x'], { renderers }), '<b class="a">x</b>');
    assert.match(
      html([['my/bad'], ['my/none']], { renderers }),
      /my\/bad: no.*Unknown tag my\/none/,
    );
  });
});

describe('patching', () => {
  function patched(...versions) {
    const container = mount('');
    const patcher = new Patcher();
    const draw = (hiccup, options) => patcher.draw(container, hiccup, options);
    for (const hiccup of versions) draw(hiccup);
    return { container, draw };
  }

  it('comes to what drawing afresh would', () => {
    const versions = [
      ['p.a', { title: 't' }, 'x', ['b']],
      ['p', ['i', 'y'], 'z', 1],
      ['p'],
      ['hr'],
    ];
    for (const before of versions)
      for (const after of versions)
        assert.equal(patched(before, after).container.innerHTML, html(after));
  });

  it('replaces handlers', () => {
    const calls = [];
    const button = (name) => ['button', { onclick: () => calls.push(name) }];
    patched(button('old'), button('new')).container.firstChild.click();
    assert.deepEqual(calls, ['new']);
  });

  it('sets the value of a select and of a checkbox', () => {
    const form = (value, checked) => [
      ['select', { value }, ['option', 'a'], ['option', 'b']],
      ['input', { type: 'checkbox', checked }],
    ];
    const [select, box] = patched(form('a', true), form('b', false)).container.children;
    assert.deepEqual([select.value, box.checked], ['b', false]);
  });

  it('keeps the caret when the text changes, and newer typing when asked to', () => {
    const { container, draw } = patched(['input', { value: 'abc' }]);
    const input = container.firstChild;
    input.focus();
    input.setSelectionRange(1, 1);
    draw([['p'], ['input', { value: 'ABC' }]]);
    assert.deepEqual(
      [document.activeElement === input, input.value, input.selectionStart],
      [true, 'ABC', 1],
    );
    draw(['input', { value: 'stale' }], { keepTyping: true });
    assert.equal(input.value, 'ABC');
  });
});
