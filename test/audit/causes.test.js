import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explain } from '../../host/index.ts';
import { build, near, pose } from '../helpers/mesh.js';
import { loadPoints, scan } from '../helpers/points.js';
import { box, floor, placements, ramp, randomOf, sceneOf } from '../helpers/scenes.js';

const DEGREE = Math.PI / 180;
const LANE = [-1, 1];
const [WEST, WHOLE] = [floor([-2, 0], LANE), floor([-2, 1], LANE)];
const slope = (degrees) => ramp([0, 1], LANE, [0, Math.tan(degrees * DEGREE)]);

/** What a robot with these limits meets at x = 0, and the cause that it is. */
// prettier-ignore
const hazardsFor = ({ height, maxStep, maxGap }, random) => [
  ['no-ground', WEST],
  ['no-ground', [...WEST, ...floor([maxGap + random(0.03, 0.3), 1], LANE)]],
  ['no-ground', [...WEST, ...floor([0, 1], LANE, -random(height, 3))]],
  ['too-steep', [...WEST, ...slope(random(40, 65))]],
  ['too-steep', [...WEST, ...slope(-random(40, 65))]],
  ['step-too-high', [...WHOLE, ...box([0, 1], LANE, [0, random(maxStep + 0.02, 0.45 * height)])]],
  ['step-too-high', [...WEST, ...floor([0, 1], LANE, -random(maxStep + 0.02, 0.45 * height))]],
  ['low-ceiling', [...WHOLE, ...box([0, 1], LANE, [random(0.6 * height, height - 0.01), 2])]],
  ['footprint-blocked', [...WHOLE, ...box([0, random(0.01, 0.5)], LANE, [0, random(0.6 * height, 2)])]],
];

test('a robot that reaches over a hazard is told that hazard, and one that stops short of it is not', async () => {
  for (const [seed, place] of placements(2).entries()) {
    const random = randomOf(seed);
    const [length, width, height] = [random(0.5, 1), random(0.4, 0.6), random(0.7, 1.2)];
    const robot = { length, width, height, maxStep: seed % 2 ? 0.2 : 0.02, maxGap: random(0.03, 0.1) };
    for (const [cause, triangles] of hazardsFor(robot, random)) {
      const scene = sceneOf(place.triangles(triangles));
      const mesh = await build(scene, { robot });
      const yaw = random(0, 90 * DEGREE);
      const reach = (length * Math.cos(yaw) + width * Math.sin(yaw)) / 2;
      const over = random(cause === 'too-steep' ? 0.1 : 0.03, 0.15);
      const anyHeading = { ...place.pose(over - width / 2, 0), yaw: undefined };
      const spots = [place.pose(over - reach, 0, 0, yaw), anyHeading, place.pose(-0.005 - reach, 0, 0, yaw)];
      const [facing, turning, short] = await explain(mesh, scene, spots);
      const causes = [facing?.cause, turning?.cause, short?.cause ?? 'mesh-too-coarse'];
      assert.equal(causes, [cause, cause, 'mesh-too-coarse'], `seed ${seed}: ${cause} is ${causes}`);
      const [origin, east] = [place.pose(0, 0), place.pose(1, 0)];
      const beyond = ({ x, y }) => (x - origin.x) * (east.x - origin.x) + (y - origin.y) * (east.y - origin.y);
      near(beyond(facing.at), over / 2, over / 2 + 0.002);
    }
  }
});

test('points give the same causes', async () => {
  const robot = { length: 0.8, width: 0.5, height: 1, maxStep: 0.15 };
  for (const [cause, triangles] of hazardsFor(robot, (least, most) => (least + most) / 2)) {
    const scene = await loadPoints(scan(triangles));
    const mesh = await build(scene, { robot });
    assert.is((await explain(mesh, scene, [pose(-0.15, 0)]))[0]?.cause, cause);
  }
});

test('a body that fits is told which setting keeps it out', async () => {
  const door = (width) => [...WHOLE, ...[[-1, -width / 2], [width / 2, 1]].flatMap((side) => box([-0.1, 0], side, [0, 2]))]; // prettier-ignore
  for (const [width, settings, cause, setting] of [
    [0.8, { clearance: 0.15 }, 'within-clearance', 'clearance'],
    [0.72, { refinement: 1 }, 'mesh-too-coarse', 'refinement'],
    [0.535, {}, 'mesh-too-coarse', 'cellSize'],
  ]) {
    const [refusal] = await explain(await build(door(width), settings), sceneOf(door(width)), [
      { x: -0.04, y: 0, z: 0 },
    ]);
    assert.equal([refusal?.cause, refusal?.setting], [cause, setting]);
  }
  // Side on, ANYmal has 0.185 m to spare at this edge. A channel of 90° sweeps it 0.27 m wider.
  const field = floor([-3, 3], [-3, 0]);
  const [beside] = await explain(await build(field, { channels: 4 }), sceneOf(field), [pose(0, -0.45)]);
  assert.is(beside.setting, 'channels');
});

test.run();
