const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** What each layer of lib/ may import, besides itself. */
const LAYERS = {
  model: [],
  languages: ['model'],
  render: ['model'],
  connection: ['model', 'languages'],
  app: ['model', 'languages', 'render', 'connection'],
  features: ['model', 'languages', 'render', 'connection', 'app'],
  ext: ['model', 'languages', 'render', 'connection', 'app', 'features'],
  pulsar: ['model', 'languages', 'render', 'app', 'features', 'ext'],
  cli: ['model', 'languages', 'render', 'app', 'features'],
};

const PULSAR_ONLY = 'Only main.ts and pulsar/ touch the editor.';
const MARKUP = {
  selector:
    'MemberExpression[property.name=/^(innerHTML|outerHTML|insertAdjacentHTML|setHTMLUnsafe)$/]',
  message: 'Values and output stay text. Build nodes, or go through render/markup.ts.',
};

/** Covers `import`, `export from`, `import()` and `require()` alike. */
function forbidImports(pattern, message) {
  return [
    `:matches(ImportDeclaration, ExportAllDeclaration, ExportNamedDeclaration, ImportExpression)[source.value=${pattern}]`,
    `CallExpression[callee.name="require"][arguments.0.value=${pattern}]`,
  ].map((selector) => ({ selector, message }));
}

function layerRules(layer, allowed, files = `lib/${layer}/**`) {
  const others = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const rule = `${layer}/ imports only ${allowed.join(', ') || 'itself'}.`;
  const inPulsar = layer === 'pulsar';
  return {
    files: [files],
    rules: {
      'no-restricted-globals': inPulsar ? 'off' : ['error', { name: 'atom', message: PULSAR_ONLY }],
      'no-restricted-syntax': [
        'error',
        MARKUP,
        ...forbidImports(`/^(\\.\\.\\u002F)+(${[...others, 'main'].join('|')})(\\u002F|$)/`, rule),
        ...(layer === 'model' ? forbidImports('/^(?!\\.\\u002F)/', rule) : []),
        ...(inPulsar ? [] : forbidImports('/^(atom|electron)$/', PULSAR_ONLY)),
      ],
    },
  };
}

module.exports = typescript.config(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['lib/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // A synchronous `require` is how a module loads on first use.
      '@typescript-eslint/no-require-imports': 'off',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
    },
  },
  ...Object.entries(LAYERS).map(([layer, allowed]) => layerRules(layer, allowed)),
  // The list of features includes the user's own extensions.
  layerRules('features', [...LAYERS.features, 'ext'], 'lib/features/index.ts'),
  { files: ['spec/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['spec/pulsar/**', 'spec/support/pulsar-*', 'examples/**', 'script/bench/**'],
    languageOptions: { globals: { ...globals.browser, atom: 'readonly' } },
  },
);
