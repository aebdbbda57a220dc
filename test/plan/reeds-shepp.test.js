import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { curvesBetween } from '../../host/plan/drives/reeds-shepp.ts';
import { Costs } from '../../host/plan/motion.ts';
import { ANYMAL } from '../../host/robot/presets.ts';
import { near, turn } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';

const BOTH_GEARS = Costs.of(ANYMAL);
const FORWARD_ONLY = Costs.of(ANYMAL, { reverseCost: Infinity });

/** Where exact arcs and straights lead. */
function endOf(from, arcs) {
  let { x, y, yaw } = from;
  for (const arc of arcs) {
    const next = yaw + arc.turn;
    x += arc.length * (arc.turn ? (Math.sin(next) - Math.sin(yaw)) / arc.turn : Math.cos(yaw));
    y += arc.length * (arc.turn ? (Math.cos(yaw) - Math.cos(next)) / arc.turn : Math.sin(yaw));
    yaw = next;
  }
  return { x, y, yaw };
}

test('any two poses have a curve, and every curve ends at the goal, keeps the radius and obeys the gears', () => {
  const random = randomOf(1);
  const randomPose = () => ({ x: random(-3, 3), y: random(-3, 3), yaw: random(-7, 7) });
  for (let i = 0; i < 400; i++) {
    const costs = i % 2 ? BOTH_GEARS : FORWARD_ONLY;
    const [from, radius] = [randomPose(), random(0.1, 3)];
    const to = i % 5 ? randomPose() : { ...randomPose(), yaw: NaN };
    const curves = curvesBetween(costs, { from, gear: 0, to, radius, budget: Infinity });
    assert.ok(curves.length);
    for (const { arcs } of curves) {
      const end = endOf(from, arcs);
      near(Math.hypot(end.x - to.x, end.y - to.y), 0, 1e-9);
      if (i % 5) near(turn(end.yaw, to.yaw), 0, 1e-9);
      for (const arc of arcs) {
        if (arc.turn) near(Math.abs(arc.length / arc.turn), radius, 1e-9);
        assert.ok(arc.length > 0 || costs === BOTH_GEARS);
      }
    }
  }
});

test('no forward drive of up to three random parts is cheaper than the first curve to its end', () => {
  const random = randomOf(2);
  for (let i = 0; i < 400; i++) {
    const from = { x: 0, y: 0, yaw: random(-3, 3) };
    const arcs = [0, 1, 2].map(() => {
      const length = random(0, 3);
      return { length, turn: Math.floor(random(-1, 2)) * length };
    });
    const driven = arcs.reduce((sum, arc) => sum + FORWARD_ONLY.arc(arc.length, arc.turn), 0);
    const [first] = curvesBetween(FORWARD_ONLY, { from, gear: 0, to: endOf(from, arcs), radius: 1, budget: Infinity });
    assert.ok(first.cost <= driven + 1e-6, JSON.stringify(arcs));
  }
});

test.run();
