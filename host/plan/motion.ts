// The robot's motions, and what they cost.
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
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
/** A smoother makes a change only for this many seconds or more. */
export const MIN_SAVING = 0.01;
/** The metres of detour that a change of direction is worth: where a controller is in mind, and where only time is. */
const CUSP_METRES = { followed: 2, quickest: 0.05 };
/** The same for a motion that many controllers would not make: a turn the long way round, or a differential drive's reversing. */
export const UNFOLLOWED_METRES = 25;
/** What it takes to crouch and to stand up again. So no path clips a low place, or stands up for less time between two. */
export const CROUCH_SECONDS = 1;
/** Shuffling a metre sideways takes about this many radians of turning. */
const SHUFFLE_RADIANS_PER_METRE = 30;

const GRAIN_CELLS = 2;

/**
 * In metres. The mesh's edges are jagged at about this scale, so the planner takes places within it as alike, and looks at the
 * ground no more often than that.
 */
export function grainOf({ settings }: Graph): number {
  return GRAIN_CELLS * settings.cellSize;
}

/** 1 is forward, -1 is reverse, and 0 is neither. */
export type Gear = number;

/** The seconds for a metre in each direction, which are infinite if it is forbidden, and for a radian. */
interface Rates {
  forward: number;
  backward: number;
  sideways: number;
  turn: number;
  cusp: number;
  /** What any side step costs, however short. */
  sideStep: number;
}

/** Travel time, with the weights and bans of a query. */
export class Costs {
  /** In the quickest direction, so that it never overestimates. */
  readonly secondsPerMetre: number;
  readonly secondsPerRadian: number;
  /** Whether the robot can move in any direction at any heading, so that it can reach all of its component. */
  readonly movesFreely: boolean;
  readonly stepsSideways: boolean;
  /** Whether its side steps stand for shuffling back and forth. */
  readonly shuffles: boolean;
  /** The gears that are not forbidden, and the cheaper one if they differ. */
  readonly gears: Gear[];
  readonly preferredGear: Gear;
  readonly keepAway: number;
  readonly #cusp: number;
  readonly #forward: number;
  readonly #backward: number;
  readonly #sideways: number;
  readonly #sideStep: number;

  /** Without options, they are the true time. */
  static of(robot: Robot, { reverseCost = 1, sideways = true, keepAway = 0 }: PlanOptions = {}): Costs {
    const canSideStep = sideways && !robot.minTurningRadius;
    const rates = {
      forward: 1 / robot.forwardSpeed,
      backward: reverseCost / robot.forwardSpeed,
      sideways: canSideStep ? 1 / robot.sidewaysSpeed : Infinity,
      turn: 1 / robot.turnRate,
      cusp: CUSP_METRES[robot.minTurningRadius || keepAway ? 'followed' : 'quickest'] / robot.forwardSpeed,
      sideStep: 0,
    };
    return new Costs(rates, keepAway);
  }

  private constructor(rates: Rates, keepAway: number) {
    const { forward, backward, sideways } = rates;
    this.secondsPerMetre = Math.min(forward, backward, sideways);
    this.secondsPerRadian = rates.turn;
    this.#cusp = rates.cusp;
    this.movesFreely = forward + backward + sideways < Infinity;
    this.stepsSideways = sideways < Infinity;
    this.shuffles = rates.sideStep > 0;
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

  /** Forbids the dearer gear. */
  inPreferredGear(): Costs {
    return this.#with(this.preferredGear > 0 ? { backward: Infinity } : { forward: Infinity });
  }

  /** Allows side steps at the price of shuffling, if the robot has both gears and no side steps of its own. */
  withShuffles(): Costs {
    return this.movesFreely || this.gears.length < 2 ? this : this.#with(this.#shuffling);
  }

  /** For the route that guides a car: it may shuffle with any gears, and keeps so far away from walls. */
  asGuide(keepAway: number): Costs {
    return this.#with(this.#shuffling, keepAway);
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

  /** About the least seconds for a move in the open, with the turns from one yaw and to another. The first may be NaN. */
  leastMove(metres: number, bearing: number, fromYaw: number, toYaw: number): number {
    const before = Math.abs(wrap(bearing - fromYaw));
    const after = Math.abs(wrap(toYaw - bearing));
    const forward = metres * this.#forward + ((before || 0) + after) * this.secondsPerRadian;
    const backward = metres * this.#backward + ((Math.PI - before || 0) + Math.PI - after) * this.secondsPerRadian;
    const aside = metres * this.#sideways + (Math.abs(wrap(toYaw - fromYaw)) || 0) * this.secondsPerRadian;
    return Math.min(forward, backward, aside || 0);
  }

  /** Whether a move is quicker at a yaw that is `off` its line than facing along it, and then turning to that yaw. */
  prefersSideStep(metres: number, off: number): boolean {
    const turning = Math.abs(off) * this.secondsPerRadian + metres * this.#forward;
    // The first test is only quicker: it has a bound for the sine.
    const least = metres * this.#sideways * (2 / Math.PI) * Math.abs(off);
    return least < turning && Math.abs(off) <= Math.PI / 2 && this.move(metres, 0, off) < turning;
  }

  /** The seconds for an arc, whose length is negative in reverse. */
  arc(length: number, turn: number): number {
    return (length ? this.#along(length) : 0) + Math.abs(turn) * this.secondsPerRadian;
  }

  /** The seconds for a penalty of some metres. In a dearer gear, it counts as many times more as the time does. */
  detour(metres: number, gear: Gear): number {
    return metres && metres * (gear && gear === -this.preferredGear ? this.#along(gear) : this.secondsPerMetre);
  }

  dearerOf(a: Gear, b: Gear): Gear {
    return a === -this.preferredGear ? a : b;
  }

  /** The seconds charged between two motions, if their signs show a change of direction. */
  cusp(before: number, after: number): number {
    return before * after < 0 ? this.#cusp : 0;
  }

  /** The seconds for a leg, without any turn on the spot before it. */
  leg(from: MeshPose, to: Waypoint): number {
    const turn = to.isSteered ? wrap(to.yaw - from.yaw) : 0;
    return this.move(to.x - from.x, to.y - from.y, to.yaw - turn / 2) + Math.abs(turn) * this.secondsPerRadian;
  }

  get #shuffling(): Partial<Rates> {
    return {
      sideways: SHUFFLE_RADIANS_PER_METRE * this.secondsPerRadian + 2 * this.secondsPerMetre,
      sideStep: 2 * this.#cusp,
    };
  }

  #with(changes: Partial<Rates>, keepAway = this.keepAway): Costs {
    const { forward = this.#forward, backward = this.#backward } = changes;
    const { sideways = this.#sideways, sideStep = this.#sideStep } = changes;
    return new Costs(
      { forward, backward, sideways, turn: this.secondsPerRadian, cusp: this.#cusp, sideStep },
      keepAway,
    );
  }

  #along(metres: number): number {
    return metres < 0 ? -metres * this.#backward : metres * this.#forward;
  }
}

/** The seconds for a turn on the spot within a sector. A yaw of NaN, as a free goal has, needs none. */
export function turnCost(graph: Graph, costs: Costs, sector: number, from: number, to: number): number {
  if (Number.isNaN(from + to)) return 0;
  const turn = graph.arcYaws.turn(graph.sectorArcs[sector], from, to);
  const slowdown = graph.slowdowns && turn < Infinity ? graph.slowdowns.at(sector, from, turn) : 1;
  const seconds = Math.abs(turn) * costs.secondsPerRadian * slowdown;
  return costs.keepAway && Math.abs(turn) > Math.PI ? seconds + costs.detour(UNFOLLOWED_METRES, 0) : seconds;
}

/** The seconds for a route, with the last turn to `goalYaw` and without the penalties of its legs. */
export function routeCost(graph: Graph, costs: Costs, route: Route, goalYaw: number): number {
  let cost = 0;
  for (let i = 1; i < route.length; i++) {
    const from = route[i - 1];
    const to = route[i];
    cost += (to.isSteered ? 0 : turnCost(graph, costs, from.sector, from.yaw, to.yaw)) + costs.leg(from, to);
  }
  const { sector, yaw } = route.at(-1)!;
  return cost + turnCost(graph, costs, sector, yaw, goalYaw);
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

/** A goal without a yaw may be reached in any sector of its polygon that is in its component. */
export function sectorsOfGoal(graph: Graph, goal: MeshPose): number[] {
  if (!Number.isNaN(goal.yaw)) return [goal.sector];
  const component = graph.componentOf(goal.sector);
  return graph.sectorsOf(graph.polygonOf[goal.sector]).filter((sector) => graph.componentOf(sector) === component);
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

/** The metres by which a leg leads to the left of its heading. */
export function sideStepOf(from: MeshPose, to: MeshPose): number {
  return (to.y - from.y) * Math.cos(to.yaw) - (to.x - from.x) * Math.sin(to.yaw);
}

/** Used in place of `Math.hypot`, which is several times slower. */
export function distance(dx: number, dy: number): number {
  return Math.sqrt(dx * dx + dy * dy);
}
