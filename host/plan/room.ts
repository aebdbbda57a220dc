// How much room the robot has, and how *cramped* that makes it. The mesh holds no walls, so room is how far the robot could
// move and stay on the mesh. That is never more than it really has.
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { Tracer } from '../navmesh/tracer.ts';
import { circumradius, extentsOf } from '../robot/footprint.ts';

/** The crampedness of a side with no room at all. */
export const TOUCHING = 5;
/** Having this share of the wanted room is as good as having all. */
const ENOUGH = 0.9;
/** Where the robot can turn freely, a passage may run along any of these. */
const HEADINGS = [0, 1, 2, 3].map((eighths) => (eighths * Math.PI) / 4);

/** For one value of `keepAway`. It has a tracer of its own, so that a caller's trail stays as it is. */
export class Room {
  readonly wanted: number;
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  /** Whether the robot has enough room beside it wherever it can turn on the spot, as a long one has. */
  readonly #isOpenEnough: boolean;
  /** For each sector, one more than its narrowness, or 0 until that is asked for. */
  readonly #narrowness: Float64Array;
  /** Where the last step aside ended. */
  readonly #aside: MeshPose = { x: 0.5, y: 0.5, yaw: 0.5, sector: 0 };

  constructor(graph: Graph, wanted: number) {
    const { footprint } = graph.robot;
    const [right, left] = extentsOf(footprint)[1];
    this.wanted = wanted;
    this.#graph = graph;
    this.#tracer = new Tracer(graph);
    this.#isOpenEnough = circumradius(footprint) - Math.max(-right, left) >= ENOUGH * wanted;
    this.#narrowness = new Float64Array(graph.sectors);
  }

  /** Whether no pose in a sector is cramped at its sides. */
  isRoomy(sector: number): boolean {
    return this.#isOpenEnough && this.#graph.isOpen(sector);
  }

  /** Of both sides together. */
  crampedness(pose: MeshPose): number {
    if (this.isRoomy(pose.sector)) return 0;
    const dx = -this.wanted * Math.sin(pose.yaw);
    const dy = this.wanted * Math.cos(pose.yaw);
    return this.toward(pose, dx, dy) + this.toward(pose, -dx, -dy);
  }

  /** The crampedness of one side. The step to it must be as long as the wanted room. To a robot that
   * `staysUpright`, a low place is a wall. */
  toward(pose: MeshPose, dx: number, dy: number, staysUpright = false): number {
    const aside = this.#aside;
    aside.sector = this.#tracer.trace(pose, dx, dy, 0);
    aside.x = pose.x + dx;
    aside.y = pose.y + dy;
    aside.yaw = pose.yaw;
    return crampednessOf(staysUpright ? this.#reachedUpright(pose.yaw) : this.#tracer.reached);
  }

  /** After `toward` has found a side free: the share of a move for which it stays so. */
  staysFree(dx: number, dy: number): number {
    this.#tracer.trace(this.#aside, dx, dy, 0);
    return this.#tracer.reached;
  }

  /** In the direction of a gear, beyond some metres. */
  ahead(pose: MeshPose, gear: number, beyond: number): number {
    return crampednessOf(Math.max(this.#tracer.run(pose, gear * (beyond + this.wanted)) - beyond, 0) / this.wanted);
  }

  /** Of the tightest of the front and the two sides, if the heading may be off by `spread`. It rises on if that does not fit. */
  inTurn(pose: MeshPose, spread: number): number {
    const { arcYaws, sectorArcs } = this.#graph;
    const arc = sectorArcs[pose.sector];
    const lack = spread + Math.abs(wrap(pose.yaw - arcYaws.middleOf(arc))) - arcYaws.reachOf(arc);
    if (lack > 0) return TOUCHING * (1 + lack / spread);
    let metres = this.wanted;
    for (let side = -1; side <= 1; side++)
      metres = this.#tracer.run(pose, metres, pose.yaw + (side * Math.PI) / 2, spread);
    return crampednessOf(metres / this.wanted);
  }

  /**
   * The crampedness that would be left in the middle of the passage that a sector lies in. Routes are chosen by this, since
   * they must not shun a wall that the smoother can simply move away from.
   */
  narrowness(sector: number): number {
    return (this.#narrowness[sector] ||= 1 + this.#measureNarrowness(sector)) - 1;
  }

  #reachedUpright(yaw: number): number {
    const { sectors, shares, steps, reached } = this.#tracer;
    for (let step = 0; step < steps; step++)
      if (this.#graph.slowdowns!.mustCrouch(sectors[step], yaw)) return step && shares[step - 1];
    return reached;
  }

  #measureNarrowness(sector: number): number {
    if (this.isRoomy(sector)) return 0;
    const { arcYaws, sectorArcs, polygons, polygonOf } = this.#graph;
    const arc = sectorArcs[sector];
    let width = 2 * this.wanted;
    for (const yaw of arcYaws.reachOf(arc) === Infinity ? HEADINGS : [arcYaws.middleOf(arc)]) {
      const pose = { x: polygons.centreX(polygonOf[sector]), y: polygons.centreY(polygonOf[sector]), yaw, sector };
      const left = this.#tracer.run(pose, width, yaw + Math.PI / 2);
      if (left < width) width = left + this.#tracer.run(pose, width - left, yaw - Math.PI / 2);
    }
    return 2 * crampednessOf(width / (2 * this.wanted));
  }
}

/** For a side that has a share of the wanted room. It is 0 with all of that, and rises steeply as the room runs out. */
function crampednessOf(share: number): number {
  return ((1 - share) * (1 - share)) / (share + 1 / TOUCHING);
}
