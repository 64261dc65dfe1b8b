import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NOT_ON_NJS = "njs's built-in engine lacks this; see src/platform/engine/.";

// The folders of src/, from the bottom up. Each imports only from those before it; those in one list know nothing of each other.
const FOLDERS = [
  'platform/engine/**',
  'platform/*.ts',
  ['platform/text/**', 'platform/compression/**'],
  'platform/disk/**',
  foldersIn('config'),
  'listing/model/**',
  ['listing/order/**', 'listing/scan/**', 'listing/overrides/**'],
  'listing/visibility/**',
  'listing/*.ts',
  foldersIn('output'),
  'output/*.ts',
  foldersIn('features'),
  'features/*.ts',
  'checks/**',
  'request/model/**',
  ['request/cache/**', 'request/manage/**'],
  'request/*.ts',
  foldersIn('hosts'),
].map((level) => [level].flat().map((folder) => `./src/${folder}`));

function foldersIn(layer) {
  const entries = readdirSync(new URL(`src/${layer}`, import.meta.url), { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => `${layer}/${name}/**`);
}

const zones = FOLDERS.flatMap((level, height) =>
  level.map((target) => ({
    target,
    from: FOLDERS.slice(height)
      .flat()
      .filter((folder) => folder !== target),
    message: 'Imports go downwards only; see docs/architecture.md.',
  })),
);

export default defineConfig(
  { ignores: ['dist', 'release', 'templates'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  // Callbacks of page.evaluate run in Chromium.
  {
    files: ['test/browser/**', 'test/support/{browser,dom,viewer}.js', 'test/bench/browser.js'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/restrict-plus-operands': ['error', { allowNumberAndString: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js', '.mjs'] })],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  // File names hold control characters, and the patterns that deal with them say so.
  { rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/hosts/{cli,browser}/**', '**/*.baked.ts', 'src/platform/text/matching/folding.ts'],
    rules: {
      // Error's `cause` is missing from the built-in engine too.
      'preserve-caught-error': 'off',
      'no-restricted-globals': [
        'error',
        ...['Map', 'Set', 'WeakMap', 'Reflect', 'Intl'].map((name) => ({ name, message: NOT_ON_NJS })),
      ],
      'no-restricted-properties': [
        'error',
        ...['normalize', 'localeCompare'].map((property) => ({ property, message: NOT_ON_NJS })),
      ],
      'no-restricted-syntax': [
        'error',
        ...['ClassDeclaration', ':function[generator=true]', 'Literal[regex.flags=/[us]/]'].map((selector) => ({
          selector,
          message: NOT_ON_NJS,
        })),
        {
          selector: 'CallExpression[callee.property.name="split"] > Literal[regex]',
          message: 'See `textBefore` in src/platform/engine/strings.ts.',
        },
        {
          selector: 'CallExpression[callee.property.name="toString"][arguments.length>1]',
          message: 'See `decodePart` in src/platform/engine/strings.ts.',
        },
        {
          selector: String.raw`Literal[regex.pattern=/(^|[^\\])\[\]/]`,
          message: 'njs 0.8.9 rewrites "[]" even at the end of a class, and then cannot load the bundle.',
        },
        {
          selector: 'CallExpression > AwaitExpression.arguments',
          message: 'njs cannot await inside the arguments of a call.',
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/hosts/cli/**', 'src/platform/disk/**', '**/*.baked.ts', 'src/output/built-in.ts'],
    rules: {
      'no-restricted-imports': ['error', { name: 'fs', message: 'Only src/platform/disk/ touches the file system.' }],
    },
  },
);
