import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { build, near, pose } from '../helpers/mesh.js';
import { box, floor, placements, stairs } from '../helpers/scenes.js';

const ROOMS = floor([-3, 3], [-2, 2]);
/** With a way round its northern end. */
const WALL = box([0, 0.05], [-2, 0.8], [0, 2]);

/** Runs a check at a few placements. It gets the mesh, and a way to place a pose. */
async function atPlacements(triangles, options, check) {
  for (const place of placements(4)) check(await build(place.triangles(triangles), options), place.pose);
}

function apart(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

test('an end in a slot beside a wall is not carried through the wall, though that is the nearest ground', async () => {
  // Go2 is 0.31 m wide, and the slot between the cabinet and the wall 0.25 m.
  const cabinet = box([-1, -0.25], [-2, 0], [0, 0.3]);
  await atPlacements([...ROOMS, ...WALL, ...cabinet], { robot: 'go2' }, (mesh, at) => {
    const inSlot = at(-0.12, -1, 0, Math.PI / 2);
    assert.ok(apart(mesh.nearest(inSlot), inSlot) < 0.5);
    assert.is(mesh.plan(inSlot, at(2, -1)).status, 'start-off-mesh');
    assert.is(mesh.plan(at(2, -1), inSlot).status, 'goal-off-mesh');
    assert.throws(() => mesh.prune({ keepFrom: [inSlot] }), /on which side it belongs/);
  });
});

test('a heading that fits only behind the wall does not draw an end there', async () => {
  const corridor = box([-1.1, -0.6], [-2, 0], [0, 0.3]);
  await atPlacements([...ROOMS, ...WALL, ...corridor], { robot: 'go2' }, (mesh, at) => {
    const across = at(-0.12, -1, 0, 0);
    assert.ok(mesh.nearest(across, 0.7));
    assert.is(mesh.plan(across, at(2, -1), { snap: 0.7 }).status, 'start-off-mesh');
  });
});

test('a start whose body is in a wall leaves on its own side', async () => {
  await atPlacements([...ROOMS, ...WALL], { robot: 'go2' }, (mesh, at) => {
    for (const x of [-0.15, -0.1, -0.05]) {
      const { status, poses } = mesh.plan(at(x, -1, 0, Math.PI / 2), at(2, -1));
      assert.is(status, 'ok');
      assert.ok(apart(poses[0], at(-0.25, -1)) < 0.15, `from x = ${x}`);
    }
  });
});

test('an end just inside a hollow solid goes to the ground outside, and one well inside stays there', async () => {
  await atPlacements([...ROOMS, ...box([0, 2], [-1, 1], [0, 2])], {}, (mesh, at) => {
    const outside = at(-2, 0);
    const justInside = at(0.02, 0, 0, Math.PI / 2);
    assert.is(mesh.plan(outside, justInside).status, 'ok');
    assert.is(mesh.plan(justInside, outside).status, 'ok');
    assert.is.not(mesh.plan(outside, at(0.2, 0, 0, Math.PI / 2)).status, 'ok');
  });
});

test('an end keeps to its storey, however far it may move', async () => {
  const upstairs = floor([-3, 3], [-2, 2], 1.2);
  const clutter = Array.from({ length: 15 }, (_, i) => box([0.2 * i, 0.2 * i + 0.1], [-2, 2], [0, 0.5])).flat();
  const mesh = await build([...ROOMS, ...upstairs, ...clutter]);
  const inClutter = mesh.plan(pose(-2, 0), pose(1.5, 0), { snap: 3 });
  assert.is(inClutter.status, 'ok');
  near(inClutter.poses.at(-1).z, 0, 0.02);
  assert.is(mesh.plan(pose(-2, 0), pose(1.5, 0), { snap: 1.3 }).status, 'goal-off-mesh');
  // At the height of a sensor on the robot's back, the floor above is the nearer.
  assert.is(mesh.plan(pose(-2, 0, 0.8), pose(-1, 0), { snap: 1 }).status, 'ok');
});

test('on stairs that the robot cannot turn on, an end takes its heading from a step below', async () => {
  // The stairs end in a crosswise slot, and only sideways does the robot fit on the top step.
  const walls = [box([0, 1.1], [-1, -0.4], [0, 4]), box([0, 1.1], [0.4, 1], [0, 4]), box([1.8, 2], [-1, 1], [0, 4])];
  const steps = [...stairs(5, [-1, 1]), ...box([1.4, 1.8], [-1, 1], [0, 1.08])];
  const mesh = await build([...floor([-3, 0], [-2, 2]), ...steps, ...walls.flat()]);
  const start = pose(1.45, 0, 1.08);
  assert.equal(mesh.probe(start).channels, [10, 30]);
  assert.not(mesh.areConnected({ ...start, yaw: Math.PI / 2 }, pose(-2, 0)));
  assert.is(mesh.plan(start, pose(-2, 0)).status, 'ok');
});

test.run();
