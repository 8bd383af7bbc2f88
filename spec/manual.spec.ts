// Holds README.md and docs/ to the product: their links, the names in them, and each example alone.

import { CONFIG, drawn, withHome } from './support/extending';
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import MarkdownIt from 'markdown-it';
import { readProjectFile } from '../lib/app/settings/project-file-format';
import { snippetOf } from '../lib/ext/snippets/snippet';
import { COMMANDS } from '../lib/features';
import { readMappings } from '../lib/features/fiddles/paths';
import { parseRecipe } from '../lib/features/jack-in/recipe-format';
import manifest from '../package.json';
import { filesBelow } from '../script/lib/paths';
import { ROOT } from './support/files';
import { connectedHarness } from './support/harness';
import { sharedEndpoint } from './support/servers';
import { waitFor } from './support/wait';

const read = (file) => fs.readFileSync(file, 'utf8');
const below = (folder, ending) => filesBelow(path.join(ROOT, folder), ending);

const PAGES = [path.join(ROOT, 'README.md'), ...below('docs', '.md')].map((file) => {
  const blocks = new MarkdownIt().parse(read(file), {});
  const inline = blocks.flatMap(({ children }) => children ?? []);
  const headings = blocks.filter((_, index) => blocks[index - 1]?.type === 'heading_open');
  return {
    file,
    name: path.basename(file),
    prose: blocks.flatMap(({ type, content }) => (type === 'inline' ? content : [])).join('\n\n'),
    code: inline.filter(({ type }) => type === 'code_inline').map(({ content }) => content),
    links: inline.flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? []),
    anchors: headings.map(({ content }) =>
      content
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    ),
    examples: blocks.filter(({ type }) => type === 'fence'),
  };
});

/** What `wrongIn` finds on each page must be nothing. */
function assertNone(wrongIn) {
  const found = PAGES.flatMap((page) => wrongIn(page).map((one) => `${page.name}: ${one}`));
  assert.deepEqual(found, []);
}

describe('the manual', () => {
  const bindings = below('keymaps', '.json')
    .flatMap((file) => Object.values(JSON.parse(read(file))))
    .flatMap(Object.entries);

  it('links only to files and headings that exist', () =>
    assertNone(({ file, links }) =>
      links.filter((link) => {
        if (/^https?:/.test(link)) return false;
        const [name, anchor] = link.split('#');
        const target = name ? path.resolve(path.dirname(file), name) : file;
        if (!anchor) return !fs.existsSync(target);
        return !PAGES.find((page) => page.file === target)?.anchors.includes(anchor);
      }),
    ));

  it('lists every page in the README, and shows every image', () => {
    const names = (pages) => pages.flatMap(({ links }) => links.map((one) => path.basename(one)));
    const [readme, ...others] = PAGES;
    const images = below('docs', '.png').map((file) => path.basename(file));
    assert.deepEqual(
      [
        ...others.map(({ name }) => name).filter((name) => !names([readme]).includes(name)),
        ...images.filter((name) => !names(PAGES).includes(name)),
      ],
      [],
    );
  });

  it('names only commands that exist', () => {
    const ofTheSampleSnippet = 'tap-form';
    const names = [...COMMANDS.map(({ name }) => name), ofTheSampleSnippet];
    assertNone(({ code }) =>
      code.filter((one) => /^sodalite:./.test(one) && !names.includes(one.split(':')[1])),
    );
  });

  it('gives a command in bold its title in the palette, and a key that runs it', () =>
    assertNone(({ prose }) =>
      [
        ...prose
          .replaceAll(/\s+/g, ' ')
          .matchAll(/\*\*((?:[A-Z][\w-]+ (?:[a-z.]+ )?)*[A-Z][\w-]+)\*\*(?: \(`([^`]+)`\))?/g),
      ]
        .filter(([, title, key]) => {
          const command = COMMANDS.find((one) => one.title === title);
          const runsIt = ([bound, name]) => bound === key && name === `sodalite:${command.name}`;
          return !command || (key && !bindings.some(runsIt));
        })
        .map(([text]) => text),
    ));

  it('names only chords that are bound', () =>
    assertNone(({ code }) =>
      code.filter((one) => /^ctrl-; ./.test(one) && !bindings.some(([key]) => key === one)),
    ));

  it('names only settings, CSS classes and members of ext that exist', () => {
    const source = [...below('lib', '.ts'), ...below('styles', '.less')].map(read).join('');
    const types = read(path.join(ROOT, 'sodalite.d.ts'));
    assertNone(({ prose, code }) => [
      ...[...prose.matchAll(/\bsetting(?:\]\(\S+\))?\s`([^`]+)`/g)]
        .map(([, name]) => name)
        .filter((name) => !(name in manifest.configSchema)),
      ...code.filter((one) => /^(--)?sodalite-[a-z-]+$/.test(one) && !source.includes(one)),
      ...code.filter((one) => /^ext\.\w/.test(one) && !types.includes(` ${one.split(/\W/)[1]}`)),
    ]);
  });
});

const onTheJvm = async () => connectedHarness(await sharedEndpoint('nrepl'));

async function evaluateAll(harness, code, file) {
  const document = harness.open(`│${code}`, file);
  const source = document.source();
  document.select([source.pointAt(0), source.pointAt(code.length)]);
  await harness.run('evaluate-selection');
  assert.deepEqual([...new Set(document.results().map(({ state }) => state.type))], ['value']);
  return harness;
}

/** Each runs an example where the manual says to put it. The first that matches is used. */
const PLACES = [
  [
    /^js\n/,
    async (code) => {
      const harness = await onTheJvm();
      // A stand-in for Pulsar's one global, so that the example has nothing else in scope.
      const atom = {
        packages: { activatePackage: async () => ({ mainModule: { ext: harness.ext } }) },
        commands: { add: (_, name, run) => harness.palette.set(name, { run }) },
      };
      await vm.runInThisContext(`(atom) => eval(${JSON.stringify(code)})`)(atom);
      return harness;
    },
  ],
  [
    /^cson\n/,
    async (code) => {
      const harness = await onTheJvm();
      // A value on one line of CSON is also JavaScript.
      const [, key, value] = code.match(/^"\*":\n {2}sodalite:\n {4}([\w-]+): (.*)\n$/);
      harness.editor.preferences.set(key, vm.runInThisContext(value));
      return harness;
    },
  ],
  [
    /^clojure\n;; \.sodalite\.edn/,
    (code) => {
      const { settings, problems } = readProjectFile(code);
      assert.deepEqual(problems, []);
      assert.notDeepEqual(settings, {});
      for (const recipe of settings.recipes ?? []) parseRecipe(recipe, ROOT, 'The example');
      settings.snippets?.forEach(snippetOf);
      readMappings(settings['fiddle-paths'] ?? [], ROOT);
    },
  ],
  [/^clojure\n;; config\.cljs/, (code) => withHome({ [CONFIG]: code })],
  [
    /^clojure\n;; ClojureScript/,
    async (code) => {
      const harness = await connectedHarness(await sharedEndpoint('nbb'));
      return evaluateAll(harness, `(ns manual.example-test)\n${code}`, 'example_test.cljs');
    },
  ],
  [
    /^clojure\n/,
    async (code) => {
      const harness = await onTheJvm();
      harness.pages = [];
      harness.editor.pages = { show: async (page) => harness.pages.push(page) };
      return evaluateAll(harness, code, 'example.clj');
    },
  ],
];

const timesABlock = (command) => async (harness) => {
  harness.open('(+ 1 │2)');
  await harness.run(command);
  await waitFor(() => /Elapsed time/.test(harness.consoleText));
};

/** What the manual says that an example does, by some text that is only in that example. */
const EFFECTS = {
  'user:time-block': timesABlock('user:time-block'),
  'defn time-block': timesABlock('time-block'),
  'Tap form': async (harness) => {
    harness.open('│(+ 1 2)');
    await harness.ext.run_command('tap-form');
    assert.equal(harness.resultText, 'true');
  },
  "name: 'money'": async (harness) => {
    await harness.evaluate("│(tagged-literal 'money 12)");
    assert.equal(drawn(harness).querySelector('b').textContent, '€12');
  },
  'SQL clauses': async (harness) => {
    await harness.evaluate('(sql/format {:wh│ere 1})', 'doc-for-var');
    assert.match(drawn(harness).textContent, /Keeps the rows for which the condition holds/);
  },
  'flare/html': async ({ pages }) =>
    assert.equal((await waitFor(() => pages[0])).title, 'Greeting'),
  '(?add 5)': async (harness) => {
    await harness.ext.evaluate_interactive(harness.document.source().text);
    const view = drawn(harness);
    (await waitFor(() => view.querySelector('.sodalite-interactive button'))).click();
    await waitFor(() => view.textContent.includes('Add5'));
  },
};

describe('an example of the manual, pasted alone', () => {
  const examples = PAGES.flatMap(({ name, examples }) =>
    examples.flatMap(({ info, content, map }) => {
      const run = PLACES.find(([pattern]) => pattern.test(`${info}\n${content}`))?.[1];
      return run ? { place: `${name}:${map[0] + 1}`, code: content, run } : [];
    }),
  );

  it('is there for each effect that is checked', () => {
    for (const text of Object.keys(EFFECTS))
      assert.equal(examples.filter(({ code }) => code.includes(text)).length, 1, text);
  });

  for (const { place, code, run } of examples) {
    it(`works at ${place}`, async () => {
      const harness = await run(code);
      await Object.entries(EFFECTS).find(([text]) => code.includes(text))?.[1](harness);
      assert.deepEqual(harness?.messages ?? [], []);
    });
  }
});
