// The motion model for a robot that turns on the spot and has one gear, where turn-and-go.ts has given up. That one tries
// a few poses on each portal, and may miss a way that is millimetres wide. Here a state is a whole *stretch* of a portal:
// all of it that one straight move reaches from the stretch before, at any heading that the sector between them admits.
//
//      :             . ' |
//      |       . '       |     The sector's yaws make a cone. Swept along one stretch (|),
//      | . '             |     it cuts the next out of the following portal (:).
//      | - - - - - - - - |
//      :                 :
//
// The poses are chosen afterward, from the goal backward.
import type { MeshPose } from '../../navmesh/locate.ts';
import { distance, NEGLIGIBLE, type Route, sectorsOfGoal } from '../motion.ts';
import { Portal } from '../portal.ts';
import type { Setting } from '../search-space.ts';
import { goalKey, type MotionModel, type Query } from '../search.ts';
import type { TimeToGo } from '../time-to-go.ts';
import { type Corridor, COST, GATE, NO_GATE, SECTOR } from '../states.ts';
import { PATIENCE } from './turn-and-go.ts';

/** From x, y to x + dx, y + dy. It runs along an axis, or is a point. */
interface Stretch {
  x: number;
  y: number;
  dx: number;
  dy: number;
}

/** The directions within `reach` radians of `bearing`, which make half a turn at most, or else all directions. */
interface Cone {
  bearing: number;
  reach: number;
}

/** Shares of a stretch, from and to. There are none if the first is greater. */
type Shares = [low: number, high: number];

/** For rounding: a cone keeps this many radians inside its arc, which is more than a clamped yaw does. */
const MARGIN = 2e-6;
/** In metres. */
const ROUNDING = 1e-12;
const AXES = [0, 1, 2, 3].map((quarter) => (quarter * Math.PI) / 2);

export class Sweep implements MotionModel {
  readonly pruning = { secondsPerRadian: 0, openYaw: 0, closedYaw: 0, lanes: 0 };
  readonly patience = PATIENCE;
  readonly #setting: Setting;
  readonly #timeToGo: TimeToGo;
  readonly #query: Query;
  readonly #goalSectors: number[];
  /** The move that led to each state: the cone of its directions, where it ended, and at which gate. A state's gate indexes these. */
  readonly #moves: { cone: Cone; stretch: Stretch; gate: number }[] = [];
  /** For each gate, the parts of its portal that have been reached. They do not overlap. */
  readonly #reached = new Map<number, Shares[]>();
  readonly #portal = new Portal();
  /** From the heading to the direction of travel. */
  readonly #flip: number;

  constructor(setting: Setting, timeToGo: TimeToGo, query: Query) {
    this.#setting = setting;
    this.#timeToGo = timeToGo;
    this.#query = query;
    this.#goalSectors = sectorsOfGoal(setting.graph, query.goal);
    this.#flip = setting.costs.gears[0] > 0 ? 0 : Math.PI;
  }

  expand(state: number): void {
    const { graph, states } = this.#setting;
    const { gates } = graph;
    const sector = states.integers[state + SECTOR];
    const from = this.#stretchAfter(states.integers[state + GATE]);
    const goal = pointAt(this.#query.goal);
    for (const cone of this.#conesOf(sector)) {
      if (this.#goalSectors.includes(sector)) {
        const [low, high] = sharesReached(from, cone, goal);
        if (low <= high) this.#open(state, cone, goal, NO_GATE);
      }
      for (let gate = gates.first(sector), end = gates.end(sector); gate < end; gate++) {
        const portal = stretchOf(this.#portal.between(graph, sector, gates.targets[gate]));
        const shares = sharesReached(from, cone, portal);
        if (this.#addIfNew(gate, shares)) this.#open(state, cone, partOf(portal, shares), gate);
      }
    }
  }

  /** Each leg goes on in the direction of the next if it can, and else keeps to the middle of its choices. */
  routeOf({ route: poses, gates: moves }: Corridor): Route {
    const { arcYaws, sectorArcs, gates } = this.#setting.graph;
    const backward: Route = [];
    let to = pointAt(this.#query.goal);
    let yaw = this.#query.goal.yaw;
    for (let i = poses.length - 1; i > 0; i--) {
      const { cone, gate } = this.#moves[moves[i]];
      const before = this.#stretchAfter(moves[i - 1]);
      const [low, high] = sharesReached(to, { ...cone, bearing: cone.bearing + Math.PI }, before);
      const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
      const inLine = (cos * (to.y - before.y) - sin * (to.x - before.x)) / (cos * before.dy - sin * before.dx);
      const share = inLine >= low && inLine <= high ? inLine : Math.min(Math.max((low + high) / 2, 0), 1);
      const from = partOf(before, [share, share]);
      const { sector } = poses[i - 1];
      const isMove = distance(to.x - from.x, to.y - from.y) > NEGLIGIBLE;
      const wanted = isMove || Number.isNaN(yaw) ? Math.atan2(to.y - from.y, to.x - from.x) - this.#flip : yaw;
      yaw = arcYaws.clamp(sectorArcs[sector], wanted);
      // The robot may have to turn on the portal before it is in the next sector.
      const yawInGate = gate === NO_GATE ? yaw : arcYaws.clamp(gates.arcs[gate], yaw);
      backward.push({ x: to.x, y: to.y, yaw: yawInGate, sector: poses[i].sector });
      if (yawInGate !== yaw) backward.push({ x: to.x, y: to.y, yaw, sector });
      to = from;
    }
    return [poses[0], ...backward.reverse()];
  }

  #stretchAfter(move: number): Stretch {
    return move === NO_GATE ? pointAt(this.#query.start) : this.#moves[move].stretch;
  }

  /** An arc of over half a turn takes two. */
  #conesOf(sector: number): Cone[] {
    const { arcYaws, sectorArcs } = this.#setting.graph;
    const bearing = arcYaws.middleOf(sectorArcs[sector]) + this.#flip;
    const reach = arcYaws.reachOf(sectorArcs[sector]) - MARGIN;
    if (reach <= Math.PI / 2 || reach === Infinity) return [{ bearing, reach }];
    return [-1, 1].map((side) => ({ bearing: bearing + side * (reach - Math.PI / 2), reach: Math.PI / 2 }));
  }

  #addIfNew(gate: number, [low, high]: Shares): boolean {
    const known = this.#reached.get(gate) ?? [];
    if (low > high || known.some(([from, to]) => from <= low + NEGLIGIBLE && to >= high - NEGLIGIBLE)) return false;
    const apart = known.filter(([from, to]) => from > high || to < low);
    const joined = [low, high, ...known.filter((shares) => !apart.includes(shares)).flat()];
    this.#reached.set(gate, [...apart, [Math.min(...joined), Math.max(...joined)]]);
    return true;
  }

  /** A state's costs are those of its stretch's middle. */
  #open(parent: number, cone: Cone, stretch: Stretch, gate: number): void {
    const { graph, states } = this.#setting;
    const before = partOf(this.#stretchAfter(states.integers[parent + GATE]), [0.5, 0.5]);
    const { x, y } = partOf(stretch, [0.5, 0.5]);
    const sector = gate === NO_GATE ? states.integers[parent + SECTOR] : graph.gates.targets[gate];
    const cost =
      states.numbers[parent + COST] + distance(x - before.x, y - before.y) * this.#setting.costs.secondsPerMetre;
    const score = gate === NO_GATE ? cost : cost + this.#timeToGo.secondsFrom({ x, y, yaw: NaN, sector });
    states.setPose(x, y, NaN, sector);
    states.setOrigin(parent, this.#moves.length, gate === NO_GATE ? goalKey(graph) : sector, cost, score);
    this.#moves.push({ cone, stretch, gate });
    states.open(score);
  }
}

/** The part of a target that lies in a cone from some point of a source. */
function sharesReached(source: Stretch, { bearing, reach }: Cone, target: Stretch): Shares {
  let [low, high] = [0, 1];
  if (reach === Infinity) return [low, high];
  // The swept cone is convex. Its sides face away from the cone's own, and along any axis that leads away from all of it.
  const away = reach + Math.PI / 2;
  for (const normal of [
    bearing + away,
    bearing - away,
    ...AXES.filter((axis) => Math.cos(axis - bearing) < Math.cos(away)),
  ]) {
    const [cos, sin] = [Math.cos(normal), Math.sin(normal)];
    const room =
      cos * (source.x - target.x) + sin * (source.y - target.y) + Math.max(cos * source.dx + sin * source.dy, 0);
    const rate = cos * target.dx + sin * target.dy;
    if (Math.abs(rate) < ROUNDING) high = room < -ROUNDING ? -1 : high;
    else if (rate > 0) high = Math.min(high, room / rate);
    else low = Math.max(low, room / rate);
  }
  return [low, high];
}

function pointAt({ x, y }: MeshPose): Stretch {
  return { x, y, dx: 0, dy: 0 };
}

function stretchOf({ runsAlongY, offset, low, high }: Portal): Stretch {
  return runsAlongY ? { x: offset, y: low, dx: 0, dy: high - low } : { x: low, y: offset, dx: high - low, dy: 0 };
}

function partOf({ x, y, dx, dy }: Stretch, [low, high]: Shares): Stretch {
  return { x: x + low * dx, y: y + low * dy, dx: (high - low) * dx, dy: (high - low) * dy };
}
