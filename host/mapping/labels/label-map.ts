// What the labelled frames of a live map have shown, and the slow and forbidden ground that follows from it.
import { type Bounds, overlap, unite } from '../../base/bounds.ts';
import type { LabelVoxels } from '../../base/cloud.ts';
import { listOf } from '../../base/label-ids.ts';
import { speedsOf } from '../../base/labels.ts';
import type { Marking } from '../../base/marking.ts';
import { matrixOf } from '../../base/transform.ts';
import type { Robot } from '../../robot/robot.ts';
import type { CheckedFrame } from '../frame.ts';
import { bodyTest } from '../evidence/body.ts';
import { decodeBlocks, encodeBlocks } from './label-format.ts';
import { blocksAround, boundsOfPatch, markingsOfPatches, type Patch, PatchFinder } from './patches.ts';
import { Sightings } from './sightings.ts';
import { castVotes } from './votes.ts';
import {
  BLOCK,
  blockAt,
  type LabelGrid,
  labelGridFor,
  scoreOf,
  SIGHTING,
  STATE,
  verdictOf,
  VOXEL_WORDS,
} from './voxels.ts';

/** About what the engine takes for a patch's object, and for a block's array and its entries in the maps. */
const PATCH_BYTES = 80;
const BLOCK_BYTES = 300;
const NO_VOXELS = new Int32Array(0);

export class LabelMap {
  readonly #robot: Robot;
  readonly #grid: LabelGrid;
  readonly #finder: PatchFinder;
  #blocks = new Map<number, Int32Array>();
  /** By block, for those that have any. The stale ones are found again when they are asked for. */
  readonly #patches = new Map<number, Patch[]>();
  readonly #stale = new Set<number>();
  readonly #changes = new Map<number, Bounds>();

  constructor(robot: Robot, cellSize: number, keepsStrays = false) {
    this.#robot = robot;
    this.#grid = labelGridFor(robot, cellSize);
    this.#finder = new PatchFinder(this.#grid, keepsStrays);
  }

  get bytes(): number {
    let bytes = 0;
    for (const voxels of this.#blocks.values()) bytes += BLOCK_BYTES + voxels.byteLength;
    for (const patches of this.#patches.values()) bytes += PATCH_BYTES * patches.length;
    return bytes;
  }

  /** A point without a label changes nothing, so that a plain lidar does not outvote a camera that has them. */
  add({ points, labels, pose, robotPose }: CheckedFrame, range: { minRange: number; maxRange: number }): void {
    const { terrain = {} } = this.#robot;
    if (!labels || Object.values(terrain).every((share) => share === 1)) return;
    const paces = Array.from(speedsOf(labels, terrain), (speed, id) =>
      listOf(labels.names[id]).length ? this.#grid.speeds.indexOf(speed) : undefined,
    );
    const sightings = new Sightings(this.#grid);
    const m = matrixOf(pose.orientation);
    const [ox, oy, oz] = pose.position;
    const isBody = robotPose && bodyTest(this.#robot, robotPose);

    for (let i = 0; i < points.length / 3; i++) {
      const px = points[3 * i];
      const py = points[3 * i + 1];
      const pz = points[3 * i + 2];
      const distance = Math.sqrt(px * px + py * py + pz * pz);
      const pace = paces[labels.ids[i]];
      if (!(distance > range.minRange && distance <= range.maxRange && pace !== undefined)) continue;
      const x = ox + m[0] * px + m[1] * py + m[2] * pz;
      const y = oy + m[3] * px + m[4] * py + m[5] * pz;
      const z = oz + m[6] * px + m[7] * py + m[8] * pz;
      if (isBody?.(x, y, z)) continue;
      sightings.add(x, y, z, pace);
    }

    for (const [key, seen] of sightings.blocks()) {
      const known = this.#blocks.get(key) ?? NO_VOXELS;
      const voxels = castVotes(known, seen, this.#grid);
      this.#blocks.set(key, voxels);
      if (!drawsTheSame(known, voxels)) this.#makeStale(key);
    }
  }

  /** Boxes, in metres, that hold all ground whose markings have changed since the last call. */
  takeChanges(): Bounds[] {
    for (const key of this.#stale) this.#refresh(key);
    const changes = [...this.#changes].sort(([a], [b]) => a - b).map(([, bounds]) => bounds);
    this.#changes.clear();
    return changes;
  }

  /** Whole triangles, which mark any ground in the box just as those for any other box do. */
  markingsIn(box: Bounds): Marking[] {
    const side = BLOCK * this.#grid.columnSize;
    const meetsBox = (key: number) =>
      blockAt(key).every((block, axis) => block * side <= box.max[axis] && (block + 1) * side >= box.min[axis]);
    for (const key of [...this.#stale].filter(meetsBox)) this.#refresh(key);
    const keys = [...this.#patches.keys()].filter(meetsBox).sort((a, b) => a - b);
    const patches = keys.flatMap((key) => this.#patches.get(key)!);
    return markingsOfPatches(
      patches.filter((patch) => overlap(boundsOfPatch(patch, this.#grid), box)),
      this.#grid,
    );
  }

  /** For the map's file. It is empty if no labelled frame has come. */
  encode(): Int32Array {
    return encodeBlocks(this.#blocks);
  }

  /** For the map's surface, if a labelled frame has come. */
  toVoxels(): LabelVoxels | undefined {
    if (!this.#blocks.size) return undefined;
    const { speeds, columnSize } = this.#grid;
    const { terrain = {} } = this.#robot;
    const names = speeds.map((speed) => Object.keys(terrain).filter((label) => speed < 1 && terrain[label] === speed));
    return { words: this.encode(), columnSize, names };
  }

  /** Takes the place of all that is known. The words must come from a map with the same robot and cell size. */
  restore(words: Int32Array): void {
    const before = this.#blocks;
    this.#blocks = decodeBlocks(words, this.#grid.speeds.length);
    for (const key of [...before.keys(), ...this.#blocks.keys()]) this.#makeStale(key);
  }

  #makeStale(key: number): void {
    for (const other of blocksAround(key)) this.#stale.add(other);
  }

  #refresh(key: number): void {
    const patches = this.#finder.patchesOf(key, this.#blocks);
    for (const patch of differences(this.#patches.get(key) ?? [], patches)) {
      const bounds = boundsOfPatch(patch, this.#grid);
      this.#changes.set(key, unite(this.#changes.get(key) ?? bounds, bounds));
    }
    if (patches.length) this.#patches.set(key, patches);
    else this.#patches.delete(key);
    this.#stale.delete(key);
  }
}

/** Whether votes have left all that patches depend on as it was. Voxels are only ever added. */
function drawsTheSame(before: Int32Array, after: Int32Array): boolean {
  if (before.length !== after.length) return false;
  for (let at = STATE; at < before.length; at += VOXEL_WORDS) {
    if (verdictOf(before[at]) !== verdictOf(after[at])) return false;
    if (scoreOf(before[at]) > SIGHTING !== scoreOf(after[at]) > SIGHTING) return false;
  }
  return true;
}

/** The patches that only one of two lists has. */
function differences(before: Patch[], after: Patch[]): Iterable<Patch> {
  const unmatched = new Map<string, Patch>();
  for (const patch of [...before, ...after]) {
    const name = Object.values(patch).join();
    if (!unmatched.delete(name)) unmatched.set(name, patch);
  }
  return unmatched.values();
}
