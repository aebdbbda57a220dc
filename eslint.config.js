import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import imports from './scripts/import-rules.js';

/** From the top down, as docs/architecture.md describes them. A folder imports only from the layers below its own. */
const LAYERS = [
  ['host/index.ts', 'host/cli.ts', 'host/build.ts'],
  ['host/commands/'],
  ['host/server/', 'host/viewer/', 'host/ros/'],
  ['host/api/'],
  ['host/io/'],
  ['host/mapping/'],
  ['host/audit/'],
  ['host/pipeline/'],
  ['host/plan/'],
  ['host/navmesh/'],
  ['host/robot/'],
  ['host/base/'],
  ['fallback-cpu/'],
  ['engine/'],
];

const forbid = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});

export default [
  { ignores: ['dist/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    plugins: { imports },
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'imports/no-circles': 'error' },
  },
  { files: ['host/**', 'fallback-cpu/**', 'engine/**'], rules: { 'imports/folder-order': ['error', LAYERS] } },
  forbid(['fallback-cpu/**'], ['webgpu', '**/dawn.ts', '**/gpu-backend.ts'], 'The CPU path stands alone.'),
  forbid(
    ['host/{base,robot,navmesh,plan,viewer}/**', 'host/api/mesh.ts'],
    ['node:*', '**/io/**', '**/mapping/**', '**/pipeline/**', '**/fallback-cpu/**'],
    'This runs in browsers too.',
  ),
];
