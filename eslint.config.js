import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import importSort from 'eslint-plugin-simple-import-sort'
import globals from 'globals'
import ts from 'typescript-eslint'

export default defineConfig(
  { ignores: ['dist', '.tap'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ['error', 'multi-line'] } },
  {
    plugins: { 'import-sort': importSort },
    rules: {
      'import-sort/imports': ['error', { groups: [['^node:', '^@?\\w', '^\\.']] }],
      'no-duplicate-imports': 'error',
    },
  },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  // AssemblyScript has types of its own, which asc checks.
  {
    files: ['src/kernels/**/*.ts'],
    ignores: ['src/kernels/binding/*'],
    extends: [ts.configs.recommended],
    rules: { 'no-loss-of-precision': 'off' },
  },
  {
    files: ['src/**/*.{ts,cts}', 'plugins/*.ts'],
    ignores: ['src/kernels/*.ts', 'src/kernels/!(binding)/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-require-imports': ['error', { allowAsImport: true }],
      // Our enums name bits and offsets, which are plain numbers.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      '@typescript-eslint/no-duplicate-enum-values': 'off',
    },
  },
)
