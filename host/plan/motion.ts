// The robot's motions, and what they cost.
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../navmesh/polygons.ts';
import type { Robot } from '../robot/robot.ts';
import type { PlanOptions } from './options.ts';

/** The end of a leg. */
export interface Waypoint extends MeshPose {
  /** Whether the leg is a chord of an arc, on which position and yaw change together. */
  isSteered?: boolean;
}

/**
 * A path while it is planned. Unless a leg is steered, the robot turns on the spot to the next pose's yaw, within this
 * pose's sector, and then goes straight there. Turning on the move would save no time, since the two times add up.
 */
export type Route = Waypoint[];

/** A forbidden motion of less than this many metres is rounding. */
export const NEGLIGIBLE = 1e-9;
/** A difference of this many seconds is rounding. */
export const ROUNDING = 1e-9;
/** A stop, to change direction or to turn on the spot, is worth a detour of this many metres to a robot on arcs. */
const STOP_METRES = 2;
/** Shuffling a metre sideways takes about this many radians of turning, and any shuffle at all this many. */
const SHUFFLE_RADIANS_PER_METRE = 30;
const LEAST_SHUFFLE_RADIANS = 0.3;

/** 1 is forward, -1 is reverse, and 0 is neither. */
export type Gear = number;

/** The seconds for a metre in each direction, which are infinite if it is forbidden, and for a radian. */
interface Rates {
  forward: number;
  backward: number;
  sideways: number;
  turn: number;
  /** What any side step costs, however short. */
  sideStep: number;
}

/** Travel time, with the weights and bans of a query. */
export class Costs {
  /** In the quickest direction, so that it never overestimates. */
  readonly secondsPerMetre: number;
  readonly secondsPerRadian: number;
  readonly secondsPerStop: number;
  /** Whether the robot can move in any direction at any heading, so that it can reach all of its component. */
  readonly movesFreely: boolean;
  readonly stepsSideways: boolean;
  /** The gears that are not forbidden, and the cheaper one if they differ. */
  readonly gears: Gear[];
  readonly preferredGear: Gear;
  readonly keepAway: number;
  readonly #forward: number;
  readonly #backward: number;
  readonly #sideways: number;
  readonly #sideStep: number;

  static of(robot: Robot, { reverseCost = 1, sideways = true, keepAway = 0 }: PlanOptions = {}): Costs {
    const canSideStep = sideways && !robot.minTurningRadius;
    const rates = {
      forward: 1 / robot.forwardSpeed,
      backward: reverseCost / robot.forwardSpeed,
      sideways: canSideStep ? 1 / robot.sidewaysSpeed : Infinity,
      turn: 1 / robot.turnRate,
      sideStep: 0,
    };
    return new Costs(rates, keepAway);
  }

  private constructor(rates: Rates, keepAway: number) {
    const { forward, backward, sideways } = rates;
    this.secondsPerMetre = Math.min(forward, backward, sideways);
    this.secondsPerRadian = rates.turn;
    this.secondsPerStop = STOP_METRES * Math.min(forward, backward);
    this.movesFreely = forward + backward + sideways < Infinity;
    this.stepsSideways = sideways < Infinity;
    this.gears = [1, -1].filter((gear) => (gear > 0 ? forward : backward) < Infinity);
    this.preferredGear = Math.sign(backward - forward);
    this.keepAway = keepAway;
    this.#forward = forward;
    this.#backward = backward;
    this.#sideways = sideways;
    this.#sideStep = rates.sideStep;
  }

  /** The costs for planning a route that will be played backward. */
  reversed(): Costs {
    return this.#with({ forward: this.#backward, backward: this.#forward });
  }

  /** Allows side steps at the price of shuffling, if the robot has both gears and no side steps of its own. */
  withShuffles(): Costs {
    if (this.movesFreely || this.gears.length < 2) return this;
    const sideways = SHUFFLE_RADIANS_PER_METRE * this.secondsPerRadian + this.#forward + this.#backward;
    return this.#with({ sideways, sideStep: LEAST_SHUFFLE_RADIANS * this.secondsPerRadian });
  }

  /** The seconds for a straight move at a fixed yaw. A forbidden move takes infinitely long. */
  move(dx: number, dy: number, yaw: number): number {
    return this.moveFacing(dx, dy, Math.cos(yaw), Math.sin(yaw));
  }

  /** The same, for a caller that has the yaw's cosine and sine. */
  moveFacing(dx: number, dy: number, cos: number, sin: number): number {
    const ahead = cos * dx + sin * dy;
    const aside = Math.abs(cos * dy - sin * dx);
    const along = Math.abs(ahead) > NEGLIGIBLE ? this.#along(ahead) : 0;
    return aside > NEGLIGIBLE ? along + aside * this.#sideways + this.#sideStep : along;
  }

  /** The seconds for a move in the open, with the turns from one yaw and to another. Either may be NaN, for any. */
  quickestMove(dx: number, dy: number, fromYaw: number, toYaw: number): number {
    const turn = (a: number, b: number) => Math.abs(wrap(b - a)) || 0;
    const bearing = Math.atan2(dy, dx);
    let least = Infinity;
    for (const yaw of [bearing, bearing + Math.PI, fromYaw, toYaw]) {
      if (Number.isNaN(yaw)) continue;
      least = Math.min(least, this.move(dx, dy, yaw) + (turn(fromYaw, yaw) + turn(yaw, toYaw)) * this.secondsPerRadian);
    }
    return least;
  }

  /** The seconds for an arc, whose length is negative in reverse. */
  arc(length: number, turn: number): number {
    return (length ? this.#along(length) : 0) + Math.abs(turn) * this.secondsPerRadian;
  }

  /** The seconds charged between two motions, if their signs show a change of direction. */
  cusp(before: number, after: number): number {
    return before * after < 0 ? this.secondsPerStop : 0;
  }

  /** The seconds for a leg, without any turn on the spot before it. */
  leg(from: MeshPose, to: Waypoint): number {
    const turn = to.isSteered ? wrap(to.yaw - from.yaw) : 0;
    return this.move(to.x - from.x, to.y - from.y, to.yaw - turn / 2) + Math.abs(turn) * this.secondsPerRadian;
  }

  #with(changes: Partial<Rates>): Costs {
    const { forward = this.#forward, backward = this.#backward } = changes;
    const { sideways = this.#sideways, sideStep = this.#sideStep } = changes;
    return new Costs({ forward, backward, sideways, turn: this.secondsPerRadian, sideStep }, this.keepAway);
  }

  #along(metres: number): number {
    return metres < 0 ? -metres * this.#backward : metres * this.#forward;
  }
}

/** The size of a turn within a sector, times its slowdown. A yaw of NaN, as a free goal has, needs none. */
export function turnEffort(graph: Graph, sector: number, from: number, to: number): number {
  if (Number.isNaN(to)) return 0;
  const turn = graph.arcYaws.turn(graph.sectorArcs[sector], from, to);
  if (!graph.slowdowns || turn === Infinity) return Math.abs(turn);
  return Math.abs(turn) * graph.slowdowns.at(sector, from, turn);
}

/** The seconds for a route, with the last turn to `goalYaw` and without the penalties of its legs. */
export function routeCost(graph: Graph, costs: Costs, route: Route, goalYaw: number): number {
  let cost = 0;
  for (let i = 1; i < route.length; i++) {
    const from = route[i - 1];
    const to = route[i];
    const turn = to.isSteered ? 0 : turnEffort(graph, from.sector, from.yaw, to.yaw);
    cost += turn * costs.secondsPerRadian + costs.leg(from, to);
  }
  const { sector, yaw } = route.at(-1)!;
  return cost + turnEffort(graph, sector, yaw, goalYaw) * costs.secondsPerRadian;
}

/** The gear in which a leg is driven, or 0 if the robot stays where it is. */
export function gearOf(from: MeshPose, to: MeshPose): Gear {
  const ahead = (to.x - from.x) * Math.cos(to.yaw) + (to.y - from.y) * Math.sin(to.yaw);
  return Math.abs(ahead) > NEGLIGIBLE ? Math.sign(ahead) : 0;
}

/** How many times as long a straight move within a sector takes. */
export function slowdownIn({ slowdowns }: Graph, sector: number, yaw: number): number {
  return slowdowns ? slowdowns.at(sector, yaw) : 1;
}

/** The same at the sector's quickest yaw, for estimates. */
export function leastSlowdownIn({ slowdowns }: Graph, sector: number): number {
  return slowdowns ? slowdowns.least[sector] : 1;
}

export function centreXOf({ polygons: { boxes }, polygonOf }: Graph, sector: number): number {
  return (boxes[4 * polygonOf[sector] + MIN_X] + boxes[4 * polygonOf[sector] + MAX_X]) / 2;
}

export function centreYOf({ polygons: { boxes }, polygonOf }: Graph, sector: number): number {
  return (boxes[4 * polygonOf[sector] + MIN_Y] + boxes[4 * polygonOf[sector] + MAX_Y]) / 2;
}

/** Whether two sectors that hold one position are on the same storey. */
export function isSameSurface(graph: Graph, a: number, b: number): boolean {
  return a === b || graph.gates.targetsOf(a).includes(b);
}

/** The same route, without the poses in the middle of its straights. */
export function dropStraightPoses(route: Route): Route {
  const isEnd = (i: number) => i === 0 || i === route.length - 1;
  return route.filter((pose, i) => isEnd(i) || !isOnTheWay(route[i - 1], pose, route[i + 1]));
}

/** Whether a pose lies on the straight line between its neighbours, and the robot does not turn there. */
function isOnTheWay(before: MeshPose, pose: Waypoint, after: MeshPose): boolean {
  const inX = pose.x - before.x;
  const inY = pose.y - before.y;
  const outX = after.x - pose.x;
  const outY = after.y - pose.y;
  const along = inX * outX + inY * outY;
  const isStraight = along > 0 && Math.abs(inX * outY - inY * outX) < 1e-11 * along;
  return isStraight && !pose.isSteered && Math.abs(wrap(after.yaw - pose.yaw)) < 1e-11;
}

/** Used in place of `Math.hypot`, which is several times slower. */
export function distance(dx: number, dy: number): number {
  return Math.sqrt(dx * dx + dy * dy);
}
