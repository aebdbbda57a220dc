import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { labelCounts } from '../../host/base/labels.ts';
import { loadMap, NavMeshError } from '../../host/index.ts';
import { decodeMap } from '../../host/mapping/map-format.ts';
import { Mapper } from '../../host/mapping/mapper.ts';
import { resolveRunOptions } from '../../host/mapping/options.ts';
import { scratch } from '../helpers/files.js';
import { near, pose } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const random = randomOf(1);

/** For each pose, the kind of ground on which the robot fits there. */
const kindsAt = (mesh, ...spots) =>
  spots.map((spot) => (mesh.isValid(spot) ? 'confirmed' : mesh.probe(spot).assumed?.includes(0) ? 'assumed' : 'none'));

// Never make this file again. It has 2 × 2 m of sensed floor from the origin, the obstacle "deck" as floor from x = 3
// to 6, and the zone "slow", at half speed, over the deck.
test('a map of format version 1 opens whole, and its floor is assumed, since it recorded no air', async () => {
  const map = await loadMap('test/fixtures/version-1.se2map');
  near(map.mesh.plan(pose(4, 1), pose(5, 1)).cost, 4, 1e-6);
  assert.ok(await map.remove('deck'));
  await map.setObstacle('pebble', { size: [0.1, 0.1, 0.1], pose: { position: [1, 1, -0.2] } });
  const { mesh } = await map.update();
  assert.equal(kindsAt(mesh, pose(1, 1), pose(4, 1)), ['assumed', 'none']);
  await map.close();
});

// Never make this file again either. It has the same things, but is strict, and its floor was seen from (1, 1, 1).
test('a map of format version 2 opens whole, with the air that it saw', async () => {
  const map = await loadMap('test/fixtures/version-2.se2map');
  near(map.mesh.plan(pose(4, 1), pose(5, 1)).cost, 4, 1e-6);
  assert.ok(await map.remove('deck'));
  await map.setObstacle('pebble', { size: [0.1, 0.1, 0.1], pose: { position: [1, 1, -0.2] } });
  const { mesh } = await map.update();
  assert.equal(kindsAt(mesh, pose(1, 1), pose(0.5, 0.3), pose(4, 1)), ['confirmed', 'assumed', 'none']);
  await map.close();
});

// Nor this one. Its prior is 2 × 1 m of floor, with a pole at (1, 0.5) that the edit "pole" clears. "porch" lays floor up to x = 3.
test('a map of format version 3 keeps its prior, its gravity, its edits and the points that they have cleared', async () => {
  const map = await loadMap('test/fixtures/version-3-prior.se2map');
  const spots = [0.5, 1, 2.5].map((x) => pose(x, 0.5));
  assert.equal([kindsAt(map.mesh, ...spots), map.placement.gravity], [Array(3).fill('confirmed'), [0, 0.6, -0.8]]);
  for (const id of ['pole', 'porch']) await map.remove(id);
  assert.equal(kindsAt((await map.update()).mesh, ...spots), ['confirmed', 'none', 'none']);
  await map.close();
});

// Never make these two again. Their robot is 0.4 × 0.3 m. Of 3.2 × 1 m of floor, seen from (1.6, 0.5, 0.7), the first metre
// is grass at half speed, and a forbidden cable that is one point wide crosses it at x = 2.425.
const ALONG_THE_FLOOR = [0.5, 1.6, 2.05, 2.3, 2.75].map((x) => pose(x, 0.5));
const speedsAt = (mesh, spots) =>
  spots.map((spot) => (kindsAt(mesh, spot)[0] === 'none' ? 0 : (mesh.probe(spot).speed ?? 1)));

test('a map of format version 2 keeps its labels, which are then those of its points', async () => {
  const map = await loadMap('test/fixtures/version-2-labels.se2map');
  assert.equal(speedsAt(map.mesh, ALONG_THE_FLOOR), [0.5, 1, 1, 0, 1]);
  const counts = labelCounts(await map.surface());
  assert.equal(
    ['grass', 'cable'].map((label) => counts.get(label).points),
    [20 * 20, 20],
  );
  await map.close();
});

// It has seen the air around its sensor. The obstacle "deck" is floor from x = 4 to 7, under the zone "slow".
test('a map of format version 3 opens whole, and is saved as it was', async () => {
  const map = await loadMap('test/fixtures/version-3.se2map');
  assert.equal(speedsAt(map.mesh, [...ALONG_THE_FLOOR, pose(5, 1)]), [0.5, 1, 1, 0, 1, 0.25]);
  assert.equal(kindsAt(map.mesh, pose(1.6, 0.5), pose(0.3, 0.5)), ['confirmed', 'assumed']);
  assert.is(labelCounts(await map.surface()).get('paving').points, 43 * 20);
  await map.save(scratch('again.se2map'));
  assert.ok(readFileSync(scratch('again.se2map')).equals(readFileSync('test/fixtures/version-3.se2map')));
  assert.equal(await Promise.all(['deck', 'slow'].map((id) => map.remove(id))), [true, true]);
  await map.close();
});

test('mutated map files with a correct checksum are read, or refused with our own error', async () => {
  const originals = [1, 2, '2-labels', 3].map((version) => readFileSync(`test/fixtures/version-${version}.se2map`));
  const backend = new CpuBackend();
  let refused = 0;
  for (let i = 0; i < 120; i++) {
    const original = originals[(i >> 1) % originals.length];
    const bytes = Buffer.from(original);
    for (let count = i % 2 ? 1 : 8; count; count--)
      bytes[Math.floor(random(16, i % 2 ? 500 : bytes.length))] = random(0, 256);
    bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
    try {
      await new Mapper(decodeMap(bytes), resolveRunOptions({}), backend).surface();
    } catch (error) {
      assert.instance(error, NavMeshError, error.stack);
      refused++;
    }
  }
  assert.ok(refused > 20 && refused < 116, `${refused}`);
});

test.run();
