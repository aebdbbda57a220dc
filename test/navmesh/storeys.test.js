import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { mainStorey, storeysOf } from '../../host/navmesh/storeys.ts';
import { build } from '../helpers/mesh.js';
import { box, floor, placement, ramp, stairs } from '../helpers/scenes.js';

const HALL = floor([-12, 0], [-4, 8]);
const rounded = ({ level }) => Math.round(level * 10) / 10 + 0;
const levelsOf = async (...parts) => storeysOf((await build(parts.flat())).graph).map(rounded);

test('a small loft that stairs lead to is a storey, though no ground lies under it', async () => {
  assert.equal(await levelsOf(HALL, stairs(15, [0, 1.2], 0.2), floor([4.2, 7.2], [-1, 2], 3)), [0, 3]);
});

test('a landing, the top of a container and the top of a hill are not', async () => {
  const flight = stairs(10, [0, 1.2], 0.2);
  const upperFlight = placement(0, [5.8, 0, 2]).triangles(flight);
  const landing = floor([2.8, 5.8], [-1, 2], 2);
  assert.equal(await levelsOf(HALL, flight, landing, upperFlight, floor([8.6, 14], [-2, 3], 4)), [0, 4]);
  assert.equal(await levelsOf(HALL, box([0, 6], [0, 3], [0, 2.6])), [0]);
  assert.equal(await levelsOf(HALL, ramp([0, 10], [-4, 8], [0, 3]), floor([10, 14], [-4, 8], 3)), [0]);
});

test('the main storey is the full floor at the origin or else the lowest, and neither a roof nor a small cellar', async () => {
  const mainOf = async (sides) => {
    const { graph } = await build(sides.flatMap(([z, side]) => floor([0, side], [0, side], z)));
    return rounded(mainStorey(graph, storeysOf(graph)));
  };
  // prettier-ignore
  const cases = [
    [[[-3, 8], [0, 7], [3, 9]], 0],
    [[[20, 4], [23, 8], [26, 9]], 23],
  ];
  for (const [sides, level] of cases) assert.is(await mainOf(sides), level);
});

test.run();
