// The points of a live map that are newer than their bin's snapshot give no ground yet, but they block at once.
// Each is held against the ground and the obstacles that the snapshots gave. Unless those explain it, it is an obstacle.
import type { PointSettings } from '../../../engine/point-contract.ts';
import {
  COLUMN,
  COLUMN_SHIFT,
  DENSE,
  FILLED,
  NOISE_BITS,
  UNDERSIDE,
  WEIGHT_BITS,
} from '../../../engine/point-layout.ts';
import { BIN_GROUND_WORDS, type BinGeometry, unpackAttributes, unpackX, unpackY } from './classify.ts';
import { BIN, BIN_SHIFT, BIN_WIDTH, type PointGrid } from './grid.ts';

/** Among the attributes of a change: the surfel is gone. */
export const REMOVED = 1 << 9;

/** These are the kernels' own: how far the build may extend ground, and how alone a stray is, in columns. */
const GROUND_REACH = 2;
const STRAY_COLUMNS = 3;
/** A point within this many standard deviations of a ground is noise. */
const NOISE_BOUND = 4;
/** Seen from above, a point this near an obstacle is noise of it. That is about 5 cm. */
const SAME_OBSTACLE = COLUMN / 2;

export interface Surroundings extends Pick<PointGrid, 'settings' | 'leastHeadroom'> {
  /** What the snapshots gave for a bin. */
  geometryAt(x: number, y: number): BinGeometry | undefined;
  keepsAllIn(x: number, y: number): boolean;
}

interface Obstacle {
  x: number;
  y: number;
  z: number;
  mayBeStray: boolean;
}

/** For one bin. It is valid as long as the geometry of that bin and of those around stays the same. */
export class RecentObstacles {
  readonly #x: number;
  readonly #y: number;
  readonly #settings: PointSettings;
  readonly #leastHeadroom: number;
  readonly #keepsAll: boolean;
  /** The 3 × 3 bins around, row by row. */
  readonly #around: (BinGeometry | undefined)[];
  readonly #found: Obstacle[] = [];
  #judged = 0;

  constructor(x: number, y: number, surroundings: Surroundings) {
    this.#x = x;
    this.#y = y;
    this.#settings = surroundings.settings;
    this.#leastHeadroom = surroundings.leastHeadroom;
    this.#keepsAll = surroundings.keepsAllIn(x, y);
    this.#around = Array.from({ length: 9 }, (_, i) =>
      surroundings.geometryAt(x + (i % 3) - 1, y + Math.floor(i / 3) - 1),
    );
  }

  /** Goes on through a list of changes that only grows. Returns whether that found any obstacle. */
  judge(changes: Int32Array): boolean {
    const before = this.#found.length;
    for (; this.#judged < changes.length; this.#judged += 2) {
      const packed = changes[this.#judged];
      const attributes = unpackAttributes(packed);
      if (!(attributes & REMOVED))
        this.#judgePoint(unpackX(packed), unpackY(packed), changes[this.#judged + 1], attributes);
    }
    return this.#found.length > before;
  }

  /** The bin's geometry, with the obstacles that were found. */
  geometry(): BinGeometry | undefined {
    const own = this.#around[4];
    const added = this.#found.filter((obstacle) => !this.#isStray(obstacle)).flatMap(({ x, y, z }) => [x, y, z]);
    if (!added.length) return own;
    const older = own?.obstacles ?? [];
    const obstacles = new Int32Array(older.length + added.length);
    obstacles.set(older);
    obstacles.set(added, older.length);
    return { x: this.#x, y: this.#y, grounds: new Int32Array(0), strays: 0, ...own, obstacles };
  }

  #judgePoint(x: number, y: number, z: number, attributes: number): void {
    if (this.#keepsAll) return void this.#found.push({ x, y, z, mayBeStray: false });
    const { climb, knee, headroom, dropsStrays } = this.#settings;
    // Ring by ring, until some ground has the point on it or over it.
    for (let ring = 0; ring <= GROUND_REACH; ring++) {
      let isOnGround = false;
      for (const { height, info } of this.#groundsInRing(x >> COLUMN_SHIFT, y >> COLUMN_SHIFT, ring)) {
        const rise = z - height;
        if (rise > headroom) continue;
        if (rise >= Math.max(knee, NOISE_BOUND * (info & NOISE_BITS))) {
          // A table top does not stand in for a thing under it, which also stops a crouched robot.
          const top = rise > this.#leastHeadroom ? headroom : this.#leastHeadroom;
          if (hasObstacleIn(this.#around[4], x, y, SAME_OBSTACLE, height + climb, height + top)) continue;
          const mayBeStray = dropsStrays > 0 && (info & DENSE) > 0 && (attributes & WEIGHT_BITS) === 1;
          return void this.#found.push({ x, y, z, mayBeStray });
        }
        if (rise >= -climb) isOnGround = true;
        // Ground that was only filled in, with something seen under it, may span a drop.
        else if (!ring && info & FILLED && rise > -headroom && !(attributes & UNDERSIDE))
          this.#found.push({ x, y, z: height + ((climb + this.#leastHeadroom) >> 1), mayBeStray: false });
      }
      if (isOnGround || hasObstacleIn(this.#around[4], x, y, SAME_OBSTACLE, z - COLUMN, z + COLUMN)) return;
    }
  }

  #groundsInRing(placeX: number, placeY: number, ring: number): { height: number; info: number }[] {
    const found = [];
    for (let y = placeY - ring; y <= placeY + ring; y++) {
      const isInnerRow = Math.abs(y - placeY) < ring;
      for (let x = placeX - ring; x <= placeX + ring; x += isInnerRow ? 2 * ring : 1) {
        const bin = this.#around[3 * (y >> BIN_SHIFT) + (x >> BIN_SHIFT) + 4];
        if (!bin) continue;
        const starts = indexOf(bin).groundStarts;
        const column = (y & (BIN - 1)) * BIN + (x & (BIN - 1));
        for (let at = starts[column]; at < starts[column + 1]; at += BIN_GROUND_WORDS)
          found.push({ height: bin.grounds[at + 1], info: bin.grounds[at + 2] });
      }
    }
    return found;
  }

  /** Near the bin's side, a point may have neighbours in the next, so it is never taken for a stray. */
  #isStray(obstacle: Obstacle): boolean {
    const { x, y, z, mayBeStray } = obstacle;
    const reach = STRAY_COLUMNS * COLUMN;
    if (!mayBeStray || Math.min(x, y) < reach || Math.max(x, y) >= BIN_WIDTH - reach) return false;
    const isNeighbour = (other: Obstacle) =>
      other !== obstacle && Math.max(Math.abs(other.x - x), Math.abs(other.y - y), Math.abs(other.z - z)) <= reach;
    return !hasObstacleIn(this.#around[4], x, y, reach, z - reach, z + reach) && !this.#found.some(isNeighbour);
  }
}

/** Whether an upright cylinder holds one of a bin's obstacles. */
function hasObstacleIn(
  bin: BinGeometry | undefined,
  x: number,
  y: number,
  radius: number,
  bottom: number,
  top: number,
): boolean {
  if (!bin) return false;
  const { obstacles } = bin;
  const { firstObstacles, nextObstacles } = indexOf(bin);
  for (let row = placeOf(y - radius); row <= placeOf(y + radius); row++) {
    for (let place = placeOf(x - radius); place <= placeOf(x + radius); place++) {
      for (let obstacle = firstObstacles[row * BIN + place]; obstacle >= 0; obstacle = nextObstacles[obstacle]) {
        const z = obstacles[3 * obstacle + 2];
        if (z <= bottom || z >= top) continue;
        if ((obstacles[3 * obstacle] - x) ** 2 + (obstacles[3 * obstacle + 1] - y) ** 2 <= radius * radius) return true;
      }
    }
  }
  return false;
}

/** A bin's grounds and obstacles by the column: where its grounds begin, and a linked list of its obstacles. */
interface ColumnIndex {
  groundStarts: Int32Array;
  firstObstacles: Int32Array;
  nextObstacles: Int32Array;
}

const indexes = new WeakMap<BinGeometry, ColumnIndex>();

function indexOf(bin: BinGeometry): ColumnIndex {
  const known = indexes.get(bin);
  if (known) return known;
  const { grounds, obstacles } = bin;
  const groundStarts = new Int32Array(BIN * BIN + 1);
  for (let column = 0, at = 0; column <= BIN * BIN; column++) {
    while (at < grounds.length && grounds[at] < column) at += BIN_GROUND_WORDS;
    groundStarts[column] = at;
  }
  const firstObstacles = new Int32Array(BIN * BIN).fill(-1);
  const nextObstacles = new Int32Array(obstacles.length / 3);
  for (let obstacle = 0; obstacle < nextObstacles.length; obstacle++) {
    const column = placeOf(obstacles[3 * obstacle + 1]) * BIN + placeOf(obstacles[3 * obstacle]);
    nextObstacles[obstacle] = firstObstacles[column];
    firstObstacles[column] = obstacle;
  }
  const index = { groundStarts, firstObstacles, nextObstacles };
  indexes.set(bin, index);
  return index;
}

/** The bin's nearest column to a position along one axis. */
function placeOf(units: number): number {
  return Math.min(Math.max(units >> COLUMN_SHIFT, 0), BIN - 1);
}
