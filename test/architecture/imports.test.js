import { ESLint } from 'eslint';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const eslint = new ESLint();

async function brokenRules(filePath, imported) {
  const [{ messages }] = await eslint.lintText(`export type { Anything } from '${imported}';\n`, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

test('a folder may import from below, but not from above or from the way in beside it', async () => {
  assert.equal(await brokenRules('host/plan/new.ts', '../navmesh/graph.ts'), []);
  assert.equal(await brokenRules('host/navmesh/new.ts', '../plan/path.ts'), ['imports/folder-order']);
  assert.equal(await brokenRules('host/viewer/new.ts', '../server/options.ts'), ['imports/folder-order']);
  assert.equal(await brokenRules('engine/new.ts', '../host/base/errors.ts'), ['imports/folder-order']);
});

test('only entry points lie at the top of host', async () => {
  assert.equal(await brokenRules('host/new.ts', './base/errors.ts'), ['imports/folder-order']);
});

test('a circle is refused, even one of types alone', async () => {
  assert.equal(await brokenRules('host/navmesh/gates.ts', './graph.ts'), ['imports/no-circles']);
});

test('code that runs in browsers imports nothing from Node', async () => {
  assert.equal(await brokenRules('host/base/new.ts', 'node:fs'), ['no-restricted-imports']);
});

test.run();
