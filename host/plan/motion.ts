// The robot's motions, and what they cost.
import { wrap } from '../navmesh/channels.ts';
import type { Graph } from '../navmesh/graph.ts';
import { EPSILON, type Place } from '../navmesh/locate.ts';
import type { Robot } from '../robot/robot.ts';
import type { PlanOptions } from './options.ts';

/**
 * A path while it is planned. The robot turns on the spot to the next place's yaw, within this place's sector, and
 * then goes straight there. Turning on the move would save no time, since the two times add up.
 */
export type Route = Place[];

/** Planned yaws stay this many radians inside their channels, so that rounding cannot put them outside. */
const YAW_MARGIN = 1e-6;
/** A forbidden motion of less than this many metres is rounding. */
const NEGLIGIBLE = 1e-9;

/** Travel time, with the weights and bans of a query. */
export class Costs {
  /** Seconds a metre, in the quickest direction. */
  readonly pace: number;
  readonly perRadian: number;
  /** Whether the robot can move in any direction at any heading. */
  readonly isHolonomic: boolean;
  readonly avoidsReverse: boolean;
  readonly #forward: number;
  readonly #backward: number;
  readonly #sideways: number;

  constructor(robot: Robot, { reverseCost = 1, sideways = true }: PlanOptions = {}) {
    this.#forward = 1 / robot.forwardSpeed;
    this.#backward = reverseCost / robot.forwardSpeed;
    this.#sideways = sideways ? 1 / robot.sidewaysSpeed : Infinity;
    this.pace = Math.min(this.#forward, this.#sideways);
    this.perRadian = 1 / robot.turnRate;
    this.avoidsReverse = reverseCost > 1;
    this.isHolonomic = this.#sideways < Infinity && reverseCost < Infinity;
  }

  move(dx: number, dy: number, yaw: number): number {
    return this.moveFacing(dx, dy, Math.cos(yaw), Math.sin(yaw));
  }

  moveFacing(dx: number, dy: number, cos: number, sin: number): number {
    const ahead = cos * dx + sin * dy;
    const aside = Math.abs(cos * dy - sin * dx);
    const along = ahead < -NEGLIGIBLE ? -ahead * this.#backward : Math.abs(ahead) * this.#forward;
    return aside > NEGLIGIBLE ? along + aside * this.#sideways : along;
  }
}

/** The signed turn from one yaw to another that stays within a sector, or infinity if it lacks the second. */
export function turnIn({ sectorArcs, arcYaws }: Graph, sector: number, from: number, to: number): number {
  const arc = 2 * sectorArcs[sector];
  const reach = arcYaws[arc + 1];
  if (reach === Infinity) return wrap(to - from);
  const offset = wrap(to - arcYaws[arc]);
  return Math.abs(offset) > reach + EPSILON ? Infinity : offset - wrap(from - arcYaws[arc]);
}

/** The size of that turn. A yaw of NaN, as a free goal has, needs none. */
export function turnSize(graph: Graph, sector: number, from: number, to: number): number {
  return Number.isNaN(to) ? 0 : Math.abs(turnIn(graph, sector, from, to));
}

/** The nearest yaw in an arc. A yaw that is inside comes back unchanged. */
export function clampYaw(yaws: Float64Array, arc: number, yaw: number): number {
  const reach = yaws[2 * arc + 1] - YAW_MARGIN;
  const offset = wrap(yaw - yaws[2 * arc]);
  return Math.abs(offset) <= reach ? yaw : yaws[2 * arc] + Math.sign(offset) * reach;
}

/** With the last turn, to `goalYaw`. */
export function routeCost(graph: Graph, costs: Costs, route: Route, goalYaw: number): number {
  let cost = 0;
  for (let i = 1; i < route.length; i++) {
    const [from, to] = [route[i - 1], route[i]];
    const move = costs.move(to.x - from.x, to.y - from.y, to.yaw) * slowdownOf(graph, from, to);
    cost += turnSize(graph, from.sector, from.yaw, to.yaw) * costs.perRadian + move;
  }
  const { sector, yaw } = route.at(-1)!;
  return cost + turnSize(graph, sector, yaw, goalYaw) * costs.perRadian;
}

export function slowdownOf(graph: Graph, from: Place, to: Place): number {
  return graph.slowdown(from.sector, from.x, from.y, to.x, to.y);
}

/** `Math.hypot` is several times slower. */
export function distance(dx: number, dy: number): number {
  return Math.sqrt(dx * dx + dy * dy);
}
