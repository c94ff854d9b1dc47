import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const DROPPED_FAILURES = [
  'CatchClause[param=null]',
  'CallExpression[callee.property.name="catch"] > :function[params.length=0]',
  'CallExpression[callee.property.name="then"] > :function:nth-child(2)[params.length=0]',
  'MemberExpression[property.name="allSettled"]',
];
const NAME_IT = 'No failure is dropped. Name the expected ones with `expecting`, or pass it to `unexpected`.';

export default defineConfig(
  { ignores: ['dist', '.vscode-test', '.test-cache'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: ['**/*.js', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      'no-restricted-syntax': ['error', ...DROPPED_FAILURES.map((selector) => ({ selector, message: NAME_IT }))],
    },
  },
);
