// SEEDS=50000 npm test modelled runs many more scenes than the usual few hundred.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createEngine, NavMesh } from '../../host/index.ts';
import { checkInvariants } from '../helpers/mesh.js';
import { modelledScene } from '../helpers/modelled.js';
import { floor, sceneOf } from '../helpers/scenes.js';

const SEEDS = Number(process.env.SEEDS ?? 300);
const engine = await createEngine({ backend: 'cpu', threads: 1 });

/** The default robot's position keeps between these distances from an edge, less and plus what cells add. */
const NEAREST = 0.53 / 2 - 0.15;
const FARTHEST = 0.53 / 2 + 0.25;

function areaInside(rooms, margin) {
  return rooms.reduce((sum, { x, y }) => sum + (x[1] - x[0] - 2 * margin) * (y[1] - y[0] - 2 * margin), 0);
}

async function check(seed) {
  const { triangles, rooms, passages, pose } = modelledScene(seed);
  const built = await engine.build(sceneOf(triangles));
  const mesh = NavMesh.fromBytes(built.toBytes());
  if (seed % 20 === 0) checkInvariants(mesh);

  const { total } = mesh.summary.area;
  assert.ok(total >= areaInside(rooms, FARTHEST), `${total} m² is too little`);
  assert.ok(total <= areaInside(rooms, NEAREST) + passages, `${total} m² is too much`);
  const [first] = rooms;
  for (const { x, y, z, group } of rooms) {
    for (const corner of [pose(x[0] + 0.8, y[1] - 0.8, z), pose(x[1] - 0.8, y[0] + 0.8, z)]) {
      assert.is(mesh.probe(corner).channels.length, 40, 'a room is not safe');
      assert.is(mesh.areConnected(pose(1, 1, first.z), corner), group === first.group, 'a wall or a door is wrong');
    }
  }
}

test('modelled scenes have the area and the connections that their rooms and doors give them', async () => {
  const failures = [];
  for (let seed = 0; seed < SEEDS; seed++)
    await check(seed).catch(({ message }) => failures.push(`${seed}: ${message}`));
  assert.equal(failures, []);
});

test('a plain rectangle of any round size builds', async () => {
  for (const length of [10, 15, 20, 25, 30, 50]) {
    for (const width of [5, 12, 20, 35]) {
      const { area } = (await engine.build(sceneOf(floor([0, length], [0, width])))).summary;
      assert.ok(area.largestComponent > (length - 1) * (width - 1), `${length} × ${width}`);
    }
  }
});

test.run();
