// A live map's surfels, by the bin. A bin's ground and obstacles are made from a *snapshot* of its surfels, and from
// the list of what has changed since. snapshot-schedule.ts says when the next snapshot is taken.
import { COLUMN, UNDERSIDE } from '../../../engine/point-layout.ts';
import { IntegerList } from '../../base/arrays.ts';
import type { WeightedPoints } from '../../base/cloud.ts';
import { packPoint, type PointRun, unpackAttributes, unpackX, unpackY } from '../points/classify.ts';
import { heightRangeOf } from '../points/cloud-bins.ts';
import { BIN_WIDTH, binKey, type PointGrid } from '../points/grid.ts';
import { REMOVED } from '../points/recent-obstacles.ts';
import type { BinPlace } from '../points/windows.ts';
import {
  BLOCK,
  type Block,
  FLAGS,
  RECORD,
  SEEN_FROM_ABOVE,
  type SurfelListener,
  type Surfels,
  WEIGHT,
} from '../surfels/surfels.ts';

export interface LiveBin extends BinPlace {
  snapshot: PointRun;
  /** The surfels that have come or gone since, packed as the snapshot's points are. */
  changes: IntegerList;
  /** The frame that made the first of those changes. */
  changedAt: number;
}

/** What a map file holds of a bin. */
export interface SavedBin extends BinPlace {
  snapshot: Int32Array;
  changes: Int32Array;
  changedAt: number;
}

/** What a bin takes beside its arrays' contents, roughly. */
const BIN_OVERHEAD_BYTES = 600;

export class Snapshots implements SurfelListener {
  /** The number of the frame that is being added. */
  frame = 0;
  /** How many changes there have been, ever. */
  changeCount = 0;
  /** The bins that have changes. */
  readonly changed = new Set<LiveBin>();
  /** The bins with a snapshot that has not been used yet. Whoever uses it takes the bin out. */
  readonly renewed = new Set<LiveBin>();
  readonly #bins = new Map<number, LiveBin>();
  readonly #surfels: Surfels;
  readonly #grid: PointGrid;
  /** The grid's units in a voxel. */
  readonly #scale: number;
  #last?: LiveBin;

  /** Without saved bins, it takes a snapshot of all the surfels. */
  constructor(surfels: Surfels, grid: PointGrid, voxelSize: number, saved?: SavedBin[]) {
    this.#surfels = surfels;
    this.#grid = grid;
    this.#scale = (voxelSize / grid.columnSize) * COLUMN;
    surfels.listener = this;
    if (saved) {
      for (const bin of saved) this.#restore(bin);
      return;
    }
    for (const block of surfels.blocks()) {
      for (let at = 0; at < block.end; at += RECORD) this.onAdded(block, at);
    }
    this.take([...this.changed]);
  }

  get bytes(): number {
    let bytes = 0;
    for (const { snapshot, changes } of this.#bins.values())
      bytes += BIN_OVERHEAD_BYTES + snapshot.words.byteLength + changes.bytes;
    return bytes;
  }

  bins(): Iterable<LiveBin> {
    return this.#bins.values();
  }

  binAt(x: number, y: number): LiveBin | undefined {
    return this.#bins.get(binKey(x, y));
  }

  onAdded(block: Block, at: number): void {
    this.#noteChange(block, at, 0);
  }

  onRemoved(block: Block, at: number): void {
    this.#noteChange(block, at, REMOVED);
  }

  take(bins: LiveBin[]): void {
    for (const bin of bins) {
      const words = this.#surfelsIn(bin);
      bin.snapshot = { words, ...heightRangeOf(words) };
      bin.changes = new IntegerList(0);
      this.changed.delete(bin);
      this.renewed.add(bin);
    }
  }

  /** The snapshots or the changes in metres, from which a fresh build makes the same geometry. */
  toPoints(part: 'snapshots' | 'changes'): WeightedPoints {
    const runs = [...this.#bins.values()].map(({ x, y, snapshot, changes }) => {
      return { x, y, words: part === 'snapshots' ? snapshot.words : changes.values };
    });
    const count = runs.reduce((sum, { words }) => sum + words.length / 2, 0);
    const points = new Float64Array(3 * count);
    const attributes = new Int16Array(count);
    const metres = (units: number) => ((units + 0.5) * this.#grid.columnSize) / COLUMN;
    let point = 0;
    for (const { x, y, words } of runs) {
      for (let at = 0; at < words.length; at += 2, point++) {
        points[3 * point] = metres(x * BIN_WIDTH + unpackX(words[at]));
        points[3 * point + 1] = metres(y * BIN_WIDTH + unpackY(words[at]));
        points[3 * point + 2] = metres(words[at + 1]);
        attributes[point] = unpackAttributes(words[at]);
      }
    }
    return { points, attributes };
  }

  toSaved(): SavedBin[] {
    const used = [...this.#bins.values()].filter(({ snapshot, changes }) => snapshot.words.length || changes.length);
    return used.map((bin) => ({ ...bin, snapshot: bin.snapshot.words, changes: bin.changes.values }));
  }

  #restore({ x, y, snapshot, changes, changedAt }: SavedBin): void {
    const bin = this.#binOrNew(x, y);
    bin.snapshot = { words: snapshot, ...heightRangeOf(snapshot) };
    bin.changedAt = changedAt;
    for (const word of changes) bin.changes.push(word);
    if (changes.length) this.changed.add(bin);
    this.renewed.add(bin);
  }

  #noteChange(block: Block, at: number, kind: number): void {
    const x = Math.floor(block.position(at, 0) * this.#scale);
    const y = Math.floor(block.position(at, 1) * this.#scale);
    const bin = this.#binOrNew(Math.floor(x / BIN_WIDTH), Math.floor(y / BIN_WIDTH));
    if (!bin.changes.length) {
      this.changed.add(bin);
      bin.changedAt = this.frame;
    }
    bin.changes.push(packPoint(x, y, attributesOf(block.records, at) | kind));
    bin.changes.push(Math.floor(block.position(at, 2) * this.#scale));
    this.changeCount++;
  }

  #binOrNew(x: number, y: number): LiveBin {
    if (this.#last?.x === x && this.#last.y === y) return this.#last;
    this.#last = this.binAt(x, y);
    if (this.#last) return this.#last;
    const snapshot = { words: new Int32Array(0), bottom: 0, top: 0 };
    this.#last = { x, y, snapshot, changes: new IntegerList(0), changedAt: 0 };
    this.#bins.set(binKey(x, y), this.#last);
    return this.#last;
  }

  #surfelsIn(bin: BinPlace): Int32Array {
    const scale = this.#scale;
    const blocks = this.#blocksOver(bin);
    const words = new Int32Array(blocks.reduce((sum, { end }) => sum + (2 * end) / RECORD, 0));
    let end = 0;
    for (const block of blocks) {
      for (let at = 0; at < block.end; at += RECORD) {
        const x = Math.floor(block.position(at, 0) * scale) - bin.x * BIN_WIDTH;
        const y = Math.floor(block.position(at, 1) * scale) - bin.y * BIN_WIDTH;
        if (x < 0 || y < 0 || x >= BIN_WIDTH || y >= BIN_WIDTH) continue;
        words[end++] = packPoint(x, y, attributesOf(block.records, at));
        words[end++] = Math.floor(block.position(at, 2) * scale);
      }
    }
    return end === words.length ? words : words.slice(0, end);
  }

  #blocksOver(bin: BinPlace): Block[] {
    const first = (place: number) => Math.floor((place * BIN_WIDTH) / this.#scale / BLOCK);
    const last = (place: number) => Math.floor(((place + 1) * BIN_WIDTH - 1e-3) / this.#scale / BLOCK);
    const blocks: Block[] = [];
    for (let y = first(bin.y); y <= last(bin.y); y++) {
      for (let x = first(bin.x); x <= last(bin.x); x++) blocks.push(...this.#surfels.blocksOver(x, y));
    }
    return blocks;
  }
}

function attributesOf(records: Int16Array, at: number): number {
  return records[at + WEIGHT] | (records[at + FLAGS] & SEEN_FROM_ABOVE ? 0 : UNDERSIDE);
}
