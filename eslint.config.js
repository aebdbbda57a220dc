import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbid = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});

export default [
  { ignores: ['dist/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  forbid(['engine/**'], ['**/host/**', '**/fallback-cpu/**'], 'Imports run from host to fallback-cpu to engine.'),
  forbid(
    ['fallback-cpu/**'],
    ['**/host/**', 'webgpu', '**/dawn.ts', '**/gpu-backend.ts'],
    'The CPU path stands alone.',
  ),
  forbid(
    ['host/navmesh/**', 'host/plan/**', 'host/mesh.ts', 'host/viewer/**'],
    ['node:*', '**/io/**', '**/commands/**', '**/pipeline/**'],
    'This runs in browsers too.',
  ),
];
