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
const CURVES_TRACED = 2;
/** The side on which a turning circle lies. */
const LEFT = 1;
const RIGHT = -1;
/** A turn of less than this many radians is rounding. */
const NO_TURN = 1e-10;

/** The cheapest few curves within the budget, in that order. */
export function curvesBetween(costs: Costs, query: CurveQuery): Curve[] {
  const { from, to, radius } = query;
  const cheapest = new CheapestCurves(costs, query);
  const isFree = Number.isNaN(to.yaw);
  const fromSin = Math.sin(from.yaw);
  const fromCos = Math.cos(from.yaw);
  const toSin = isFree ? 0 : Math.sin(to.yaw);
  const toCos = isFree ? 0 : Math.cos(to.yaw);
  for (let firstSide = LEFT; firstSide >= RIGHT; firstSide -= 2) {
    // A goal without a yaw is a circle of no radius.
    for (let lastSide = isFree ? 0 : LEFT; lastSide >= RIGHT; lastSide -= 2) {
      const dx = to.x - from.x + radius * (firstSide * fromSin - lastSide * toSin);
      const dy = to.y - from.y + radius * (lastSide * toCos - firstSide * fromCos);
      const apart = distance(dx, dy);
      const bearing = apart > NEGLIGIBLE ? Math.atan2(dy, dx) : from.yaw;

      const across = (lastSide - firstSide) * radius;
      if (apart >= Math.abs(across)) {
        const tangent = apart > NEGLIGIBLE ? Math.sqrt(apart * apart - across * across) : 0;
        const slant = across && Math.atan2(across, tangent);
        cheapest.offer(firstSide, bearing - slant, tangent, 0, lastSide);
        if (tangent) cheapest.offer(firstSide, bearing + slant + Math.PI, -tangent, 0, lastSide);
      }

      if (firstSide !== lastSide || apart > 4 * radius) continue;
      const widest = Math.acos(apart / (4 * radius));
      for (let middleSide = LEFT; middleSide >= RIGHT; middleSide -= 2) {
        const spread = middleSide * widest;
        const yaw = bearing + spread + (firstSide * Math.PI) / 2;
        for (let gear = 1; gear >= -1; gear -= 2) {
          const length = radius * angleOf(-firstSide, Math.PI - 2 * spread, gear);
          cheapest.offer(firstSide, yaw, length, (-firstSide * length) / radius, lastSide);
        }
      }
    }
  }
  return cheapest.curves;
}

class CheapestCurves {
  readonly curves: Curve[] = [];
  readonly #costs: Costs;
  readonly #query: CurveQuery;

  constructor(costs: Costs, query: CurveQuery) {
    this.#costs = costs;
    this.#query = query;
  }

  /** Offers the curve whose middle part begins at a yaw. */
  offer(firstSide: number, yaw: number, length: number, turn: number, lastSide: number): void {
    const { from, gear, to, radius } = this.#query;
    const { curves } = this;
    const costs = this.#costs;
    const budget = curves.length < CURVES_TRACED ? this.#query.budget : curves[CURVES_TRACED - 1].cost;
    const middleCost = costs.arc(length, turn);
    const leastTurn = Math.abs(wrap(yaw - from.yaw)) + (Math.abs(wrap(to.yaw - yaw - turn)) || 0);
    if (!(middleCost + leastTurn * (radius * costs.secondsPerMetre + costs.secondsPerRadian) < budget)) return;
    const middleGear = Math.sign(length);
    const first = this.#cheaperLength(firstSide, yaw - from.yaw, gear, middleGear);
    const last = lastSide && this.#cheaperLength(lastSide, to.yaw - yaw - turn, middleGear, 0);
    const secondGear = Math.sign(first) || gear;
    const cusps = costs.cusp(gear, first) + costs.cusp(secondGear, length) + costs.cusp(middleGear || secondGear, last);
    const cost = costs.arc(first, first / radius) + middleCost + costs.arc(last, last / radius) + cusps;
    if (!(cost < budget)) return;
    const arcs: Arc[] = [];
    if (first) arcs.push({ length: first, turn: (firstSide * first) / radius });
    if (length) arcs.push({ length, turn });
    if (last) arcs.push({ length: last, turn: (lastSide * last) / radius });
    let place = Math.min(curves.length, CURVES_TRACED - 1);
    for (; place && curves[place - 1].cost > cost; place--) curves[place] = curves[place - 1];
    curves[place] = { arcs, cost };
  }

  /** Of the two ways round a circle, the cheaper one between two gears. */
  #cheaperLength(side: number, turn: number, before: Gear, after: Gear): number {
    const { radius } = this.#query;
    const costs = this.#costs;
    const forward = angleOf(side, turn, 1);
    const backward = angleOf(side, turn, -1);
    const forwardCost = costs.arc(radius * forward, forward) + costs.cusp(before, 1) + costs.cusp(1, after);
    const backwardCost = costs.arc(radius * backward, backward) + costs.cusp(before, -1) + costs.cusp(-1, after);
    return radius * (forwardCost <= backwardCost ? forward : backward);
  }
}

/** The radians of the circle on one side that make a turn in a gear. They go the long way round if they must. */
function angleOf(side: number, turn: number, gear: Gear): number {
  const short = side * wrap(turn);
  if (Math.abs(short) < NO_TURN) return 0;
  return short * gear > 0 ? short : short + gear * FULL_TURN;
}
