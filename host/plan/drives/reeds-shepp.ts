// The curves of bounded curvature between two poses, without regard to obstacles. A pose has a turning circle on
// either side. A curve leaves along one of the start's, and arrives along one of the goal's. Between them lies a
// common tangent, or a third circle that touches both:
//
//     .-.___________.-.          .-. .-.
//    ( s )         ( g )        ( s X g )
//     '-'           '-'          '-( )-'
//
// Driven forward, these are Dubins' curves. With each part driven either way, they are Reeds and Shepp's curves of up
// to three parts. Their longer ones are left out, since those save a little length by changing direction more often.
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { MeshPose } from '../../navmesh/locate.ts';
import { type Costs, distance, type Gear, NEGLIGIBLE } from '../motion.ts';
import type { Arc } from './arc-tracer.ts';

export interface Curve {
  arcs: Arc[];
  /** In seconds, with the changes of direction. */
  cost: number;
}

export interface CurveQuery {
  from: MeshPose;
  /** The gear in which the robot comes to `from`, or 0 from rest. */
  gear: Gear;
  /** A yaw of NaN leaves the heading free. */
  to: MeshPose;
  radius: number;
  /** Only cheaper curves are wanted. */
  budget: number;
}

/** Of the curves between two poses, only the cheapest few are worth tracing. */
export const CURVES_TRACED = 2;
/** 1 is left, and -1 is right. */
const SIDES = [1, -1];
const GEARS = [1, -1];
/** A turn of less than this many radians is rounding. */
const NO_TURN = 1e-10;

/** The curves within the budget, cheapest first. */
export function curvesBetween(costs: Costs, { from, gear, to, radius, budget }: CurveQuery): Curve[] {
  const curves: Curve[] = [];
  const isFree = Number.isNaN(to.yaw);

  /** The arc on one side that makes a turn in a gear. It goes the long way round if it must. */
  const lengthOf = (side: number, turn: number, inGear: Gear) => {
    const short = side * wrap(turn);
    if (Math.abs(short) < NO_TURN) return 0;
    return radius * (short * inGear > 0 ? short : short + inGear * FULL_TURN);
  };

  /** Of the two ways round a circle, the cheaper one between two gears. */
  const cheaperLength = (side: number, turn: number, before: Gear, after: Gear) => {
    const forward = lengthOf(side, turn, 1);
    const backward = lengthOf(side, turn, -1);
    const forwardCost = costs.arc(forward, forward / radius) + costs.cusp(before, 1) + costs.cusp(1, after);
    const backwardCost = costs.arc(backward, backward / radius) + costs.cusp(before, -1) + costs.cusp(-1, after);
    return forwardCost <= backwardCost ? forward : backward;
  };

  /** Offers the curve whose middle part begins at a yaw. */
  const offer = (firstSide: number, yaw: number, length: number, turn: number, lastSide: number) => {
    const middleCost = costs.arc(length, turn);
    if (!(middleCost < budget)) return;
    const middleGear = Math.sign(length);
    const first = cheaperLength(firstSide, yaw - from.yaw, gear, middleGear);
    const last = isFree ? 0 : cheaperLength(lastSide, to.yaw - yaw - turn, middleGear, 0);
    const secondGear = Math.sign(first) || gear;
    const thirdGear = middleGear || secondGear;
    const cusps = costs.cusp(gear, first) + costs.cusp(secondGear, length) + costs.cusp(thirdGear, last);
    const cost = costs.arc(first, first / radius) + middleCost + costs.arc(last, last / radius) + cusps;
    if (!(cost < budget)) return;
    const arcs = [
      { length: first, turn: (firstSide * first) / radius },
      { length, turn },
      { length: last, turn: (lastSide * last) / radius },
    ];
    curves.push({ arcs: arcs.filter((arc) => arc.length), cost });
  };

  const fromSin = Math.sin(from.yaw);
  const fromCos = Math.cos(from.yaw);
  const toSin = isFree ? 0 : Math.sin(to.yaw);
  const toCos = isFree ? 0 : Math.cos(to.yaw);
  for (const firstSide of SIDES) {
    // A goal without a yaw is a circle of no radius.
    for (const lastSide of isFree ? [0] : SIDES) {
      const dx = to.x - from.x + radius * (firstSide * fromSin - lastSide * toSin);
      const dy = to.y - from.y + radius * (lastSide * toCos - firstSide * fromCos);
      const apart = distance(dx, dy);
      const bearing = apart > NEGLIGIBLE ? Math.atan2(dy, dx) : from.yaw;

      const across = (lastSide - firstSide) * radius;
      if (apart >= Math.abs(across)) {
        const tangent = apart > NEGLIGIBLE ? Math.sqrt(apart * apart - across * across) : 0;
        for (const way of GEARS)
          offer(firstSide, bearing - Math.atan2(across, way * tangent), way * tangent, 0, lastSide);
      }

      if (firstSide !== lastSide || apart > 4 * radius) continue;
      for (const middleSide of SIDES) {
        const spread = middleSide * Math.acos(apart / (4 * radius));
        const yaw = bearing + spread + (firstSide * Math.PI) / 2;
        for (const way of GEARS) {
          const length = lengthOf(-firstSide, Math.PI - 2 * spread, way);
          offer(firstSide, yaw, length, (-firstSide * length) / radius, lastSide);
        }
      }
    }
  }
  return curves.sort((a, b) => a.cost - b.cost);
}
