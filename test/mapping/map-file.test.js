import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { loadMap, NavMeshError } from '../../host/index.ts';
import { decodeMap } from '../../host/mapping/map-format.ts';
import { Mapper } from '../../host/mapping/mapper.ts';
import { DEFAULT_RUN_OPTIONS } from '../../host/mapping/options.ts';
import { near, pose } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';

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

test('mutated map files with a correct checksum are read and meshed, or refused with our own error', async () => {
  const originals = [1, 2].map((version) => readFileSync(`test/fixtures/version-${version}.se2map`));
  const backend = new CpuBackend();
  let refused = 0;
  for (let i = 0; i < 120; i++) {
    const original = originals[(i >> 1) % 2];
    const bytes = Buffer.from(original);
    for (let count = i % 2 ? 1 : 8; count; count--)
      bytes[Math.floor(random(16, i % 2 ? 500 : bytes.length))] = random(0, 256);
    bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
    try {
      await new Mapper(decodeMap(bytes), DEFAULT_RUN_OPTIONS, backend).surface();
    } catch (error) {
      assert.instance(error, NavMeshError, error.stack);
      refused++;
    }
  }
  assert.ok(refused > 20 && refused < 116, `${refused}`);
});

test.run();
