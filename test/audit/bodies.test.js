import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explain, verify } from '../../host/index.ts';
import { build, near, pose } from '../helpers/mesh.js';
import { box, floor, placements, ramp, sceneOf } from '../helpers/scenes.js';

const DEGREE = Math.PI / 180;
const LANE = [-1.5, 1.5];
const [WEST, WHOLE] = [floor([-3, 0], LANE), floor([-3, 3], LANE)];
const WHEELS = { maxStep: 0.02, maxSlope: 20 * DEGREE, sidewaysSpeed: 0 };
const BASE = { length: 0.8, width: 0.5, top: 0.4 };
const MAST = { ...WHEELS, parts: [BASE, { length: 0.2, width: 0.2, bottom: 0.4, top: 1.6 }] };
const LOAD = { ...WHEELS, parts: [BASE, { length: 0.8, width: 1.2, bottom: 0.8, top: 1.2 }] };
const CHASSIS = { ...WHEELS, length: 1.2, width: 0.6, height: 0.4, wheelbase: 1, groundClearance: 0.03 };
const NOSED = { ...CHASSIS, wheelbase: 0.6 };
const RIGID_MAST = { ...MAST, wheelbase: 0.6, groundClearance: 0.1 };

const tan = (degrees) => Math.tan(degrees * DEGREE);
const crest = (degrees) => [...ramp([-3, 0], LANE, [-3 * tan(degrees), 0]), ...floor([0, 3], LANE)];
const foot = (degrees) => [...WEST, ...ramp([0, 3], LANE, [0, 3 * tan(degrees)])];
const BANK = ramp([-3, 3], LANE, [-3 * tan(10), 3 * tan(10)]);
const beside = (y, heights) => [...WHOLE, ...box([-0.1, 0.1], [y, 1.5], heights)];
/** On the bank, the top of the mast's lower side is this far downhill, and the top of its upper side this high. */
const LEAN = 1.6 * Math.sin(10 * DEGREE) + 0.1 * Math.cos(10 * DEGREE);
const PEAK = 1.6 * Math.cos(10 * DEGREE) + 0.1 * Math.sin(10 * DEGREE);

// The robot, a scene in which it fits, one in which it does not, and its pose. A crest rises under the belly by half the
// wheelbase times the tangent of half its angle: 1.7 cm at 4° and 4.4 cm at 10°. A ramp rises 2.1 and 5.3 cm under a 0.3 m nose.
// prettier-ignore
const PAIRS = {
  'a mast beside a shelf': [MAST, beside(0.11, [0.41, 2]), beside(0.09, [0.41, 2])],
  'a base under a shelf': [MAST, beside(0.2, [0.41, 2]), beside(0.2, [0.38, 2])],
  'a load over a post': [LOAD, beside(0.3, [0, 0.79]), beside(0.3, [0, 0.82])],
  'a belly over a crest': [CHASSIS, crest(4), crest(10)],
  'a nose at the foot of a ramp': [NOSED, foot(4), foot(10), [-0.3, 0]],
  'a tail at the foot of a ramp': [NOSED, foot(4), foot(10), [-0.3, 0, 0, Math.PI]],
  'a stone under a high belly': [RIGID_MAST, beside(0, [0, 0.015]), beside(0, [0, 0.08])],
  'a mast that pitches under a beam': [RIGID_MAST, ...[0.01, -0.03].map((gap) => [...BANK, ...box([-1, 1], LANE, [PEAK + gap, 2])])],
  'a mast that rolls toward a wall': [RIGID_MAST, ...[0.01, -0.01].map((gap) => [...BANK, ...box([-1, -LEAN - gap], LANE, [-1, 2])]), [0, 0, 0, Math.PI / 2]],
};

/** Only its robot matters to `verify` along a path. */
const meshFor = (robot, options) => build(floor([0, 1], [0, 1]), { robot, ...options });

for (const [name, [robot, free, blocked, spot = [0, 0]]] of Object.entries(PAIRS)) {
  test(`verify tells whether there is room for ${name}`, async () => {
    const mesh = await meshFor(robot);
    for (const place of placements(3)) {
      const verdictOn = (triangles) =>
        verify(mesh, sceneOf(place.triangles(triangles)), { path: [place.pose(...spot)] });
      assert.equal([(await verdictOn(free)).collisions, (await verdictOn(blocked)).collisions], [0, 1]);
    }
  });
}

// prettier-ignore
const CAUSES = [
  ['a mast beside a shelf', 'low-ceiling', 1], ['a base under a shelf', 'low-ceiling', 0],
  ['a load over a post', 'footprint-blocked', 1], ['a belly over a crest', 'belly-grounded'],
  ['a nose at the foot of a ramp', 'nose-grounded'], ['a tail at the foot of a ramp', 'tail-grounded'],
  ['a stone under a high belly', 'step-too-high', 0], ['a mast that pitches under a beam', 'low-ceiling', 1],
  ['a mast that rolls toward a wall', 'footprint-blocked', 1],
];

test('explain says what a body touches, and with which part', async () => {
  for (const [name, cause, part] of CAUSES) {
    const [robot, , blocked, spot = [0, 0]] = PAIRS[name];
    const [refusal] = await explain(await meshFor(robot), sceneOf(blocked), [pose(...spot)]);
    assert.equal([name, refusal.cause, refusal.part], [name, cause, part]);
  }
});

test('verify measures from the nearest part', async () => {
  const { closest } = await verify(await meshFor(MAST), sceneOf(beside(0.3, [0.5, 2])), { path: [pose(0, 0)] });
  near(closest.clearance, 0.2, 1e-9);
});

test('a load may overhang a drop, but not a keep-out zone, and the base neither', async () => {
  const zones = [{ outline: [[-2, -1], [-1, -1], [-1, -0.5], [-2, -0.5]], speed: 0 }]; // prettier-ignore
  const mesh = await meshFor(LOAD, { zones, onWarning() {} });
  const faultsAt = async (x, y) => {
    const verdict = await verify(mesh, sceneOf(floor([-3, 3], [-0.3, 0.3])), { path: [pose(x, y)] });
    return [verdict.unsupported, verdict.trespasses];
  };
  assert.equal([await faultsAt(1, 0), await faultsAt(1, 0.1), await faultsAt(-1.5, 0)], [[0, 0], [1, 0], [0, 1]]); // prettier-ignore
});

test.run();
