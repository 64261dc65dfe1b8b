import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NOT_ON_NJS = "njs's built-in engine lacks this; see src/engine/.";

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  { files: ['**/*.js'], ignores: ['templates/**'], languageOptions: { globals: globals.node } },
  // Callbacks of page.evaluate run in Chromium.
  {
    files: ['templates/**/*.js', 'test/browser/**', 'test/support/browser.js', 'test/bench/browser.js'],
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
  // File names hold control characters, and the patterns that deal with them say so.
  { rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**', '**/*.baked.ts'],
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
          message: 'See `before` in src/engine/strings.ts.',
        },
        {
          selector: 'CallExpression[callee.property.name="toString"][arguments.length>1]',
          message: 'See `decodePart` in src/engine/strings.ts.',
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
    ignores: ['src/cli/**', 'src/disk/**', '**/*.baked.ts', 'src/render/built-in.ts'],
    rules: { 'no-restricted-imports': ['error', { name: 'fs', message: 'Only src/disk/ touches the file system.' }] },
  },
);
