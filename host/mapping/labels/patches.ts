// The slow and forbidden ground of a block, as level rectangles.
import type { Bounds } from '../../base/bounds.ts';
import type { Marking } from '../../base/marking.ts';
import { forEachRectangle } from '../../base/raster-runs.ts';
import { AreaRaster, INSIDE, OUTSIDE, UNSEEN } from './area-raster.ts';
import {
  BLOCK,
  BLOCK_SHIFT,
  blockAt,
  blockKey,
  findVoxel,
  FORBIDDEN,
  type LabelGrid,
  LEVEL_HEIGHT,
  LEVEL_SHIFT,
  scoreOf,
  SIGHTING,
  STATE,
  verdictOf,
  VOXEL_WORDS,
} from './voxels.ts';

/** In columns from the world's origin. `right` and `top` are exclusive. */
export interface Patch {
  pace: number;
  level: number;
  left: number;
  right: number;
  bottom: number;
  top: number;
}

/** A block's voxels, and where its first column lies in the raster. */
interface Neighbour {
  voxels: Int32Array;
  x: number;
  y: number;
}

/** A rectangle ends this share of a column short of its edges, so as not to touch the cells beyond them. */
const INSET = 0.05;

export class PatchFinder {
  readonly #grid: LabelGrid;
  readonly #keepsStrays: boolean;
  readonly #raster: AreaRaster;

  constructor(grid: LabelGrid, keepsStrays: boolean) {
    this.#grid = grid;
    this.#keepsStrays = keepsStrays;
    this.#raster = new AreaRaster(grid.columnSize);
  }

  /** They depend on the voxels of the block and of the eight around it, and on nothing else. */
  patchesOf(key: number, blocks: ReadonlyMap<number, Int32Array>): Patch[] {
    const raster = this.#raster;
    const { margin, side, columns } = raster;
    const [blockX, blockY] = blockAt(key);
    const neighbours = blocksAround(key).flatMap((other) => {
      const voxels = blocks.get(other);
      const [x, y] = blockAt(other);
      return voxels ? [{ voxels, x: margin + (x - blockX) * BLOCK, y: margin + (y - blockY) * BLOCK }] : [];
    });

    const patches: Patch[] = [];
    const isInside = (x: number, y: number) =>
      Number(y < BLOCK && columns[(y + margin) * side + x + margin] === INSIDE);
    const [x, y] = [blockX * BLOCK, blockY * BLOCK];
    for (const { pace, level } of this.#markedLevels(neighbours)) {
      this.#draw(neighbours, pace, level);
      if (pace === FORBIDDEN && !this.#keepsStrays) raster.dropLonePoints();
      if (pace === FORBIDDEN) raster.fill('inside');
      else raster.fillEvenly();
      forEachRectangle(BLOCK, BLOCK, isInside, (left, right, bottom, top) =>
        patches.push({ pace, level, left: x + left, right: x + right, bottom: y + bottom, top: y + top }),
      );
    }
    return patches;
  }

  /** Each pace short of full speed, with each level at which the raster has a voxel of it. */
  #markedLevels(neighbours: Neighbour[]): Pick<Patch, 'pace' | 'level'>[] {
    const paces = this.#grid.speeds.length;
    const found = new Map<number, Pick<Patch, 'pace' | 'level'>>();
    for (const neighbour of neighbours) {
      const { voxels } = neighbour;
      for (let at = 0, last = NaN; at < voxels.length; at += VOXEL_WORDS) {
        const pace = verdictOf(voxels[at + STATE]);
        const level = voxels[at] >> LEVEL_SHIFT;
        if (pace === paces - 1 || level * paces + pace === last || this.#placeOf(neighbour, voxels[at]) < 0) continue;
        last = level * paces + pace;
        found.set(last, { pace, level });
      }
    }
    return [...found.values()];
  }

  /** Draws the voxels at the heights that a patch of this level would mark. */
  #draw(neighbours: Neighbour[], pace: number, level: number): void {
    const { levelsBelow, levelsAbove } = this.#grid;
    const { columns, sightings } = this.#raster;
    columns.fill(UNSEEN);
    sightings.fill(0);
    for (const neighbour of neighbours) {
      const { voxels } = neighbour;
      const end = findVoxel(voxels, (level + levelsAbove + 1) << LEVEL_SHIFT);
      for (let at = findVoxel(voxels, (level - levelsBelow) << LEVEL_SHIFT); at < end; at += VOXEL_WORDS) {
        const place = this.#placeOf(neighbour, voxels[at]);
        if (place < 0) continue;
        const state = voxels[at + STATE];
        if (scoreOf(state) > 0) sightings[place] = Math.min(sightings[place] + Math.ceil(scoreOf(state) / SIGHTING), 2);
        const value = valueOf(verdictOf(state), pace, (voxels[at] >> LEVEL_SHIFT) - level);
        columns[place] = Math.max(columns[place], value);
      }
    }
  }

  /** Where a voxel lies in the raster, or -1. */
  #placeOf(neighbour: Neighbour, key: number): number {
    const { side } = this.#raster;
    const x = neighbour.x + (key & (BLOCK - 1));
    const y = neighbour.y + ((key >> BLOCK_SHIFT) & (BLOCK - 1));
    return x >= 0 && x < side && y >= 0 && y < side ? y * side + x : -1;
  }
}

/** What a voxel that is `rise` levels above a patch says of it. A slower area counts as part of a slow one. */
function valueOf(verdict: number, pace: number, rise: number): number {
  if (verdict > pace) return OUTSIDE;
  if (verdict === FORBIDDEN && pace !== FORBIDDEN) return UNSEEN;
  // Noise spreads one surface over two levels. A lower one has its own patch, and must not mark the floor over it.
  return rise === 0 || rise === 1 ? INSIDE : UNSEEN;
}

/** The keys of a block and of the eight around it. */
export function blocksAround(key: number): number[] {
  const [x, y] = blockAt(key);
  return Array.from({ length: 9 }, (_, i) => blockKey(x + (i % 3) - 1, y + Math.floor(i / 3) - 1));
}

/** The space in which a patch marks ground, in metres. */
export function boundsOfPatch({ level, left, right, bottom, top }: Patch, grid: LabelGrid): Bounds {
  const { columnSize, below, above } = grid;
  return {
    min: [left * columnSize, bottom * columnSize, level * LEVEL_HEIGHT - below],
    max: [right * columnSize, top * columnSize, level * LEVEL_HEIGHT + above],
  };
}

/** One marking for each speed that some patch has, the slowest first. */
export function markingsOfPatches(patches: Patch[], { columnSize, speeds, below, above }: LabelGrid): Marking[] {
  return speeds.flatMap((speed, pace) => {
    const own = patches.filter((patch) => patch.pace === pace);
    const triangles = new Float64Array(18 * own.length);
    own.forEach(({ level, left, right, bottom, top }, i) => {
      const [x0, y0] = [(left + INSET) * columnSize, (bottom + INSET) * columnSize];
      const [x1, y1] = [(right - INSET) * columnSize, (top - INSET) * columnSize];
      const z = level * LEVEL_HEIGHT;
      triangles.set([x0, y0, z, x1, y0, z, x1, y1, z, x0, y0, z, x1, y1, z, x0, y1, z], 18 * i);
    });
    return own.length ? [{ triangles, speed, below, above }] : [];
  });
}
