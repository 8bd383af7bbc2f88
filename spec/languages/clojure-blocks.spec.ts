// Specifies which Clojure form and namespace are found at the cursor.

import assert from 'node:assert/strict';
import { clojure } from '../../lib/languages/clojure';
import { SourceText } from '../../lib/model/text';
import { withoutCursor } from '../support/files';

function finder(find) {
  return (marked) => {
    const { text, offset } = withoutCursor(marked);
    return find(new SourceText(text), offset);
  };
}

const blockAt = finder((source, offset) => clojure.block(source, offset)?.text);
const topAt = finder((source, offset) => clojure.topBlock(source, offset)?.text);
const varAt = finder((source, offset) => clojure.varAt(source, offset)?.text);
const formAt = finder((source, offset) => clojure.currentForm(source, offset)?.text);
const upTo = finder((source, offset) => clojure.upToCursor(source, offset)?.text);
const namespaceAt = finder((source, offset) => clojure.namespace(source, offset)?.name);

/** Each row is a sentence, a buffer and the answer. */
function table(find, rows) {
  for (const [sentence, buffer, expected] of rows)
    it(sentence, () => assert.equal(find(buffer), expected));
}

describe('the block', () => {
  table(blockAt, [
    ['is the innermost bracketed form', '(a [b {:c │1}])', '{:c 1}'],
    ['is a form whose opening bracket the cursor touches', '(f │(g) x)', '(g)'],
    ['is a form whose closing bracket the cursor touches', '(f (g)│ x)', '(g)'],
    ['is the inner form between two closing brackets', '(f (g)│)', '(g)'],
    ['is the later of two forms that touch the cursor', '(f (g)│(h))', '(h)'],
    ['is a bracketed form rather than a touching atom', '(f (g)│x)', '(g)'],
    ['is nothing in blank space', '(a)\n│\n(b)', undefined],
    ['is nothing on a top-level atom', 'to│tal', undefined],
    ['is nothing in a comment line', '; (a │b)\n(c)', undefined],
    ['is nothing in an empty file', '│', undefined],
    [
      'skips brackets that are characters',
      '(keep #{\\] \\(} │text \\))',
      '(keep #{\\] \\(} text \\))',
    ],
    ['skips a quote and a semicolon that are characters', '(f \\" \\; │x) "("', '(f \\" \\; x)'],
    ['takes a blank after a backslash as a character', '(cons │x \\ )', '(cons x \\ )'],
    ['skips brackets in strings', '(f ":-(" "a\\\\" "\\")" │x)', '(f ":-(" "a\\\\" "\\")" x)'],
    ['skips brackets in regexes', '(re-find #"[(\\"]" │s)', '(re-find #"[(\\"]" s)'],
    ['skips brackets in comments', '(f ; a) b\n │x)', '(f ; a) b\n x)'],
    ['holds a cursor within a string', '(f "a (b│) c")', '(f "a (b) c")'],
    ['leaves off #_', '(f #_(g │1))', '(g 1)'],
    ['leaves off a #_ under the cursor', '(f #│_(g 1))', '(g 1)'],
    ['leaves off #_ but keeps what follows it', "#_'(g │1)", "'(g 1)"],
    ['is the second of two discarded forms', '{#_#_:a (g │1)}', '(g 1)'],
    ['is the metadata map when the cursor is in it', '^{:a │1} [x]', '{:a 1}'],
    ['is the whole form from its metadata keyword', '(f ^:o│nce [x])', '^:once [x]'],
    ['is the whole form from its tag', '(f #j│s [x])', '#js [x]'],
    ['is not a tagged string', '(f #inst "20│20")', '(f #inst "2020")'],
    ['does not take the # that ends a symbol', '`(let [x#(f│)])', '(f)'],
    ["does not take the ' that ends a symbol", "(+' x'[│1])", '[1]'],
  ]);

  const PREFIXED = [
    "'(a│)",
    '`(a│)',
    '~(a│)',
    '~@(a│)',
    '@(a│)',
    '#(a│)',
    '#{a│}',
    '#?(:clj│ 1)',
    '#?@(:clj│ [])',
    '#:a{:b│ 1}',
    '#::{:b│ 1}',
    '#::a {:b│ 1}',
    '#js {│}',
    '#a.B[│]',
    '^:a ^{:b 1} [│]',
    '#^String (a│)',
    "'@#js [│]",
    "' ; why\n (a│)",
    '#=(a│)',
  ];
  for (const marked of PREFIXED) {
    const text = marked.replace('│', '');
    it(`keeps the prefixes of ${JSON.stringify(text)}`, () => {
      assert.equal(blockAt(`(f ${marked} z)`), text);
      assert.equal(blockAt(`(f │${text} z)`), text);
      assert.equal(topAt(`z\n${marked}`), text);
    });
  }
});

describe('the top block', () => {
  table(topAt, [
    ['is the outermost form', '(a)\n(b [c │d])', '(b [c d])'],
    ['may be an atom', '(a) :ke│y', ':key'],
    ['may be a string', '"a (│b"', '"a (b"'],
    ['is a form that the cursor touches', '(a)│ (b)', '(a)'],
    ['is nothing in blank space', '(a) │ (b)', undefined],
    ['is a child of a comment', '(comment\n  (a)\n  (b (│c)))', '(b (c))'],
    ['is an atom in a comment', '(comment @sta│te)', '@state'],
    ['is the last child of a comment that it touches', '(comment (a)│)', '(a)'],
    ['is a child of a comment in a comment', '(comment (comment (a │b)))', '(a b)'],
    ['is a child of a qualified comment', '(clojure.core/comment (a │b))', '(a b)'],
    ['is the comment itself on its name', '(com│ment (a))', '(comment (a))'],
    [
      'is not a child of a comment that is not at the top',
      '(do (comment (│a)))',
      '(do (comment (a)))',
    ],
    ['is not a child of what only starts like a comment', '(comments (│a))', '(comments (a))'],
    ['leaves off #_', '#_(a (│b))', '(a (b))'],
    ['may hold forms that start in the first column', '(do\n(a)\n(│b))', '(do\n(a)\n(b))'],
  ]);
});

describe('damage elsewhere in the file', () => {
  const DAMAGE = [
    '(defn a [x]\n  (f x)',
    '(let [x 1)',
    '(a))',
    '] }',
    '(a ]',
    '(def s "open',
    '#"open',
    '{:a (b',
    '(a\n(b\n(c\n(d\n(e\n(f',
    '(defn a\n  "Doc\nat the margin"\n  [x',
    '#<open',
  ];
  const SOUND = '(defn b [y]\n  (str "(" y "│x"))';
  for (const damage of DAMAGE) {
    it(`does not hide a form before or after ${JSON.stringify(damage)}`, () => {
      assert.equal(topAt(`${SOUND}\n\n${damage}`), SOUND.replace('│', ''));
      assert.equal(topAt(`${damage}\n\n${SOUND}\n(c)`), SOUND.replace('│', ''));
      assert.equal(namespaceAt(`${damage}\n(ns a.b)\n${SOUND}`), 'a.b');
    });
  }

  it('does not hide a sound form within an unclosed one', () => {
    assert.equal(blockAt('(defn a [x]\n  (inc │x)'), '(inc x)');
    assert.equal(topAt('(comment\n  (inc │1)\n  (dec'), '(inc 1)');
  });

  it('gives an unclosed top block as it stands, so that evaluating it says what is wrong', () => {
    assert.equal(topAt('(defn a [x]\n  (inc │x)\n\n(b)'), '(defn a [x]\n  (inc x)');
  });
});

describe('the var', () => {
  table(varAt, [
    ['is the token at the cursor', '(a.b/c->│d?! x)', 'a.b/c->d?!'],
    ['is the token just before the cursor', '(inc│ x)', 'inc'],
    ['is the token before a closing bracket', '(f x│)', 'x'],
    ['is the token after an opening bracket', '(│inc x)', 'inc'],
    ['may be a keyword', '(::a/│b m)', '::a/b'],
    ['leaves off a var quote', "(f #'a/│b)", 'a/b'],
    ['leaves off a prefix that the cursor is on', '(f │@state)', 'state'],
    ['leaves off metadata', '(f ^long co│unt)', 'count'],
    ['is a type hint that the cursor is on', '(f ^Str│ing s)', 'String'],
    ['is the form on whose bracket the cursor is', '(f │(g x))', '(g x)'],
    ['is nothing in blank space', '(f   │   x)', undefined],
    ['may be in any script', '(合計│ 🐢)', '合計'],
  ]);
});

describe('the current form', () => {
  table(formAt, [
    ['is an atom at the cursor', '(+ 1 2│3)', '23'],
    ['keeps its prefixes', '(f @sta│te)', '@state'],
    ['is a form that the cursor touches', '(f (g)│ x)', '(g)'],
    ['is the form before the cursor on its line', '(f a  │  b)', 'a'],
    ['is else the form after it on its line', '(f\n │  b)', 'b'],
    ['is else the enclosing form', '(f\n │\n b)', '(f\n \n b)'],
    ['is the top-level form before it on its line', '(a)  │', '(a)'],
    ['is nothing on a blank line', '(a)\n│\n', undefined],
  ]);
});

describe('the code up to the cursor', () => {
  table(upTo, [
    ['has its brackets closed', '(-> x (f [1])│ (g))', '(-> x (f [1]))'],
    ['closes every kind', '(let [m {:a #{1│ 2}}] m)', '(let [m {:a #{1}}])'],
    ['takes a token or a string whole', '(str "a│b" "c")', '(str "ab")'],
    ['leaves out a comment', '(-> x f ; then│\n g)', '(-> x f)'],
    ['starts within a comment form', '(comment (-> x │f))', '(-> x)'],
  ]);
});

describe('the namespace', () => {
  table(namespaceAt, [
    ['is the last one before the cursor', '(ns a)\n(ns b)\n│\n(ns c)', 'b'],
    ["is else the file's first", '(f│)\n(ns a)\n(ns b)', 'a'],
    ['may come from in-ns', "(ns a)\n(in-ns 'b)\n│", 'b'],
    ['may come from in-ns with quote', '(clojure.core/in-ns (quote b))\n│', 'b'],
    ['skips metadata and comments', '(ns ^:a ^{:b "c"} ; d)\n #_e real)│', 'real'],
    ['may be indented', ' \t(ns a)│', 'a'],
    ['may be in a reader conditional', '#?(:clj (ns a) :cljs (ns a))│', 'a'],
    ['is not a discarded one', '(ns a)\n#_(ns b)\n│', 'a'],
    ['is not one in a comment form', '(ns a)\n(comment\n(ns b))\n│', 'a'],
    ['is not one in a comment line or a string', ';; (ns a)\n"(ns b)"│', undefined],
    ['is not a function that starts with ns', '(ns-name a│)', undefined],
    ['is not a computed one', '(in-ns name)│', undefined],
  ]);

  it('has the ns form as its declaration, also after in-ns', () => {
    const source = new SourceText("(ns a (:require b))\n(ns c)\n(in-ns 'a)\n");
    assert.equal(
      clojure.namespace(source, source.text.length).declaration.text,
      '(ns a (:require b))',
    );
  });
});

describe('how a file is saved', () => {
  const CASES = {
    CRLF: [
      '(ns a)\r\n; c\r\n(f\r\n │1)\r\n',
      [
        [2, 0],
        [3, 3],
      ],
    ],
    'a byte-order mark': [
      '\ufeff(ns a) (f │1)',
      [
        [0, 8],
        [0, 13],
      ],
    ],
    'a shebang': [
      '#!/usr/bin/env bb (\n(ns a)\n(f │1)',
      [
        [2, 0],
        [2, 5],
      ],
    ],
    'CJK and emoji': [
      '(ns a)\n"🐢🐢" 漢字\u3000(f │1)',
      [
        [1, 10],
        [1, 15],
      ],
    ],
  };
  for (const [name, [marked, range]] of Object.entries(CASES)) {
    it(`changes nothing with ${name}`, () => {
      const { text, selection } = withoutCursor(marked);
      const source = new SourceText(text);
      const offset = source.offsetAt(selection[0]);
      assert.deepEqual(clojure.topBlock(source, offset).range, range);
      assert.equal(clojure.namespace(source, offset).name, 'a');
    });
  }
});

describe('a very large text', () => {
  const TEXTS = {
    'a banner and a megabyte on one line': `;${'#'.repeat(120)}\n[${'12345 '.repeat(200_000)}]`,
    'nesting 100,000 deep': `${'('.repeat(100_000)}${')'.repeat(100_000)}`,
    '100,000 prefixes': `${"'".repeat(100_000)}a`,
    '50,000 unclosed forms': '(a [\n'.repeat(50_000),
    '50,000 unclosed forms with no parenthesis': '[a\n'.repeat(50_000),
    '100,000 stray brackets': `(${']'.repeat(100_000)})`,
  };
  for (const [name, text] of Object.entries(TEXTS)) {
    it(`is read with ${name}`, () => {
      assert.equal(blockAt(`${text}\n(inc │1)`), '(inc 1)');
      const source = new SourceText(text);
      for (const find of ['block', 'topBlock', 'varAt', 'currentForm'])
        clojure[find](source, text.length >> 1);
      clojure.syntaxProblem(text);
    });
  }
});

describe('a syntax problem', () => {
  const CASES = [
    ['(* 2 (+ 1 2)', 'This ( has no closing )', 0, true],
    ['(let [x #{1', 'This #{ has no closing }', 8, true],
    ['(let [x 1)', 'This [ has no closing ]', 5, false],
    ['(a))', 'Unmatched )', 3, false],
    ['(str "a)', 'This string is never closed', 5, true],
    ["'", "A form must follow '", 0, true],
  ];
  for (const [code, message, offset, incomplete] of CASES) {
    it(`is found in ${code}`, () =>
      assert.deepEqual(clojure.syntaxProblem(code), { message, offset, incomplete }));
  }

  it('is not found in sound code', () =>
    assert.equal(clojure.syntaxProblem('(a "(" \\)) ; ('), undefined));
});
