// Where a car's states are compared: a lattice of position, yaw and gear. The poses themselves stay continuous.
//
// One resolution cannot serve both a hall and a door with centimetres to spare, so there are two. A *fine* cell keeps
// only its best state. A *coarse* cell counts its states, and the car delays each one a little more than the one
// before. The search thus crosses open ground coarsely, and looks closer only where it is held up.
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { Graph } from '../../navmesh/graph.ts';
import type { MeshPose } from '../../navmesh/locate.ts';
import type { Regions } from '../../navmesh/regions.ts';
import { type Gear, grainOf } from '../motion.ts';

/** A coarse cell has this many fine ones along each of x, y and yaw. */
export const FINE_PARTS = 8;

export class Lattice {
  /** The coarse cell of the pose that was last located. */
  #coarse = 0;
  readonly #regions: Regions;
  readonly #side: number;
  readonly #yawStep: number;
  /** How many coarse cells cover a tile's side, and a full turn. */
  readonly #across: number;
  readonly #headings: number;
  readonly #coarseNumbers = new Map<number, number>();
  readonly #fineNumbers = new Map<number, number>();
  readonly #counts: number[] = [];

  /** A coarse cell spans a grain, and `yawStep` radians. */
  constructor(graph: Graph, yawStep: number) {
    const { regions, settings } = graph;
    this.#regions = regions;
    this.#side = grainOf(graph);
    this.#yawStep = yawStep;
    this.#across = Math.ceil((settings.tileSize * settings.cellSize) / this.#side) + 1;
    this.#headings = Math.ceil(FULL_TURN / yawStep) + 1;
  }

  /** The number of the pose's fine cell. Cells are numbered from 0, in the order of their first use. */
  locate(pose: MeshPose, gear: Gear): number {
    const x = pose.x / this.#side;
    const y = pose.y / this.#side;
    const yaw = (wrap(pose.yaw) + Math.PI) / this.#yawStep;
    // A region lies in one tile. It tells the storeys apart, and leaves only the place in the tile to be told.
    const across = this.#across;
    const column = this.#regions.of(pose.sector) * across + (Math.trunc(x) % across);
    const place = column * across + (Math.trunc(y) % across);
    this.#coarse = numberOf(this.#coarseNumbers, 2 * (place * this.#headings + Math.floor(yaw)) + (gear > 0 ? 1 : 0));
    const fine = ((this.#coarse * FINE_PARTS + partOf(x)) * FINE_PARTS + partOf(y)) * FINE_PARTS + partOf(yaw);
    return numberOf(this.#fineNumbers, fine);
  }

  /** Counts a state in the coarse cell that was last located. Returns how many came before it. */
  count(): number {
    const before = this.#counts[this.#coarse] ?? 0;
    this.#counts[this.#coarse] = before + 1;
    return before;
  }
}

function numberOf(numbers: Map<number, number>, cell: number): number {
  const known = numbers.get(cell);
  if (known !== undefined) return known;
  numbers.set(cell, numbers.size);
  return numbers.size - 1;
}

/** Which fine part of its coarse cell a coordinate lies in. */
function partOf(coordinate: number): number {
  return Math.trunc(coordinate * FINE_PARTS) % FINE_PARTS;
}
