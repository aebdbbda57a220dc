import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { resample } from '../../host/index.ts';
import { PathFollower } from '../../host/plan/path-follower.ts';
import { near, pose } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';

const timed = (...poses) => poses.map((each, time) => ({ ...each, time }));
const QUARTER = Math.PI / 2;

test('a noisy robot is followed out and back along one line, through a turn on the spot, in few poses or many', () => {
  const path = timed(
    pose(0, 0),
    pose(4, 0),
    pose(4, 0, 0, QUARTER),
    pose(4, 0, 0, 2 * QUARTER),
    pose(0, 0, 0, 2 * QUARTER),
  );
  const random = randomOf(1);
  for (const poses of [path, resample(path, 0.1, 0.17)]) {
    const follower = new PathFollower(poses, 1);
    for (const truth of resample(path, 0.07, 0.1)) {
      follower.moveTo({ ...truth, x: truth.x + random(-0.003, 0.003), y: truth.y + random(-0.1, 0.1) });
      assert.ok(follower.isOnPath);
      near(follower.rest.cost, 4 - truth.time, 0.15);
    }
  }
});

test('a robot has left its path when it is over 0.5 m beside it or on another storey, and may join it farther on', () => {
  const follower = new PathFollower(timed(pose(0, 0), pose(10, 0), pose(20, 0)), 1);
  const isOnPathAt = (...place) => (follower.moveTo(pose(...place)), follower.isOnPath);
  assert.equal(
    [isOnPathAt(1, 0.49), isOnPathAt(1, 0.51), isOnPathAt(1, 0, 3), isOnPathAt(15, 0)],
    [true, false, false, true],
  );
  near(follower.rest.length, 5, 1e-9);
  assert.not(isOnPathAt(5, 0));
});

test("a robot in a lift stays at the link's entrance until it is on the path beyond", () => {
  const poses = timed(pose(0, 0), { ...pose(2, 0), link: 'lift' }, pose(2, 0, 6), pose(0, 0, 6));
  const follower = new PathFollower(poses, 1);
  const indices = [pose(1, 0), pose(2, 0), pose(2.4, 0), pose(2, 0, 3), pose(2, 0, 6), pose(1, 0, 6)].map((robot) => {
    follower.moveTo(robot);
    assert.ok(follower.isOnPath);
    return follower.index;
  });
  assert.equal(indices, [0, 1, 1, 1, 2, 2]);
});

test.run();
