// Specifies how markup from a REPL is sanitised.

import { mount } from '../support/dom';
import assert from 'node:assert/strict';
import { readPrinted } from '../../lib/languages/clojure/printed-value';
import { sanitisedHiccup, sanitisedHtml, sanitisedMarkdown } from '../../lib/render/markup';

describe('markup from a REPL', () => {
  for (const [markup, expected] of [
    ['<p onclick="x()">a<script>x()</script></p>', '<p>a</p>'],
    [
      '<a href="javascript:x()">a</a><a href="file:///a">b</a><a href="atom://a">c</a>',
      '<a>a</a><a>b</a><a>c</a>',
    ],
    ['<a href="https://site.example/">a</a>', '<a href="https://site.example/">a</a>'],
    ['<webview nodeintegration></webview><iframe></iframe>a', 'a'],
    ['<p id="atom" style="position:fixed">a</p><style>*{}</style>', '<p>a</p>'],
    ['', ''],
  ]) {
    it(`comes to ${expected || 'nothing'} from ${markup}`, () => {
      assert.equal(mount(sanitisedHtml(markup)).innerHTML, expected);
    });
  }

  for (const markup of [
    '<img src="x.png" srcset="http://a.example/x 2x">',
    '<picture><source srcset="http://a.example/x"><img></picture>',
    '<video src="http://a.example/x" poster="http://a.example/x"><track src="x"></video>',
    '<audio autoplay><source src="http://a.example/x"></audio>',
    '<input type="image" src="http://a.example/x">',
    '<table background="http://a.example/x"></table>',
    '<svg><image href="http://a.example/x"/><feImage xlink:href="http://a.example/x"/></svg>',
    '<svg><rect fill="url(http://a.example/x#a)" mask="\\75rl(http://a.example/x)"/></svg>',
  ]) {
    it(`names nothing to load in ${markup}`, () => {
      assert.doesNotMatch(mount(sanitisedHtml(markup)).innerHTML, /example|src/);
    });
  }

  it('keeps an embedded image, and a reference within an SVG', () => {
    const markup = '<img src="data:image/png;base64,AA=="><svg><rect fill="url(#a)"></rect></svg>';
    assert.equal(mount(sanitisedHtml(markup)).innerHTML, markup);
  });

  it('offers an image on the web as a link that loads it', () => {
    const shown = mount(sanitisedMarkdown('![A cat](https://a.example/cat.png)'));
    assert.deepEqual(
      [shown.querySelector('img'), shown.textContent.trim()],
      [null, 'Load image A cat from a.example'],
    );
    shown.querySelector('a').click();
    assert.equal(shown.querySelector('img').src, 'https://a.example/cat.png');
  });

  it('may be Markdown', () => {
    const shown = mount(
      sanitisedMarkdown('*a* `<b>` <a href="javascript:x()" onclick="x()">c</a>'),
    );
    assert.equal(shown.innerHTML.trim(), '<p><em>a</em> <code>&lt;b&gt;</code> <a>c</a></p>');
  });

  it('may be hiccup, which keeps its styles and takes no text for a tag', () => {
    const value = readPrinted(
      '[:p {:style {:color "red"}, :onclick "x()"} ["b" 1] nil [:style "*{}"] [:a {:href "file:///a"}]]',
    );
    assert.equal(
      mount(sanitisedHiccup(value)).innerHTML,
      '<div><p style="color: red;">b1<a></a></p></div>',
    );
  });
});
