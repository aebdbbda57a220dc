import type { Backend, Timings } from '../../engine/contract.ts';
import { type Bounds, boundsFrom, overlap, type Point3 } from '../base/bounds.ts';
import type { Marking } from '../base/marking.ts';
import { soupOf } from '../base/scene.ts';
import type { MeshData } from '../navmesh/format.ts';
import { type Slab, slabBounds } from '../navmesh/slab.ts';
import { flatBoundsOf, type Zone } from '../navmesh/zones.ts';
import { slabsFrom } from '../pipeline/build.ts';
import { type BuildConfig, buildConfigFor } from '../pipeline/config.ts';
import { markingsOfFaces } from '../pipeline/labelled-faces.ts';
import { Scratch } from '../pipeline/scratch.ts';
import type { Geometry } from '../pipeline/tiles/quantize.ts';
import { contextOf, slabsNear } from '../pipeline/tiles/slab-ranges.ts';
import { Explorer } from './explore/explorer.ts';
import { type CheckedFrame, integrateFrame, reachOfFrame } from './frame.ts';
import { LabelMap } from './labels/label-map.ts';
import { PointLayer } from './live/point-layer.ts';
import { SnapshotSchedule } from './live/snapshot-schedule.ts';
import { Snapshots } from './live/snapshots.ts';
import { encodeMap, type MapData } from './map-format.ts';
import {
  checkZoneWidth,
  type MapObject,
  type MapScene,
  sceneOfObjects,
  type ZonesAndLinks,
  zonesAndLinksOf,
} from './map-objects.ts';
import type { RunOptions } from './options.ts';
import { prismsOfBin } from './points/bin-prisms.ts';
import { type PointGrid, pointGridFor } from './points/grid.ts';
import { CUBE_COLUMNS, SeenAir } from './points/seen-air.ts';
import { addMerging, joinGeometries, type Piece, pieceOf } from './quantized-parts.ts';
import { SiteExtent } from './site-extent.ts';
import { SlabStore } from './slab-store.ts';
import { BLOCK, type Block } from './surfels/surfels.ts';
import { viewsOf } from './surfels/views.ts';

/** What an update has done to the mesh. A slab without polygons is gone. */
export interface Changes {
  slabs: Slab[];
  /** All of them, if any has changed. */
  zonesAndLinks?: ZonesAndLinks;
  /** All that the map holds. */
  bytes: number;
  unresolvedArea: number;
}

/** Stamps are 16-bit, and never zero. */
const STAMPS = 2 ** 15 - 1;
/** Packing goes on to this share of the budget, so that it is not needed again at once. */
const PACKED_SHARE = 0.9;

/** A map and its navmesh, on one thread. After any updates, the slabs are those of a fresh build of `surface`. */
export class Mapper {
  /** Each stage adds its milliseconds to this. */
  readonly timings: Timings = {};
  readonly explorer: Explorer;
  readonly #data: MapData;
  readonly #options: Required<RunOptions>;
  readonly #backend: Omit<Backend, 'close'>;
  readonly #config: BuildConfig;
  readonly #grid: PointGrid;
  readonly #scratch = new Scratch();
  readonly #air?: SeenAir;
  readonly #snapshots: Snapshots;
  readonly #schedule: SnapshotSchedule;
  readonly #points: PointLayer;
  readonly #labels?: LabelMap;
  readonly #objectParts = new Map<string, Piece>();
  /** For the obstacles that have labels. */
  readonly #objectFaces = new Map<string, Marking[]>();
  readonly #slabs: SlabStore;
  /** Boxes of slabs that are out of date. */
  readonly #stale: Bounds[] = [];
  readonly #extent: SiteExtent;
  #haveObstaclesChanged = false;
  /** Worked out again after one has changed. */
  #zonesAndLinks?: ZonesAndLinks;
  #lastReported?: ZonesAndLinks;
  /** Until the first update of a saved map, its slabs are right already. */
  #trustsSlabs: boolean;
  #sensor: Point3 = [0, 0, 0];

  constructor(data: MapData, options: Required<RunOptions>, backend: Omit<Backend, 'close'>) {
    const { robot, settings, surfels, voxelSize } = data;
    this.#data = {
      ...data,
      slabs: [],
      bins: undefined,
      seenAir: undefined,
      labelWords: undefined,
      exploration: undefined,
    };
    this.#options = options;
    this.#backend = backend;
    this.#config = buildConfigFor(robot, settings);
    this.#grid = pointGridFor(robot, settings.cellSize, !data.keepStrays);
    this.#air = data.strict ? new SeenAir(CUBE_COLUMNS * this.#grid.columnSize, data.seenAir) : undefined;
    this.#snapshots = new Snapshots(surfels, this.#grid, voxelSize, data.bins);
    this.#schedule = new SnapshotSchedule(this.#snapshots, this.#grid, data.credit);
    this.#points = new PointLayer(this.#snapshots, this.#air, this.#grid);
    this.#labels = robot.terrain && new LabelMap(robot, settings.cellSize, data.keepStrays);
    if (data.labelWords) this.#labels?.restore(data.labelWords);
    this.#slabs = new SlabStore(data.slabs);
    const explored = { robot, grid: this.#grid, points: this.#points, maxRange: options.maxRange };
    this.explorer = new Explorer(
      { ...explored, keptOut: () => this.#keptOut(), mesh: (flush) => this.#mesh(flush) },
      data.exploration,
    );
    this.#extent = new SiteExtent(settings.cellSize);
    for (const block of surfels.blocks()) this.#extent.include(this.#boundsOf(block));
    for (const [id, object] of data.objects) this.setObject(id, object);

    this.#trustsSlabs = !data.areSlabsStale;
    if (this.#trustsSlabs) this.#stale.length = 0;
    else for (const slab of data.slabs) this.#markStale(slabBounds(slab, settings));
  }

  integrate(frame: CheckedFrame): void {
    const data = this.#data;
    this.#extent.admit(reachOfFrame(frame, this.#options.maxRange), 'bad-frame', 'the pose');
    const stamp = (data.frames % STAMPS) + 1;
    this.#snapshots.frame = ++data.frames;
    integrateFrame({ surfels: data.surfels, air: this.#air }, frame, stamp, data, this.#options);
    this.#labels?.add(frame, this.#options);
    this.#schedule.endFrame();
    if (frame.robotPose) this.#schedule.attendTo(data.robot, frame.robotPose);
    this.explorer.addFrame(frame);
    this.#sensor = frame.pose.position;
    this.#trustsSlabs = false;
  }

  /** Adds, replaces or, given nothing, removes an object. Returns whether there was one of that name. */
  setObject(id: string, object?: MapObject): boolean {
    const { objects, robot, settings } = this.#data;
    const added = object?.triangles?.length ? pieceOf(object.triangles, this.#config, this.#scratch) : undefined;
    if (added) this.#extent.admit(added.bounds, 'too-large', 'it');
    for (const zone of object?.zones ?? []) checkZoneWidth(zone, settings.cellSize);

    const before = objects.get(id);
    for (const piece of [this.#objectParts.get(id), added]) if (piece) this.#markStale(piece.bounds);
    for (const changed of [before, object]) {
      for (const zone of changed?.zones ?? []) this.#markStaleUnder(zone);
      if (changed?.triangles) this.#haveObstaclesChanged = true;
      else if (changed) this.#zonesAndLinks = undefined;
    }
    if (object) objects.set(id, object);
    else objects.delete(id);
    if (added) this.#objectParts.set(id, added);
    else this.#objectParts.delete(id);
    if (object?.labels) this.#objectFaces.set(id, markingsOfFaces(sceneOfObjects([object]), robot, settings.cellSize));
    else this.#objectFaces.delete(id);
    this.#trustsSlabs = false;
    return before !== undefined;
  }

  async update({ flush = false } = {}): Promise<Changes> {
    await this.#refresh(flush);
    const current = this.#currentZonesAndLinks();
    const zonesAndLinks = current === this.#lastReported ? undefined : current;
    this.#lastReported = current;
    const { unresolvedArea } = this.#points;
    return { slabs: this.#slabs.takeChanges(), zonesAndLinks, bytes: this.#packToBudget(), unresolvedArea };
  }

  /** What the mesh is built from. */
  async surface(): Promise<MapScene> {
    await this.#refresh();
    const { surfels, voxelSize, keepStrays } = this.#data;
    const seenAir = this.#air && { cubeSize: this.#air.cubeSize, records: this.#air.toRecords() };
    const changes = this.#snapshots.toPoints('changes');
    const labelVoxels = this.#labels?.toVoxels();
    const { points, attributes } = this.#snapshots.toPoints('snapshots');
    const views = viewsOf(points, surfels, voxelSize);
    const cloud = { points, attributes, views, changes, seenAir, labelVoxels, keepsStrays: keepStrays, voxelSize };
    return { ...sceneOfObjects(this.#data.objects.values()), ...this.#currentZonesAndLinks(), cloud };
  }

  async toBytes(worldFrame = this.#data.worldFrame): Promise<Uint8Array> {
    await this.#refresh();
    return encodeMap({
      ...this.#data,
      worldFrame,
      slabs: this.#slabs.all(),
      bins: this.#snapshots.toSaved(),
      credit: this.#schedule.credit,
      seenAir: this.#air?.toRecords(),
      labelWords: this.#labels?.encode(),
      exploration: this.explorer.toSaved(),
    });
  }

  /** The mesh that the caller's thread has after its next update. The explorer plans on it. */
  async #mesh(flush: boolean): Promise<MeshData> {
    await this.#refresh(flush);
    const { robot, settings } = this.#data;
    return { robot, settings, slabs: this.#slabs.all(), ...this.#currentZonesAndLinks() };
  }

  #keptOut(): Bounds[] {
    const zones = this.#currentZonesAndLinks().zones.filter(({ speed }) => speed === 0);
    return [...[...this.#objectParts.values()].map(({ bounds }) => bounds), ...zones.map(flatBoundsOf)];
  }

  #currentZonesAndLinks(): ZonesAndLinks {
    return (this.#zonesAndLinks ??= zonesAndLinksOf(this.#data.objects));
  }

  /** Remakes the ground and the obstacles where the points have changed, and the slabs around all changes. */
  async #refresh(flush = false): Promise<void> {
    if (flush) {
      this.#snapshots.take([...this.#snapshots.changed]);
      this.#trustsSlabs = false;
    }
    if (this.#haveObstaclesChanged) this.#points.setTriangles(this.#objectTriangles().map(soupOf));
    this.#haveObstaclesChanged = false;
    const context = { backend: this.#backend, scratch: this.#scratch, timings: this.timings };
    const onChange = (box: Bounds) => this.#trustsSlabs || this.#markStale(box);
    await this.#points.refresh(context, onChange);
    this.#labels?.takeChanges().forEach(onChange);
    this.#trustsSlabs = false;

    // A window is struck off only when it is done, so a GPU that fails loses nothing.
    for (; this.#stale.length; this.#stale.pop()) {
      const window = this.#stale.at(-1)!;
      const around = contextOf(window, this.#config);
      const { zones } = this.#currentZonesAndLinks();
      const marked = {
        zones,
        markings: this.#labels?.markingsIn(around),
        faces: [...this.#objectFaces.values()].flat(),
      };
      const prisms = this.#points.geometryIn(around).map((bin) => prismsOfBin(bin, this.#grid));
      const built = await slabsFrom(this.#geometryIn(around), this.#config, {
        ...context,
        ...marked,
        prisms,
        slabs: window,
      });
      this.#slabs.replace(window, built);
    }
  }

  #geometryIn(box: Bounds): Geometry {
    const ofObjects = [...this.#objectParts.values()].filter(({ bounds }) => overlap(bounds, box));
    return joinGeometries(ofObjects, this.#scratch);
  }

  #markStale(box: Bounds): void {
    addMerging(this.#stale, slabsNear(box, this.#config));
  }

  /** A zone may reach far beyond the map, and through every storey. */
  #markStaleUnder(zone: Zone): void {
    const box = flatBoundsOf(zone);
    box.min[2] = zone.bottom ?? -Infinity;
    box.max[2] = zone.top ?? Infinity;
    const mapped = this.#extent.clip(box);
    if (mapped) this.#markStale(mapped);
  }

  #objectTriangles(): Float64Array[] {
    return [...this.#data.objects.values()].flatMap(({ triangles }) => (triangles ? [triangles] : []));
  }

  /** Packs the blocks farthest from the sensor, if the map is over its budget. Returns its bytes. */
  #packToBudget(): number {
    const budget = this.#options.memoryBudget * 1e6;
    const blocks = [...this.#data.surfels.blocks()];
    const arrays = [...this.#objectTriangles(), ...[...this.#objectParts.values()].map(({ triangles }) => triangles)];
    // The caller's thread has a copy of the slabs.
    let bytes = this.#snapshots.bytes + this.#points.bytes + (this.#air?.bytes ?? 0) + 2 * this.#slabs.bytes;
    bytes += this.#labels?.bytes ?? 0;
    for (const { triangles } of [...this.#objectFaces.values()].flat()) bytes += triangles.byteLength;
    for (const { byteLength } of arrays) bytes += byteLength;
    for (const block of blocks) bytes += block.bytes;
    if (bytes <= budget) return bytes;

    const distanceTo = (block: Block) =>
      Math.hypot(...this.#boundsOf(block).min.map((low, axis) => low - this.#sensor[axis]));
    const unpacked = blocks.filter((block) => !block.isPacked).map((block) => ({ block, distance: distanceTo(block) }));
    for (const { block } of unpacked.sort((a, b) => b.distance - a.distance)) {
      if (bytes <= PACKED_SHARE * budget) break;
      bytes -= block.bytes;
      block.pack();
      bytes += block.bytes;
    }
    return bytes;
  }

  #boundsOf({ x, y, z }: Block): Bounds {
    const size = BLOCK * this.#data.voxelSize;
    return boundsFrom((axis) => [[x, y, z][axis] * size, ([x, y, z][axis] + 1) * size]);
  }
}
