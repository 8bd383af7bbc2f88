import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import less from 'less';
import { configs } from 'typescript-eslint';
import { COMMANDS, FEATURES } from '../lib/features';
import manifest from '../package.json';
import { generatedFiles } from '../script/lib/generated';
import { filesBelow } from '../script/lib/paths';
import { makeFolder, ROOT } from './support/files';

const read = (file) => fs.readFileSync(path.resolve(ROOT, file), 'utf8');
const below = (folder, ending) => filesBelow(path.join(ROOT, folder), ending);

describe('the manifest', () => {
  it('names only functions that main.ts exports', () => {
    const services = Object.values({ ...manifest.providedServices, ...manifest.consumedServices });
    const methods = [
      ...services.flatMap(({ versions }) => Object.values(versions)),
      ...Object.values(manifest.deserializers),
    ];
    for (const method of methods)
      assert.match(read('lib/main.ts'), new RegExp(`(export function|as) ${method}\\b`));
  });

  it('activates by itself', () =>
    assert.ok(!manifest.activationCommands && !manifest.activationHooks));

  it('has the settings that the source knows, and the source uses each', () => {
    const typed = [...read('lib/model/settings.ts').matchAll(/^ {2}'?([\w-]+)'?:/gm)].map(
      (match) => match[1],
    );
    assert.deepEqual(Object.keys(manifest.configSchema).sort(), typed.sort());
    const source = below('lib', '.ts')
      .filter((file) => !file.endsWith(path.join('model', 'settings.ts')))
      .map(read)
      .join('');
    assert.deepEqual(
      typed.filter((key) => !source.includes(`'${key}'`)),
      [],
    );
  });

  it('has a lock file that names no registry', () =>
    assert.doesNotMatch(read('package-lock.json'), /"resolved"/));
});

describe('the command table', () => {
  const bindings = below('keymaps', '.json').flatMap((file) =>
    Object.entries(JSON.parse(read(file))).flatMap(([selector, keys]) =>
      Object.entries(keys).map(([key, command]) => ({ selector, key, command })),
    ),
  );
  const names = COMMANDS.map(({ name }) => `sodalite:${name}`);

  it('has each name once', () => assert.equal(new Set(names).size, names.length));

  for (const [file, text] of Object.entries(generatedFiles())) {
    it(`is what ${file} was generated from`, () =>
      assert.equal(read(file), text, 'Run: npm run generate'));
  }

  it('has every command that a key is bound to', () => {
    assert.deepEqual(
      bindings.filter(({ command }) => command.startsWith('sodalite:') && !names.includes(command)),
      [],
    );
  });

  it('is bound only in editors with code to evaluate and our own panels, to few keys outside ctrl-;', () => {
    for (const { selector, key } of bindings) {
      assert.match(selector, /data-grammar[~^]?="source (clojure|ruby|js)|\.sodalite-/);
      // Single keys are taken only while a recording is open.
      if (selector.includes('.sodalite-stepping')) assert.match(key, /^.$/);
      else assert.match(key, /^(ctrl-; \S+|(shift-|ctrl-|alt-|cmd-)?enter|escape|up|down)$/);
    }
  });

  it('gives no chord two meanings', () => {
    const meanings = new Map();
    for (const { key, command } of bindings.filter((binding) => binding.key.includes(' '))) {
      assert.equal(meanings.get(key) ?? command, command, key);
      meanings.set(key, command);
    }
  });
});

describe('the source', () => {
  it('opens each file with a line on its purpose', () => {
    assert.deepEqual(
      below('lib', '.ts').filter((file) => !read(file).startsWith('// ')),
      [],
    );
  });

  it('has a folder with a commands.ts for each feature, and lists them all', async () => {
    const folders = fs.readdirSync(path.join(ROOT, 'lib/features'));
    for (const folder of folders.filter((name) => name !== 'index.ts')) {
      const [feature] = Object.values(await import(`../lib/features/${folder}/commands`));
      assert.ok(FEATURES.includes(feature), folder);
    }
  });
});

describe('the stylesheets', () => {
  it('compile with only the variables that every theme has, and take their colours from them', async () => {
    const define = (names, value) => names.map((name) => `@${name}: ${value};`).join('\n');
    const tones = [
      '',
      '-subtle',
      '-highlight',
      '-selected',
      '-info',
      '-success',
      '-warning',
      '-error',
    ];
    const folder = makeFolder({
      'ui-variables.less': [
        define(
          [
            ...tones.map((tone) => `text-color${tone}`),
            ...tones.slice(2).map((tone) => `background-color${tone}`),
            'base-border-color',
            'base-background-color',
            'overlay-background-color',
            'overlay-border-color',
            'tool-panel-background-color',
          ],
          '#123456',
        ),
        define(['font-size', 'component-padding', 'component-border-radius'], '3px'),
        define(['font-family'], 'serif'),
      ].join('\n'),
      'syntax-variables.less': define(
        [
          'text-color',
          'background-color',
          'selection-color',
          'gutter-text-color',
          'color-function',
          'color-added',
          'color-removed',
          'color-modified',
        ].map((name) => `syntax-${name}`),
        '#123456',
      ),
    });
    for (const file of below('styles', '.less')) {
      assert.match(
        (await less.render(read(file), { paths: [folder], filename: file })).css,
        /sodalite/,
      );
      assert.doesNotMatch(read(file), /:\s*#[\da-f]{3,6}\b|rgba?\(/i, file);
    }
  });
});

describe('the linter', () => {
  const BREACHES = [
    ['lib/model/text.ts', "import fs from 'node:fs';"],
    ['lib/render/table.ts', "import '../languages';"],
    ['lib/languages/clojure/form.ts', "await import('../../connection/wire');"],
    ['lib/app/app.ts', "require('../pulsar/workbench');"],
    ['lib/app/app.ts', "import '../features/watch/registry';"],
    ['lib/features/docs/docs.ts', "import '../../ext/start';"],
    ['lib/app/app.ts', 'atom.beep();'],
    ['lib/pulsar/dock.ts', "document.body.innerHTML = '';"],
  ];
  it('holds each layer to what it may use', async () => {
    const linter = new ESLint({ cwd: ROOT, overrideConfig: configs.disableTypeChecked });
    for (const [filePath, code] of BREACHES) {
      const [{ messages }] = await linter.lintText(code, { filePath });
      assert.ok(
        messages.some(({ ruleId }) => ruleId?.startsWith('no-restricted-')),
        `${code} in ${filePath}`,
      );
    }
  });
});
