// Builds the menus and the reference pages from the command table and the settings schema.

const path = require('node:path');
const { ROOT, filesBelow } = require('./paths');

const CONTEXT_MENU = ['evaluate-block', 'evaluate-top-block', 'inspect-block', 'load-file'];
const NOTE = '<!-- Written by `npm run generate`. -->';

function keysOf(name) {
  const bindings = filesBelow(path.join(ROOT, 'keymaps'), '.json')
    .flatMap((file) => Object.values(require(file)))
    .flatMap(Object.entries);
  const keys = bindings
    .filter(([, command]) => command === `sodalite:${name}`)
    .map(([key]) => `\`${key}\``);
  return [...new Set(keys)].join(', ');
}

function table(headings, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)].join('\n');
}

function menus(groups) {
  const item = ({ name, title }) => ({ label: title, command: `sodalite:${name}` });
  const submenu = groups.map(({ title, commands }) => ({
    label: title,
    submenu: commands.map(item),
  }));
  const all = groups.flatMap(({ commands }) => commands);
  const context = CONTEXT_MENU.map((wanted) => item(all.find(({ name }) => name === wanted)));
  const menu = {
    menu: [{ label: 'Packages', submenu: [{ label: 'Sodalite', submenu }] }],
    'context-menu': {
      'atom-text-editor[data-grammar="source clojure"]': [{ label: 'Sodalite', submenu: context }],
    },
  };
  return `${JSON.stringify(menu, null, 2)}\n`;
}

/** The palette's title is given only where the name would not find it. */
function commandCell({ name, title }) {
  const isLikeName = title.toLowerCase().replaceAll(' ', '-') === name;
  return isLikeName ? `\`${name}\`` : `\`${name}\` (**${title}**)`;
}

function commandsPage(groups) {
  const sections = groups.map(({ title, commands }) => {
    const rows = commands.map((one) => [commandCell(one), keysOf(one.name), one.summary]);
    return `## ${title}\n\n${table(['Command', 'Keys', 'What it does'], rows)}`;
  });
  const introduction = [
    'Each command is in the command palette and under Packages > Sodalite. In a keymap, write `sodalite:` before its name.',
    'The keys work in Clojure editors, and [most of them in Ruby](ruby.md). Keys of one character work only while a recording is open.',
    'With a selection, `shift-enter` and `ctrl-enter` evaluate it. `escape` keeps its usual meaning when there is no result to clear.',
    '`cmd-enter` is bound only on macOS, whose newer releases use `ctrl-enter` for the context menu.',
  ];
  return `${[NOTE, '# Commands and keys', introduction.join('\n'), ...sections].join('\n\n')}\n`;
}

function settingsPage() {
  const rows = Object.entries(require('../../package.json').configSchema).map(([key, schema]) => {
    const choices = (schema.enum ?? []).map((choice) =>
      choice.value ? `\`${choice.value}\`: ${choice.description}.` : `\`${choice}\``,
    );
    const listed = schema.enum?.[0]?.value
      ? choices.join(' ')
      : choices.length > 0 && `One of ${choices.join(', ')}.`;
    return [
      `\`${key}\``,
      `\`${JSON.stringify(schema.default)}\``,
      [schema.description, listed].filter(Boolean).join(' '),
    ];
  });
  const introduction =
    'Change these in Settings > Packages > Sodalite, under `sodalite:` in config.cson, or [for one project](project-settings.md).';
  return `${[NOTE, '# Settings', introduction, table(['Setting', 'Default', 'Meaning'], rows)].join('\n\n')}\n`;
}

/** The commands of the features that share a menu. */
function commandGroups() {
  const { FEATURES } = require('../../lib/features');
  const titles = new Set(FEATURES.flatMap(({ menu }) => menu ?? []));
  return [...titles].map((title) => ({
    title,
    commands: FEATURES.filter(({ menu }) => menu === title).flatMap(({ commands }) => commands),
  }));
}

function generatedFiles() {
  const groups = commandGroups();
  return {
    'menus/sodalite.json': menus(groups),
    'docs/commands.md': commandsPage(groups),
    'docs/settings.md': settingsPage(),
  };
}

module.exports = { generatedFiles };
