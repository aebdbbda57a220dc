// The map's memory: a *surfel* for each voxel that has been hit, in sparse blocks. Positions here are in voxels.
import { doubled } from '../../base/arrays.ts';

export const BLOCK_SHIFT = 4;
export const BLOCK = 1 << BLOCK_SHIFT;
const MASK = BLOCK - 1;

/** A surfel's record, in 16-bit numbers. `VOXEL` is x + 16·y + 256·z within the block. */
export const VOXEL = 0;
/** The running mean of its points, as x, y, z within the voxel, and how many frames that stands for. */
export const MEAN = 1;
export const WEIGHT = 4;
/** How many more frames may see through it before it goes, and the last frame that hit it or, negated, missed it. */
export const EVIDENCE = 5;
export const STAMP = 6;
/** A unit vector to the side from which it was seen. With `HAS_PLANE`, it is the normal of its plane. */
export const NORMAL = 7;
export const FLAGS = 10;
export const RECORD = 11;

export const HAS_PLANE = 1;
/** A sensor has looked down on it, so it may be ground. */
export const SEEN_FROM_ABOVE = 2;

/** Positions and normals are in these parts of a voxel. */
export const UNIT = 4096;
export const NO_SURFEL = -1;

/** What a block takes beside its arrays' contents, roughly. */
const BLOCK_OVERHEAD_BYTES = 300;

export class Block {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  records: Int16Array = new Int16Array(4 * RECORD);
  /** Where the records end. */
  end = 0;
  /** For each voxel, 0, or 1 + its surfel's number. It is made when needed, and can be dropped. */
  #slots?: Uint16Array;

  constructor(x: number, y: number, z: number) {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  get slots(): Uint16Array {
    return this.#slots ?? this.#index();
  }

  get isPacked(): boolean {
    return !this.#slots && this.records.length === this.end;
  }

  get bytes(): number {
    return BLOCK_OVERHEAD_BYTES + this.records.byteLength + (this.#slots?.byteLength ?? 0);
  }

  /** Where the record of the surfel in a voxel of the world begins. */
  find(x: number, y: number, z: number): number {
    const slot = this.end && this.slots[voxelOf(x, y, z)];
    return slot ? (slot - 1) * RECORD : NO_SURFEL;
  }

  add(x: number, y: number, z: number): number {
    const at = this.end;
    if (at === this.records.length) this.records = at ? doubled(this.records) : new Int16Array(RECORD);
    this.slots[voxelOf(x, y, z)] = at / RECORD + 1;
    this.end += RECORD;
    for (let field = at; field < this.end; field++) this.records[field] = 0;
    this.records[at + VOXEL] = voxelOf(x, y, z);
    return at;
  }

  /** The last record takes its place. */
  remove(at: number): void {
    const { records, slots } = this;
    this.end -= RECORD;
    slots[records[this.end + VOXEL]] = at / RECORD + 1;
    slots[records[at + VOXEL]] = 0;
    records.copyWithin(at, this.end, this.end + RECORD);
  }

  /** A surfel's mean along one axis, in voxels of the world. */
  position(at: number, axis: number): number {
    const first = axis === 0 ? this.x : axis === 1 ? this.y : this.z;
    const voxel = (this.records[at + VOXEL] >> (BLOCK_SHIFT * axis)) & MASK;
    return first * BLOCK + voxel + this.records[at + MEAN + axis] / UNIT;
  }

  /** Frees all that can be made again. */
  pack(): void {
    this.#slots = undefined;
    if (this.records.length > this.end) this.records = this.records.slice(0, this.end);
  }

  #index(): Uint16Array {
    this.#slots = new Uint16Array(BLOCK ** 3);
    for (let at = 0; at < this.end; at += RECORD) this.#slots[this.records[at + VOXEL]] = at / RECORD + 1;
    return this.#slots;
  }
}

/** Told of each surfel that has come, or has changed so that it may matter; and of each that is about to go. */
export interface SurfelListener {
  onAdded(block: Block, at: number): void;
  onRemoved(block: Block, at: number): void;
}

export class Surfels {
  listener?: SurfelListener;
  /** The blocks over each square, under `squareKey`. */
  readonly #squares = new Map<number, Block[]>();
  /** The last lookups, found or not, by the low bits of their coordinates. Rays make very many. */
  readonly #cached = new Array<Block | undefined>(BLOCK ** 3).fill(undefined);
  readonly #cachedAt = new Int32Array(3 * BLOCK ** 3).fill(2 ** 31 - 1);

  *blocks(): Generator<Block> {
    for (const square of this.#squares.values()) yield* square;
  }

  /** At all heights. Here and below, coordinates are the block's own. */
  blocksOver(x: number, y: number): Block[] {
    return this.#squares.get(squareKey(x, y))?.filter((block) => block.x === x && block.y === y) ?? [];
  }

  block(x: number, y: number, z: number): Block | undefined {
    const at = this.#cachedAt;
    const entry = voxelOf(x, y, z);
    if (at[3 * entry] !== x || at[3 * entry + 1] !== y || at[3 * entry + 2] !== z) this.#lookUp(x, y, z, entry);
    return this.#cached[entry];
  }

  blockOrNew(x: number, y: number, z: number): Block {
    const found = this.block(x, y, z);
    if (found) return found;
    const block = new Block(x, y, z);
    this.#cached[voxelOf(x, y, z)] = block;
    this.#squares.set(squareKey(x, y), [...(this.#squares.get(squareKey(x, y)) ?? []), block]);
    return block;
  }

  /** The block that holds a voxel. */
  around(x: number, y: number, z: number): Block | undefined {
    return this.block(x >> BLOCK_SHIFT, y >> BLOCK_SHIFT, z >> BLOCK_SHIFT);
  }

  remove(block: Block, at: number): void {
    this.listener?.onRemoved(block, at);
    block.remove(at);
  }

  #lookUp(x: number, y: number, z: number, entry: number): void {
    this.#cachedAt[3 * entry] = x;
    this.#cachedAt[3 * entry + 1] = y;
    this.#cachedAt[3 * entry + 2] = z;
    const square = this.#squares.get(squareKey(x, y));
    this.#cached[entry] = square?.find((block) => block.z === z && block.x === x && block.y === y);
  }
}

/** Small enough to be a quick key. Squares that are 32,768 blocks apart share one. */
function squareKey(x: number, y: number): number {
  return (x & 0x7fff) | ((y & 0x7fff) << 15);
}

export function voxelOf(x: number, y: number, z: number): number {
  return (x & MASK) | ((y & MASK) << BLOCK_SHIFT) | ((z & MASK) << (2 * BLOCK_SHIFT));
}
