import { CONFIG, drawn, openInHome, withHome } from '../support/extending';
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Commands } from '../../lib/ext/command-table';
import { ConfigFiles } from '../../lib/ext/config/config-files';
import { toDom } from '../../lib/render/hiccup';
import { texts } from '../support/dom';
import { writeFiles } from '../support/files';
import { waitFor } from '../support/wait';

const CHLORINE = 'chlorine-config.cljs';
const LAZULI = 'lazuli/config.cljs';
const offline = { server: null };

/** What the body prints, with the cursor in a text. */
async function printed(body, marked = '(+ 1 │2)') {
  const harness = await withHome({ [CONFIG]: `(defn it [] (p/let [x ${body}] (prn x)))` });
  harness.open(marked);
  await harness.ext.run_command('it');
  return harness.consoleText.trim().split('\n').at(-1);
}

function save(harness, text) {
  harness.editor.workspace.emit('save', openInHome(harness, text));
}

describe('the config file', () => {
  describe("in Chlorine's dialect", () => {
    it('makes a command of each public function, and of nothing else', async () => {
      const source = `(ns my.config "Mine" {:author "me"} (:require [clojure.string :as s]))
        (defn tap-block [] 1) (defn- hidden [] 2) (def ^:private secret (fn [])) (def amount 3)
        (defmacro twice [x] x)`;
      const harness = await withHome({ [CHLORINE]: source }, offline);
      assert.deepEqual(harness.messages, []);
      assert.deepEqual([...harness.palette.keys()], ['tap-block']);
      assert.equal(harness.palette.get('tap-block').title, 'Tap Block');
    });

    it('has its short namespaces with no require', async () => {
      const body = `[(str/upper-case "a") (set/union #{1}) (walk/keywordize-keys {"k" 1})
                     (edn/read-string "[1]") (read-string ":a") (clojure.string/replace-first "aa" #"a" "b")]`;
      assert.equal(await printed(body), '["A" #{1} {:k 1} [1] :a "ba"]');
    });

    it('gives blocks with inclusive ranges, as promises and as maps', async () => {
      const block = '{:text "(+ 1 2)", :range [[0 0] [0 6]]}';
      assert.equal(await printed('(editor/get-block)'), block);
      assert.equal(await printed('(.then (editor/get-top-block) identity)'), block);
      assert.equal(await printed('(p/then (editor/get-var) :text)'), '"2"');
      assert.equal(await printed('(:text (editor/get-block))'), '"(+ 1 2)"');
    });

    it('gives nil for no block, and an empty name for no namespace', async () => {
      const body = '(p/all [(editor/get-block) (p/then (editor/get-namespace) :text)])';
      assert.equal(await printed(body, '1\n│\n'), '[nil ""]');
    });

    it('renders code in the namespace of its range, and gives the parsed, whole result', async () => {
      const source = `(defn it []
        (p/let [block (editor/get-block)
                {:keys [result]} (editor/eval-and-render (update block :text #(str "{:ns (str *ns*) :all " % "}")))]
          (editor/run-callback :notify {:type :info :title (:ns result) :message (apply + (:all result))})))`;
      const harness = await withHome({ [CHLORINE]: source });
      harness.open('(ns config.one)\n(range │1000)');
      await harness.ext.run_command('it');
      assert.match(harness.resultText, /^\{:ns "config.one", :all \(0 1 2/);
      assert.deepEqual(harness.notices, [
        { level: 'info', message: 'config.one', detail: '499500' },
      ]);
    });

    it('keeps the kinds of the values in a result', async () => {
      const code = `[:a/b 'c "d" 1.5 #{nil} 9007199254740993 (tagged-literal 'x/y [1])]`;
      assert.equal(
        await printed(`(p/then (editor/eval {:text ${JSON.stringify(code)}}) :result)`),
        '[:a/b c "d" 1.5 #{nil} 9007199254740993 #x/y [1]]',
      );
    });

    it('takes a list as :text', async () => {
      assert.equal(
        await printed(`(editor/eval {:text '(str "a" 1)})`),
        '{:result "a1", :as-text "\\"a1\\""}',
      );
    });

    it('resolves eval-and-render with an error, and rejects eval', async () => {
      const options = '{:text "(throw (ex-info \\"no\\" {:n 1}))" :range [[0 0] [0 1]]}';
      const error = '{:type "clojure.lang.ExceptionInfo", :message "no", :data {:n 1}}';
      assert.equal(await printed(`(p/then (editor/eval-and-render ${options}) :error)`), error);
      assert.equal(
        await printed(`(p/catch (editor/eval ${options}) #(vector (:error %)))`),
        `[${error}]`,
      );
    });

    it("takes eval's namespace from the editor only with :auto-detect", async () => {
      const body = `(p/all (for [more [{:auto-detect true} {:namespace 'clojure.set :aux true}]]
                             (p/then (editor/eval (merge {:text "(str *ns*)"} more)) :result)))`;
      assert.equal(await printed(body, '(ns config.two) │1'), '["config.two" "clojure.set"]');
    });

    it('runs callbacks', async () => {
      const source = `(defn it []
        (p/let [choice (editor/run-callback :prompt {:title "Which" :arguments [{:key :a :value "One"} {:key :b :value "Two"}]})
                {:keys [filename]} (editor/run-callback :editor-data)
                text (editor/run-callback :read-file filename)]
          (editor/run-callback :on-copy (str choice text (:eval-mode (editor/run-callback :get-config))))
          (editor/run-callback :notify {:type :warn :title "Careful"})
          (editor/run-callback :open-editor {:file-name filename :line 1 :column 1})))`;
      const harness = await withHome({ [CHLORINE]: source }, offline);
      harness.open('1\n22');
      harness.answers.push('Two');
      await harness.ext.run_command('it');
      assert.equal(harness.editor.workspace.clipboard, ':b1\n22:prefer-clj');
      assert.equal(harness.notices[0].level, 'warning');
      assert.deepEqual(harness.document.selection()[0], [1, 1]);
    });

    it('replaces a built-in command, which it can still call', async () => {
      const harness = await withHome({
        [CHLORINE]: '(defn evaluate-block [] (println "mine") (editor/evaluate-block))',
      });
      harness.open('(inc │1)');
      await harness.ext.run_command('evaluate-block');
      assert.match(harness.consoleText, /mine\n2\n$/);
    });

    it('registers tags that make DOM nodes, with modules from beside init.js', async () => {
      const harness = await withHome(
        {
          'loud.js': 'module.exports = (text) => `<b>${text}!</b>`;',
          [CHLORINE]: `(render/register-tag :my/loud
            #(doto (render/create-tag "p") (render/add-class "loud") (render/set-attr "title" %)
                   (render/set-html ((render/js-require "./loud") %))))`,
        },
        offline,
      );
      const { firstChild } = toDom(['my/loud', 'hi'], { renderers: harness.app.renderers });
      assert.equal(firstChild.outerHTML, '<p class="loud" title="hi"><b>hi!</b></p>');
    });

    it('says what to use instead of Pathom and Reagent, and still loads', async () => {
      const source = `(editor/add-resolver {} identity) (def n (r/atom 1))
        (defn ask [] (editor/eql [:x])) (defn draw [] (r/as-element [:b]))`;
      const harness = await withHome({ [CHLORINE]: source }, offline);
      assert.match(harness.messages[0], /editor\/add-resolver .* Use the editor\/get- functions/);
      assert.match(harness.messages[1], /r\/atom .* Give plain hiccup/);
      await assert.rejects(
        harness.ext.run_command('ask'),
        /editor\/eql is not available.*editor\/eval/,
      );
      await assert.rejects(harness.ext.run_command('draw'), /r\/as-element is not available/);
    });

    it('names the command and the line that threw', async () => {
      const harness = await withHome(
        { [CONFIG]: '\n(defn it []\n  (throw (ex-info "no" {})))' },
        offline,
      );
      await assert.rejects(harness.ext.run_command('it'), {
        message: 'The command it failed: ExceptionInfo: no (config.cljs:3)',
      });
    });

    it("reports a command's failed evaluation", async () => {
      const harness = await withHome({
        [CONFIG]: '(defn it [] (p/let [_ (editor/eval {:text "(/ 1 0)"})] 1))',
      });
      await assert.rejects(
        harness.ext.run_command('it'),
        /The command it failed: .*Divide by zero/,
      );
    });
  });

  describe("in Lazuli's dialect", () => {
    const header = `(ns lazuli.config
      (:require [clojure.string :as str] [promesa.core :as p] [reagent.core :as r]
                [tango.eql :as eql :refer [eql]]))`;

    it('has only the commands that it registers', async () => {
      const source = `${header}
        (defn helper []
          (p/let [block (editor/current-block)
                  {:keys [result]} (repl/evaluate block)]
            (prn block result)))
        (editor/register-command "show-it" helper)`;
      const harness = await withHome({ [LAZULI]: source });
      assert.deepEqual([harness.messages, [...harness.palette.keys()]], [[], ['show-it']]);
      harness.open('(inc │1)');
      await harness.ext.run_command('show-it');
      assert.match(
        harness.consoleText,
        /#:text\{:contents "\(inc 1\)", :range \[\[0 0\] \[0 6\]\]\} 2\n/,
      );
    });

    it('hands whole results to a renderer, which may decline', async () => {
      const source = `${header} (editor/register-renderer
        #(if (:title %) [ui/Rows [ui/Title (:title %)] (editor/to-hiccup %)] (editor/to-hiccup %)))`;
      const harness = await withHome({ [LAZULI]: source });
      await harness.evaluate('│{:title "Outer" :part {:title "Inner"}}');
      const view = drawn(harness);
      view.querySelector('.rows .sodalite-toggle').click();
      assert.deepEqual(texts(view, '.title'), ['Outer']);
      await harness.evaluate('│[1]');
      assert.equal(drawn(harness).querySelector('.sodalite-view'), null);
    });
  });

  it('applies a renderer at any depth, and gives way to the tree when it throws', async () => {
    const source = `(editor/register-renderer :even #(and (number? %) (even? %))
                      (fn [n] (if (zero? n)\n(throw (js/Error. "zero")) [:b [:div/clj n]])))`;
    const harness = await withHome({ [CONFIG]: source });
    await harness.evaluate('│[0 1 2 0]');
    const view = drawn(harness);
    assert.deepEqual(texts(view, 'b .sodalite-preview'), ['2']);
    assert.deepEqual(harness.messages, ['The renderer even failed: Error: zero (config.cljs:3)']);
  });

  it('listens to events, and rewrites code', async () => {
    const source = `(editor/on :will-evaluate #(update % :code (fn [code] (str "[" code "]"))))
                    (editor/on :did-evaluate #(prn (:ok %) (:value %) (:unit %)))`;
    const harness = await withHome({ [CONFIG]: source });
    assert.equal(await harness.evaluate('│:a'), '[:a]');
    assert.match(harness.consoleText, /true \[:a\] "top-block"/);
  });

  describe('when it is saved', () => {
    const commands = (harness) => [...harness.palette.keys()].join();

    it('starts afresh, without the old commands and definitions', async () => {
      const harness = await withHome({ [CONFIG]: '(def kept 1) (defn old [])' }, offline);
      save(harness, "(defn fresh [] (prn (resolve 'kept)))");
      await waitFor(() => commands(harness) === 'fresh');
      await harness.ext.run_command('fresh');
      assert.equal(harness.consoleText, 'nil\n');
    });

    for (const [kind, broken, message] of [
      ['an unclosed form', '(defn bad [', /^config.cljs, line 3: /],
      ['an odd map', '{:a}', /^config.cljs, line 3: .*even number/],
      ['an unknown symbol', '(defn bad [] (nope))', /^config.cljs, line 3: .*nope/],
      [
        'an unknown call deep in a defn',
        '(defn bad []\n  1\n  (nope))',
        /^config.cljs, line 5: .*nope/,
      ],
      [
        'an unknown name in a defn',
        '(defn bad [a]\n  (let [b a]\n    [b\n nope]))',
        /^config.cljs, line 6: .*nope/,
      ],
      [
        'an unknown name as a body',
        '(defn bad []\n  "nope"\n  nope)',
        /^config.cljs, line 5: .*nope/,
      ],
      [
        'a throw inside a defn',
        '(defn- bad []\n  1\n  (throw (ex-info "stop" {})))\n(bad)',
        /^config.cljs, line 5: .*stop/,
      ],
      ['a bad let inside a defn', '(defn bad []\n  1\n  (let [a] a))', /^config.cljs, line 5: /],
      ['a missing library', "(require '[no.such])", /^config.cljs, line 3: .*no.such/],
      ['a throw', '(throw (ex-info "stop" {}))', /^config.cljs, line 3: ExceptionInfo: stop/],
    ]) {
      it(`keeps the last good version after ${kind}, and shows the line`, async () => {
        const harness = await withHome({ [CONFIG]: '(defn good [] (print "still"))' }, offline);
        save(harness, `(editor/register-command :half #())\n\n${broken}`);
        await waitFor(() => harness.messages.length > 0);
        assert.match(harness.messages[0], message);
        assert.equal(harness.result.state.type, 'failure');
        assert.equal(commands(harness), 'good');
        await harness.ext.run_command('good');
        assert.equal(harness.consoleText, 'still');
      });
    }

    describe('and is long', () => {
      const filler = (prefix) =>
        Array.from(
          { length: 60 },
          (_, n) => `(defn- ${prefix}${n} [x] (for [y x] [y ${n}]))\n`,
        ).join('');

      it('keeps its namespace, aliases and line numbers from piece to piece', async () => {
        const harness = await withHome({ [CONFIG]: '' }, offline);
        save(
          harness,
          `(ns mine (:require [clojure.string :as s]))\n${filler('f')}(prn ::s/a ::b (f0 [1]))\n(nope)`,
        );
        await waitFor(() => harness.messages.length > 0);
        assert.equal(harness.consoleText, ':clojure.string/a :mine/b ([1 0])\n');
        assert.match(harness.messages[0], /^config.cljs, line 63: .*nope/);
      });

      it('is swapped in whole, and what arrives meanwhile gets the new version', async () => {
        const version = (name) =>
          `(editor/register-command :${name}-1 #()) (print "<")\n${filler('f')}
           (defn it [] (print "${name}")) (editor/register-command :${name}-2 #())`;
        const harness = await withHome({ [CONFIG]: version('old') }, offline);
        const seen = new Set([commands(harness)]);
        const watching = setInterval(() => seen.add(commands(harness)), 1);
        save(harness, version('new'));
        await waitFor(() => seen.size > 1 || harness.app.part(Commands).changes.size > 0);
        openInHome(harness, '(it)│');
        await Promise.all([harness.ext.run_command('it'), harness.run('evaluate-block')]);
        clearInterval(watching);
        seen.add(commands(harness));
        assert.deepEqual([...seen], ['old-1,old-2,it', 'new-1,new-2,it']);
        assert.equal(harness.consoleText, '<<newnewnil\n');
      });

      it('adds nothing when the package ends meanwhile', async () => {
        const harness = await withHome({ [CONFIG]: '(defn old [])' }, offline);
        save(harness, `${filler('f')}(defn late [])`);
        const settled = harness.app.part(ConfigFiles).script();
        await waitFor(() => harness.app.part(Commands).changes.size > 0);
        harness.app.dispose();
        await settled;
        assert.deepEqual([commands(harness), harness.messages], ['', []]);
      });
    });

    it('follows a change by another program', async () => {
      const harness = await withHome({ [CONFIG]: '(defn old [])' }, offline);
      writeFiles(harness.home, { [CONFIG]: '(defn changed [])' });
      await waitFor(() => commands(harness) === 'changed');
    });
  });

  it('reads UTF-16 with CRLF', async () => {
    const bytes = Buffer.from('\ufeff;; é\r\n(defn café [])\r\n', 'utf16le');
    assert.deepEqual([...(await withHome({ [CONFIG]: bytes }, offline)).palette.keys()], ['café']);
  });

  it('is made by open-config, unless an older one exists', async () => {
    const fresh = await withHome({}, offline);
    await fresh.run('open-config');
    assert.equal(fresh.document.path, path.join(fresh.home, CONFIG));
    assert.deepEqual([fresh.messages, fresh.palette.size], [[], 0]);
    save(fresh, fs.readFileSync(fresh.document.path, 'utf8').replace('\n#_\n', '\n'));
    await waitFor(() => fresh.palette.has('time-block'));

    const mover = await withHome({ [CHLORINE]: '' }, offline);
    await mover.run('open-config');
    assert.equal(mover.document.path, path.join(mover.home, CHLORINE));
  });
});
