// What a motion costs beyond its time at full speed: for slow ground, for crouching, and for a lack of room.
//
// Crampedness (room.ts) is charged twice. It counts by the metre, which draws a path away from a long wall. And each rise and
// fall of it counts, so that a tight spot is charged for its tightness, however short it is. It counts again wherever a
// controller strays from the path (following.ts).
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import { type MeshPose, NOWHERE } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import {
  crampednessOfCut,
  type LegEnd,
  LOOKAHEAD,
  RUN_OUT,
  SETTLING,
  sharpnessOf,
  STEERING_IN_HAND,
} from './following.ts';
import {
  type Costs,
  CROUCH_SECONDS,
  distance,
  type Gear,
  gearOf,
  grainOf,
  NEGLIGIBLE,
  type Route,
  sideStepOf,
  slowdownIn,
} from './motion.ts';
import { type Room, TOUCHING } from './room.ts';

/**
 * The metres of detour that a crampedness of 1 is worth: for each metre that it lasts, once for each spot, and for each radian
 * of a turn beside it.
 */
const PER_METRE = 0.5;
const PER_SPOT = 0.5;
const PER_RADIAN = 1.5;
/** The metres that are charged for each metre which an arc saves by using up the steering in hand. */
const PER_OVERSTEER = 4;

/** What is charged for a straight leg, and where on it the robot is cramped. */
class LegPenalty {
  seconds = 0;
  /** The greatest crampedness near each of its ends. That counts the less, the farther off it is. */
  head = 0;
  tail = 0;
  /** The share of the leg at which a corner would help the most, and by how much. */
  worst = 0.5;
  most = 0;
}

export const NO_PENALTY: Readonly<LegPenalty> = new LegPenalty();

export class Penalties {
  /** The radii at which a car is planned, the wanted one first. */
  readonly radii: number[];
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  readonly #costs: Costs;
  /** There is none unless room is wanted. */
  readonly #room: Room | undefined;
  readonly #sample: MeshPose = { x: 0.5, y: 0.5, yaw: 0.5, sector: 0 };

  constructor(graph: Graph, tracer: Tracer, costs: Costs, room: Room | undefined) {
    const least = graph.robot.minTurningRadius;
    this.radii = room ? [STEERING_IN_HAND * least, least] : [least];
    this.#graph = graph;
    this.#tracer = tracer;
    this.#costs = costs;
    this.#room = room;
  }

  crampedness(pose: MeshPose): number {
    return this.#room ? this.#room.crampedness(pose) : 0;
  }

  /** For valid legs, after a motion in the gear `before`. Past `enough` seconds, the count may stop short. */
  ofLegs(start: MeshPose, before: Gear, legs: Route, enough = Infinity): number {
    if (!this.#room && !this.#graph.slowdowns) return 0;
    let seconds = 0;
    for (let i = 0, from = start, cramped = NaN; i < legs.length && seconds <= enough; from = legs[i++]) {
      const to = legs[i];
      const dx = to.x - from.x;
      const dy = to.y - from.y;
      const gear = gearOf(from, to);
      seconds += this.ofCusp(from, before, gear);
      before = gear || before;
      if (to.isSteered) {
        const atFrom = Number.isNaN(cramped) ? this.crampedness(from) : cramped;
        cramped = this.crampedness(to);
        seconds += this.ofArc(from, to, gear * distance(dx, dy), atFrom, cramped);
      } else {
        cramped = NaN;
        const end = this.#tracer.trace({ x: from.x, y: from.y, yaw: to.yaw, sector: from.sector }, dx, dy, 0);
        if (end !== NOWHERE) seconds += this.ofStraight(from, to, gear, enough - seconds).seconds;
      }
    }
    return seconds;
  }

  /** For the straight leg that was last traced. Past `enough` seconds, the count may stop short. */
  ofStraight(from: MeshPose, to: MeshPose, gear: Gear, enough: number): Readonly<LegPenalty> {
    if (!this.#room && !this.#graph.slowdowns) return NO_PENALTY;
    const penalty = new LegPenalty();
    penalty.seconds = this.#delay(to.x - from.x, to.y - from.y, to.yaw);
    for (let side = -1; this.#room && side <= 1; side += 2) this.#addSide(penalty, from, to, gear, side, enough);
    return penalty;
  }

  /** The least that could be left of the last trace's penalty, once it is moved to the middle of its passages. */
  ofPassages(from: MeshPose, dx: number, dy: number, gear: Gear): number {
    const room = this.#room;
    const { sectors, shares, steps } = this.#tracer;
    const length = distance(dx, dy);
    let metres = 0;
    for (let step = 0, last = room ? room.narrowness(from.sector) : 0; room && step < steps; step++) {
      const narrowness = room.narrowness(sectors[step]);
      metres += charge(last, narrowness, length * (shares[step] - (step ? shares[step - 1] : 0)));
      last = narrowness;
    }
    return this.#delay(dx, dy, from.yaw) + this.#costs.detour(metres, gear);
  }

  /** The same where no straight leg leads from one sector to another, which makes a tight spot in between. */
  ofHop(from: number, to: number, length: number, gear: Gear): number {
    const room = this.#room;
    return room
      ? this.#costs.detour(charge(room.narrowness(from), room.narrowness(to), length) + PER_SPOT * TOUCHING, gear)
      : 0;
  }

  /** For a short arc, which is judged by the crampedness at its ends. Its length is negative in reverse. */
  ofArc(from: MeshPose, to: MeshPose, length: number, atFrom: number, atTo: number): number {
    const graph = this.#graph;
    const costs = this.#costs;
    const turn = Math.abs(wrap(to.yaw - from.yaw));
    const slowdown = (slowdownIn(graph, from.sector, from.yaw) + slowdownIn(graph, to.sector, to.yaw)) / 2;
    const oversteer = this.#room ? Math.max(2 * this.radii[0] * Math.sin(turn / 2) - Math.abs(length), 0) : 0;
    const metres = charge(atFrom, atTo, Math.abs(length)) + PER_OVERSTEER * oversteer;
    return (slowdown > 1 ? costs.arc(length, turn) * (slowdown - 1) : 0) + costs.detour(metres, Math.sign(length));
  }

  /** For the room that is needed to run out, if the gears show a change of direction. */
  ofCusp(pose: MeshPose, before: Gear, after: Gear): number {
    return this.#room && before * after < 0
      ? this.#costs.detour(PER_SPOT * this.#room.ahead(pose, before, RUN_OUT), 0)
      : 0;
  }

  /** For a turn between two legs. It makes the crampedness nearby worse, so a path lines up before a door. */
  ofTurn(turn: number, gear: Gear, cramped: number): number {
    return this.#costs.detour(PER_RADIAN * Math.abs(turn) * cramped, gear);
  }

  /** For cutting a corner. A controller turns the short way round, whichever way was planned. */
  ofCut(corner: LegEnd, turn: number, after: LegEnd): number {
    const sharpness = sharpnessOf(wrap(turn), corner, after);
    if (!this.#room || sharpness < NEGLIGIBLE) return 0;
    const cramped = crampednessOfCut(this.#graph, this.#tracer, this.#room, corner, wrap(turn), after);
    return this.#costs.detour(PER_RADIAN * sharpness * cramped, this.#costs.dearerOf(corner.gear, after.gear));
  }

  /** Measures the room on one side of the line that was last traced: 1 is its left, and -1 its right. */
  #addSide(penalty: LegPenalty, from: MeshPose, to: MeshPose, gear: Gear, side: number, enough: number): void {
    const room = this.#room!;
    const { sectors, shares, steps } = this.#tracer;
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    const length = distance(dx, dy);
    const asideX = (-side * room.wanted * dy) / length;
    const asideY = (side * room.wanted * dx) / length;
    // Open ground promises room only beside the body, which serves a leg within 30° of the heading.
    const facesAlong = 2 * Math.abs(sideStepOf(from, to)) < length;
    const parts = Math.ceil(length / grainOf(this.#graph));
    const { robot, slowdowns } = this.#graph;
    const staysUpright = Boolean(
      robot.crouch && slowdowns && !sectors.subarray(0, steps).some((sector) => slowdowns.mustCrouch(sector, to.yaw)),
    );
    const sample = this.#sample;
    sample.yaw = to.yaw;
    for (let part = 0, step = 0, last = 0; part <= parts && parts && penalty.seconds <= enough; part++) {
      const share = part / parts;
      while (shares[step] < share) step++;
      sample.x = from.x + share * dx;
      sample.y = from.y + share * dy;
      sample.sector = sectors[step];
      const isRoomy = facesAlong && !staysUpright && room.isRoomy(sample.sector);
      const cramped = isRoomy ? 0 : room.toward(sample, asideX, asideY, staysUpright);
      if (part && cramped + last) penalty.seconds += this.#costs.detour(charge(last, cramped, length / parts), gear);
      last = cramped;
      // The points that are known to have room are skipped.
      if (isRoomy) part = Math.max(part, Math.floor(shares[step] * parts));
      else if (!cramped && !staysUpright)
        part += Math.floor((parts - part) * room.staysFree((1 - share) * dx, (1 - share) * dy));
      if (!cramped) continue;
      penalty.head = Math.max(penalty.head, cramped * (1 - (share * length) / SETTLING));
      penalty.tail = Math.max(penalty.tail, cramped * (1 - ((1 - share) * length) / LOOKAHEAD));
      if (cramped * share * (1 - share) <= penalty.most) continue;
      penalty.most = cramped * share * (1 - share);
      penalty.worst = share;
    }
  }

  /** The seconds that slow ground and crouching add to the straight leg that was last traced. */
  #delay(dx: number, dy: number, yaw: number): number {
    const { slowdowns } = this.#graph;
    if (!slowdowns) return 0;
    const { sectors, shares, steps } = this.#tracer;
    let [excess, crouches] = [0, 0];
    for (let step = 0, wasLow = true; step < steps; step++) {
      const isLow = slowdowns.mustCrouch(sectors[step], yaw);
      excess += (slowdowns.of(sectors[step], isLow) - 1) * (shares[step] - (step ? shares[step - 1] : 0));
      crouches += Number(step > 0 && isLow !== wasLow);
      wasLow = isLow;
    }
    return (excess && excess * this.#costs.move(dx, dy, yaw)) + (crouches * CROUCH_SECONDS) / 2;
  }
}

/** The metres charged for a stretch over which the crampedness goes from one value to another. */
function charge(from: number, to: number, length: number): number {
  return (PER_METRE * length * (from + to) + PER_SPOT * Math.abs(to - from)) / 2;
}
