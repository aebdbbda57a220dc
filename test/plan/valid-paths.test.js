import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { resample } from '../../host/index.ts';
import { build } from '../helpers/mesh.js';
import { QUICKEST } from '../helpers/paths.js';
import { box, floor, placements, randomOf, sceneOf } from '../helpers/scenes.js';

const SEEDS = Number(process.env.SEEDS ?? 4);
const BODY = { length: 0.8, width: 0.4, height: 1 };
const CROUCH = { crouch: { height: 0.6, speed: 0.5 } };
const ROBOTS = [BODY, { ...BODY, ...CROUCH }, { ...BODY, ...CROUCH, minTurningRadius: 0.5 }];
const OPTIONS = [
  QUICKEST,
  { sideways: false },
  { goalTolerance: 0.3, yawTolerance: 0.3, cornerRadius: 0.5 },
  { partial: true },
];

/** A room with posts, low beams and a step, and with slow zones. */
function siteOf(random, placed) {
  const range = (size) => [7 * random()].flatMap((low) => [low, low + 0.1 + size * random()]);
  const things = [[0, 2], [0, 2], [0, 0.15], ...Array(5).fill([0.7, 1.2])].flatMap((heights) =>
    box(range(1.5), range(1.5), heights),
  );
  const zones = [0.3, 0.7].map((speed) => {
    const [[west, east], [south, north]] = [range(2), range(2)];
    return {
      outline: [
        [west, south],
        [east, south],
        [west, north],
      ],
      speed,
    };
  });
  return { scene: sceneOf(placed.triangles([...floor([0, 8], [0, 8]), ...things])), zones };
}

test('any fresh path is valid on its own mesh, also with poses added, for every drive and posture', async () => {
  let [paths, crouching] = [0, 0];
  for (const [seed, placed] of [...placements(SEEDS)].entries()) {
    const { scene, zones } = siteOf(randomOf(seed), placed);
    for (const robot of ROBOTS) {
      const mesh = await build(scene, { robot, zones });
      const ends = mesh.randomPoses({ seed });
      for (let i = 0; i < (robot.minTurningRadius ? 20 : 120); i++) {
        const query = [ends.next().value, ends.next().value, { ...OPTIONS[i % OPTIONS.length], maxExpansions: 5000 }];
        const { poses } = mesh.plan(...query);
        if (!poses.length) continue;
        assert.ok(
          mesh.isPathValid(poses) && mesh.isPathValid(resample(poses, 0.1, 0.2)),
          JSON.stringify([seed, robot, query]),
        );
        paths++;
        crouching += poses.some(({ crouch }) => crouch);
      }
    }
  }
  assert.ok(paths > 150 * SEEDS && crouching > 40 * SEEDS, `${paths} paths, of which ${crouching} crouch`);
});

test.run();
