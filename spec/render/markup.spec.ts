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
