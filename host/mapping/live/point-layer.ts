// The ground and the obstacles that a live map has from its points. They are kept by the bin, and remade only where
// what they depend on has changed. The steps are those of points/cloud-geometry.ts.
import { COLUMN } from '../../../engine/point-layout.ts';
import { type Bounds, boundsFrom } from '../../base/bounds.ts';
import type { Scene } from '../../base/scene.ts';
import { type BinGeometry, classifyBins, type PointContext, type PointSource } from '../points/classify.ts';
import { unresolvedGrounds } from '../points/cloud-report.ts';
import { BIN_WIDTH, binKey, binsOver, type PointGrid } from '../points/grid.ts';
import { OtherGround } from '../points/other-ground.ts';
import { RecentObstacles, type Surroundings } from '../points/recent-obstacles.ts';
import type { SeenAir } from '../points/seen-air.ts';
import { type BinPlace, windowsOver, withNeighbours } from '../points/windows.ts';
import { changedBounds } from './changed-bounds.ts';
import type { Snapshots } from './snapshots.ts';

export class PointLayer implements PointSource, Surroundings {
  readonly settings: PointGrid['settings'];
  readonly leastHeadroom: number;
  readonly #snapshots: Snapshots;
  readonly #air?: SeenAir;
  readonly #grid: PointGrid;
  #otherGround: OtherGround;
  #unresolvedGrounds = 0;
  /** By `binKey`: what the snapshots give, what the changes since add to that, and what the build gets. */
  readonly #classified = new Map<number, BinGeometry>();
  readonly #recent = new Map<number, RecentObstacles>();
  readonly #finished = new Map<number, BinGeometry>();
  /** The bins for which the first and the last of those are out of date. */
  readonly #unclassified = new Map<number, BinPlace>();
  readonly #unfinished = new Map<number, BinPlace>();

  constructor(snapshots: Snapshots, air: SeenAir | undefined, grid: PointGrid) {
    this.settings = grid.settings;
    this.leastHeadroom = grid.leastHeadroom;
    this.#snapshots = snapshots;
    this.#air = air;
    this.#grid = grid;
    this.#otherGround = new OtherGround(grid, []);
    if (air) air.onChange = (x, y) => this.#unfinished.set(binKey(x, y), { x, y });
  }

  get bytes(): number {
    let bytes = 0;
    for (const { grounds, obstacles } of this.#classified.values()) bytes += grounds.byteLength + obstacles.byteLength;
    for (const [key, bin] of this.#finished) if (bin !== this.#classified.get(key)) bytes += bin.obstacles.byteLength;
    return bytes;
  }

  /** In square metres. */
  get unresolvedArea(): number {
    return this.#unresolvedGrounds * this.#grid.columnSize ** 2;
  }

  readonly pointsIn = (x: number, y: number) => this.#snapshots.binAt(x, y)?.snapshot;

  keepsAllIn(x: number, y: number): boolean {
    return this.#otherGround.isIn(x, y);
  }

  geometries(): Iterable<BinGeometry> {
    return this.#classified.values();
  }

  geometryAt(x: number, y: number): BinGeometry | undefined {
    return this.#classified.get(binKey(x, y));
  }

  /** Tells it all the map's own triangles, on which the robot may stand among the points. */
  setTriangles(scenes: Scene[]): void {
    const before = this.#otherGround;
    this.#otherGround = new OtherGround(this.#grid, scenes);
    for (const bin of this.#snapshots.bins()) {
      if (before.isIn(bin.x, bin.y) !== this.keepsAllIn(bin.x, bin.y)) this.#snapshots.renewed.add(bin);
    }
  }

  /** Brings the geometry up to date, and tells `onChange` each box, in metres, in which it now differs. */
  async refresh(context: PointContext, onChange: (box: Bounds) => void): Promise<void> {
    await this.#classify(context);
    for (const bin of this.#snapshots.changed) {
      const key = binKey(bin.x, bin.y);
      if (!this.#recent.has(key)) this.#recent.set(key, new RecentObstacles(bin.x, bin.y, this));
      if (this.#recent.get(key)!.judge(bin.changes.values)) this.#unfinished.set(key, bin);
    }
    for (const place of this.#unfinished.values()) this.#finish(place, onChange);
    this.#unfinished.clear();
  }

  /** The geometry of the bins that bear on a box, in metres. */
  geometryIn(box: Bounds): BinGeometry[] {
    return binsOver(box, this.#finished, this.#grid);
  }

  /** A bin is struck off only when it is done, so a GPU that fails loses nothing. */
  async #classify(context: PointContext): Promise<void> {
    const affected = withNeighbours(this.#snapshots.renewed);
    this.#snapshots.renewed.clear();
    for (const place of affected) this.#unclassified.set(binKey(place.x, place.y), place);
    for (const place of withNeighbours(affected)) {
      this.#recent.delete(binKey(place.x, place.y));
      this.#unfinished.set(binKey(place.x, place.y), place);
    }

    for (const window of windowsOver([...this.#unclassified.values()], this.pointsIn)) {
      const made = new Map((await classifyBins(window, this, context)).map((bin) => [binKey(bin.x, bin.y), bin]));
      for (let y = window.south; y < window.north; y++) {
        for (let x = window.west; x < window.east; x++) {
          const key = binKey(x, y);
          if (this.#unclassified.delete(key)) setOrDelete(this.#classified, key, made.get(key));
        }
      }
    }
  }

  #finish({ x, y }: BinPlace, onChange: (box: Bounds) => void): void {
    const key = binKey(x, y);
    const before = this.#finished.get(key);
    const measured = this.#recent.get(key)?.geometry() ?? this.#classified.get(key);
    const after = measured && this.#air ? this.#air.blockUnseen(measured, this.#grid) : measured;
    setOrDelete(this.#finished, key, after);
    if (before?.grounds !== after?.grounds)
      this.#unresolvedGrounds += (after ? unresolvedGrounds(after) : 0) - (before ? unresolvedGrounds(before) : 0);

    const box = before === after ? undefined : changedBounds(before, after);
    const corner = [x * BIN_WIDTH, y * BIN_WIDTH, 0];
    const metres = (units: number, axis: number) => ((corner[axis] + units) * this.#grid.columnSize) / COLUMN;
    if (box) onChange(boundsFrom((axis) => [metres(box.min[axis], axis), metres(box.max[axis], axis)]));
  }
}

function setOrDelete(bins: Map<number, BinGeometry>, key: number, bin: BinGeometry | undefined): void {
  if (bin) bins.set(key, bin);
  else bins.delete(key);
}
