// A route of turns on the spot and straight moves that knows its price, and takes a change only if that lowers it. A change
// is priced by its motion before it is traced, because tracing is the slow part.
import { wrap } from '../base/angles.ts';
import { type MeshPose, NOWHERE, sectorFor } from '../navmesh/locate.ts';
import { type LegEnd, SETTLING, sharpnessOf, slipAngleOf } from './following.ts';
import { distance, dropStraightPoses, type Gear, isSameSurface, NEGLIGIBLE, type Route, turnCost } from './motion.ts';
import { NO_PENALTY } from './penalties.ts';
import type { Setting } from './search-space.ts';

/** With `keepAway`, a corner must save this many metres, or the route would weave along the mesh's jagged edges. */
export const CORNER_METRES = 0.15;

/** A turn on the spot, and then a straight move to this pose. */
export class Leg implements LegEnd {
  x: number;
  y: number;
  yaw: number;
  sector: number;
  /** The one that the robot is in at the end. */
  gear: Gear = 0;
  slipAngle = 0;
  /** In seconds: for the corner at its beginning, and for the move with its penalty. */
  corner = NaN;
  move = NaN;
  penalty = NO_PENALTY;
  /** Its penalty's `head`, or what is felt here of the legs after it. */
  ahead = NaN;

  constructor(x: number, y: number, yaw: number, sector = NOWHERE) {
    this.x = x;
    this.y = y;
    this.yaw = yaw;
    this.sector = sector;
  }
}

export class PricedRoute {
  /** The start, the legs, and one more that goes nowhere, for the last turn. */
  readonly legs: Leg[];
  readonly #setting: Setting;
  readonly #from: MeshPose = { x: 0.5, y: 0.5, yaw: 0.5, sector: 0 };

  /** It ends with a turn to `goalYaw`, unless that is NaN. */
  constructor(setting: Setting, route: Route, goalYaw: number) {
    const legs = dropStraightPoses(route).map(({ x, y, yaw, sector }) => new Leg(x, y, yaw, sector));
    const { x, y, sector } = route.at(-1)!;
    this.#setting = setting;
    this.legs = [];
    this.legs.push(...legs, new Leg(x, y, goalYaw, sector));
    for (let i = 1; i < legs.length; i++) {
      this.#priceMove(legs[i - 1], legs[i]);
      if (this.#trace(legs[i - 1], legs[i]) !== NOWHERE) this.#addPenalty(legs[i - 1], legs[i], Infinity);
    }
    for (let i = legs.length - 1; i > 0; i--) this.#lookAhead(legs[i - 1], legs[i], this.legs[i + 1]);
    for (let i = 1; i <= legs.length; i++) this.legs[i].corner = this.#cornerPrice(legs[i - 1], this.legs[i]);
  }

  get route(): Route {
    return this.legs.slice(0, -1).map(({ x, y, yaw, sector }) => ({ x, y, yaw, sector }));
  }

  /** For some legs, with the corners at both ends. */
  priceOf(first: number, last: number): number {
    let price = this.legs[last + 1].corner;
    for (let i = first; i <= last; i++) price += this.legs[i].corner + this.legs[i].move;
    return price;
  }

  /** Replaces the legs from `first` to `last`, if the others are valid and cost less than the budget. They must end alike. */
  replace(first: number, last: number, others: Leg[], budget: number): boolean {
    const { graph, costs } = this.#setting;
    const { legs } = this;
    const end = others[others.length - 1];
    const next = legs[last + 1];
    const lastTurn = costs.arc(0, wrap(next.yaw - end.yaw) || 0);
    let left = budget - lastTurn;
    for (let i = 0, from = legs[first - 1]; i < others.length && left > 0; from = others[i++]) {
      others[i].corner = costs.arc(0, wrap(others[i].yaw - from.yaw));
      left -= others[i].corner + this.#priceMove(from, others[i]);
    }
    const endSector = left > 0 ? sectorFor(graph, graph.polygonOf[legs[last].sector], end.yaw, 0) : NOWHERE;
    if (endSector === NOWHERE) return false;

    for (let i = 0, from = legs[first - 1]; i < others.length; from = others[i++]) {
      const to = others[i];
      if (graph.arcYaws.turn(graph.sectorArcs[from.sector], from.yaw, to.yaw) === Infinity) return false;
      to.sector = this.#trace(from, to);
      // A leg may end over or under its aim, on another storey.
      if (to.sector === NOWHERE || (to === end && !isSameSurface(graph, to.sector, endSector))) return false;
      if (to === end) to.sector = endSector;
      if (!((left -= this.#addPenalty(from, to, left)) > 0)) return false;
    }
    for (let i = others.length - 1; i >= 0; i--) {
      const from = i ? others[i - 1] : legs[first - 1];
      const to = others[i];
      this.#lookAhead(from, to, i < others.length - 1 ? others[i + 1] : next);
      left += to.corner;
      if (!((left -= to.corner = this.#cornerPrice(from, to)) > 0)) return false;
    }
    const corner = this.#cornerPrice(end, next);
    if (!(left + lastTurn > corner)) return false;
    next.corner = corner;
    legs.splice(first, last + 1 - first, ...others);
    return true;
  }

  #priceMove(from: Leg, to: Leg): number {
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    const cos = Math.cos(to.yaw);
    const sin = Math.sin(to.yaw);
    const ahead = cos * dx + sin * dy;
    to.gear = from.gear;
    if (Math.abs(ahead) > NEGLIGIBLE) to.gear = ahead > 0 ? 1 : -1;
    to.slipAngle = slipAngleOf(to.gear || 1, ahead, cos * dy - sin * dx);
    return (to.move = this.#setting.costs.moveFacing(dx, dy, cos, sin));
  }

  /** For the leg that was last traced. */
  #addPenalty(from: Leg, to: Leg, enough: number): number {
    to.penalty = this.#setting.penalties.ofStraight(from, to, to.gear, enough);
    to.move += to.penalty.seconds;
    return to.penalty.seconds;
  }

  #lookAhead(from: Leg, to: Leg, next: Leg): void {
    if (to.penalty === NO_PENALTY) return;
    to.ahead = Math.max(to.penalty.head, (next.ahead || 0) * (1 - distance(to.x - from.x, to.y - from.y) / SETTLING));
  }

  #cornerPrice(from: Leg, to: Leg): number {
    const { graph, costs, penalties } = this.#setting;
    if (Number.isNaN(to.yaw)) return 0;
    const turn = graph.arcYaws.turn(graph.sectorArcs[from.sector], from.yaw, to.yaw);
    if (turn === Infinity) return turn;
    const seconds = turnCost(graph, costs, from.sector, from.yaw, to.yaw) + costs.cusp(from.gear, to.gear);
    if (!costs.keepAway) return seconds;
    // A change of direction unsettles a controller as much as any turn.
    const gear = costs.dearerOf(from.gear, to.gear);
    const settling = penalties.ofTurn(
      from.gear * to.gear < 0 ? Math.PI : sharpnessOf(turn, from, to),
      gear,
      from.penalty.tail + (to.ahead || 0),
    );
    if (!from.gear || !to.gear) return seconds + settling;
    return seconds + settling + penalties.ofCut(from, turn, to) + costs.detour(CORNER_METRES, gear);
  }

  /** The sector in which a leg ends, or `NOWHERE` if it leaves the mesh. */
  #trace({ x, y, sector }: Leg, to: Leg): number {
    const from = this.#from;
    from.x = x;
    from.y = y;
    from.yaw = to.yaw;
    from.sector = sector;
    return this.#setting.tracer.trace(from, to.x - x, to.y - y, 0);
  }
}
