import type { Backend } from '../../engine/contract.ts';
import { sameWords } from '../arrays.ts';
import { compareSlabs, type Slab, slabKey } from '../navmesh/slab.ts';
import type { Zone } from '../navmesh/zones.ts';
import { slabsFrom } from '../pipeline/build.ts';
import { contextOf, slabsNear } from '../pipeline/reach.ts';
import { type Recipe, recipeFor } from '../pipeline/recipe.ts';
import { Scratch } from '../pipeline/scratch.ts';
import { type Bounds, boundsFrom, joinSoups, overlap, type Point3, type Soup } from '../scene.ts';
import { Mesher } from '../surface/mesher.ts';
import { BLOCK, type Block, columnKey } from '../surface/surfels.ts';
import { type Frame, integrateFrame } from './frame.ts';
import { encodeMap, type MapData, type Thing } from './map-format.ts';
import type { RunOptions } from './options.ts';
import { addMerging, joinPieces, type Piece, pieceOf } from './patchwork.ts';

/** What an update has done to the mesh. A slab without polygons is gone. */
export interface Changes {
  slabs: Slab[];
  slowZones: Zone[];
  /** The bytes in unpacked blocks. */
  bytes: number;
}

/** Stamps are 16-bit, and never zero. */
const STAMPS = 2 ** 15 - 1;

/** A map and its navmesh, on one thread. After any updates, the slabs are those of a fresh build of `surface`. */
export class Mapper {
  readonly #data: MapData;
  readonly #options: Required<RunOptions>;
  readonly #backend: Pick<Backend, 'kind' | 'run'>;
  readonly #recipe: Recipe;
  readonly #mesher: Mesher;
  readonly #scratch = new Scratch();
  /** The triangles of the blocks that are unpacked, and of the things. */
  readonly #blockPieces = new Map<Block, Piece>();
  readonly #thingPieces = new Map<string, Piece>();
  /** The slabs over each tile. */
  readonly #tiles = new Map<string, Slab[]>();
  /** Boxes of slabs that are out of date. */
  readonly #stale: Bounds[] = [];
  /** Changed slabs that `update` has yet to report. */
  readonly #unreported = new Map<string, Slab>();
  #sensor: Point3 = [0, 0, 0];

  constructor(data: MapData, options: Required<RunOptions>, backend: Pick<Backend, 'kind' | 'run'>) {
    this.#data = { ...data, slabs: [] };
    this.#options = options;
    this.#backend = backend;
    this.#recipe = recipeFor(data.robot, data.settings);
    this.#mesher = new Mesher(data.surfels, data.voxelSize);
    for (const slab of data.slabs) this.#replace(slab);
    for (const [id, thing] of data.things) this.setThing(id, thing);
    this.#stale.length = 0;
  }

  integrate(frame: Frame): void {
    const data = this.#data;
    integrateFrame(data.surfels, frame, (data.frames++ % STAMPS) + 1, data, this.#options);
    this.#sensor = frame.pose.position;
  }

  /** Adds, replaces or, given nothing, removes a thing. Returns whether there was one of that name. */
  setThing(id: string, thing?: Thing): boolean {
    const added = thing?.triangles.length ? pieceOf(thing.triangles, this.#recipe, this.#scratch) : undefined;
    for (const piece of [this.#thingPieces.get(id), added])
      if (piece) addMerging(this.#stale, slabsNear(piece.bounds, this.#recipe));
    const existed = this.#data.things.has(id);
    if (thing) this.#data.things.set(id, thing);
    else this.#data.things.delete(id);
    if (added) this.#thingPieces.set(id, added);
    else this.#thingPieces.delete(id);
    return existed;
  }

  async update(): Promise<Changes> {
    const bytes = await this.#refresh();
    const slabs = [...this.#unreported.values()];
    this.#unreported.clear();
    const slowZones = [...this.#data.things]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([, { zone }]) => (zone?.speed ? [zone] : []));
    return { slabs, slowZones, bytes };
  }

  surface(): Soup {
    const sensed = Array.from(this.#data.surfels.blocks(), (block) => this.#mesher.mesh(block).slice());
    return joinSoups([...sensed, ...[...this.#data.things.values()].map(({ triangles }) => triangles)]);
  }

  async toBytes(): Promise<Uint8Array> {
    await this.#refresh();
    return encodeMap({ ...this.#data, slabs: [...this.#tiles.values()].flat().sort(compareSlabs) });
  }

  /** Meshes the changed blocks, rebuilds the slabs around all changes, and returns the bytes in unpacked blocks. */
  async #refresh(): Promise<number> {
    const { changed } = this.#data.surfels;
    for (const block of changed) {
      const before = this.#blockPieces.get(block);
      this.#blockPieces.delete(block);
      const isSame = before && sameWords(before.triangles, this.#pieceOf(block).triangles);
      if (!isSame) addMerging(this.#stale, slabsNear(this.#boundsOf(block), this.#recipe));
    }
    changed.clear();
    // A window is struck off only when it is done, so a GPU that fails loses nothing.
    for (; this.#stale.length; this.#stale.pop()) await this.#rebuild(this.#stale.at(-1)!);
    return this.#shed();
  }

  async #rebuild(window: Bounds): Promise<void> {
    const context = contextOf(window, this.#recipe);
    const pieces = [...this.#thingPieces.values()].filter(({ bounds }) => overlap(bounds, context));
    const size = BLOCK * this.#data.voxelSize;
    const blocks = boundsFrom((axis) => [Math.floor(context.min[axis] / size), Math.floor(context.max[axis] / size)]);
    for (const block of within(this.#data.surfels.columns, blocks)) pieces.push(this.#pieceOf(block));
    const geometry = joinPieces(
      pieces.filter(({ triangles }) => triangles.length),
      this.#scratch,
    );
    const built = await slabsFrom(geometry, this.#recipe, {
      backend: this.#backend,
      scratch: this.#scratch,
      timings: {},
      slabs: window,
    });

    const old = new Map(Array.from(within(this.#tiles, window), (slab) => [slabKey(slab), slab]));
    for (const slab of built) {
      const before = old.get(slabKey(slab));
      old.delete(slabKey(slab));
      if (!before || !sameWords(before.polygons, slab.polygons)) this.#replace(slab);
    }
    for (const gone of old.values()) this.#replace({ ...gone, polygons: new Int32Array(0) });
  }

  #replace(slab: Slab): void {
    const key = columnKey(slab.x, slab.y);
    const others = (this.#tiles.get(key) ?? []).filter(({ z }) => z !== slab.z);
    this.#tiles.set(key, slab.polygons.length ? [...others, slab] : others);
    this.#unreported.set(slabKey(slab), slab);
  }

  /** Packs the blocks farthest from the sensor, to well within the budget. Their triangles can be made again. */
  #shed(): number {
    const budget = this.#options.memoryBudget * 1e6;
    const bytesOf = (block: Block) => block.spareBytes + this.#blockPieces.get(block)!.triangles.byteLength;
    const blocks = [...this.#blockPieces.keys()];
    let bytes = blocks.reduce((sum, block) => sum + bytesOf(block), 0);
    if (bytes <= budget) return bytes;
    const distances = new Map(
      blocks.map((block) => [
        block,
        Math.hypot(...this.#boundsOf(block).min.map((low, axis) => low - this.#sensor[axis])),
      ]),
    );
    for (const block of blocks.sort((a, b) => distances.get(b)! - distances.get(a)!)) {
      if (bytes <= 0.9 * budget) break;
      bytes -= bytesOf(block);
      block.pack();
      this.#blockPieces.delete(block);
    }
    return bytes;
  }

  #pieceOf(block: Block): Piece {
    if (!this.#blockPieces.has(block))
      this.#blockPieces.set(block, pieceOf(this.#mesher.mesh(block), this.#recipe, this.#scratch));
    return this.#blockPieces.get(block)!;
  }

  #boundsOf({ x, y, z }: Block): Bounds {
    const size = BLOCK * this.#data.voxelSize;
    return boundsFrom((axis) => [[x, y, z][axis] * size, ([x, y, z][axis] + 1) * size]);
  }
}

/** The blocks or slabs in a box, both ends included. */
function* within<T extends { z: number }>(columns: Map<string, T[]>, { min, max }: Bounds): Generator<T> {
  for (let y = min[1]; y <= max[1]; y++) {
    for (let x = min[0]; x <= max[0]; x++)
      yield* columns.get(columnKey(x, y))?.filter(({ z }) => z >= min[2] && z <= max[2]) ?? [];
  }
}
