import { type Backend, timed, type Timings } from '../../engine/contract.ts';
import { type Bounds, boundsFrom, overlap, type Point3 } from '../base/bounds.ts';
import type { Marking } from '../base/marking.ts';
import type { Pose } from '../base/pose.ts';
import { confirmedPartOf } from '../navmesh/confirmed.ts';
import { Cover } from '../navmesh/cover.ts';
import type { MeshData } from '../navmesh/format.ts';
import { type Slab, slabsAround } from '../navmesh/slab.ts';
import { boundsOfZone, type Zone } from '../navmesh/zones.ts';
import { slabsFrom } from '../pipeline/build.ts';
import { type BuildConfig, buildConfigFor } from '../pipeline/config.ts';
import { markingsOfFaces } from '../pipeline/labelled-faces.ts';
import { Scratch } from '../pipeline/scratch.ts';
import { contextOf, slabsMeeting, slabsNear } from '../pipeline/tiles/slab-ranges.ts';
import { LazyMesh } from '../plan/lazy-mesh.ts';
import { boundsOfBins, cloudOfBins } from './evidence/clouds.ts';
import { Evidence } from './evidence/evidence.ts';
import { Explorer } from './explore/explorer.ts';
import { type CheckedFrame, reachOfFrame } from './frame.ts';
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
import { addMerging, joinGeometries, type Piece, pieceOf } from './quantized-parts.ts';
import { SiteExtent } from './site-extent.ts';
import { SlabStore } from './slab-store.ts';
import type { CoverTest } from './survey/alarms.ts';
import { limitsFor } from './survey/limits.ts';
import { LiveSurvey } from './survey/live-survey.ts';
import { markingsOf } from './survey/labelled-areas.ts';

/** What an update has done to the mesh. A slab without polygons is gone. */
export interface Changes {
  slabs: Slab[];
  /** All of them, if any has changed. */
  zonesAndLinks?: ZonesAndLinks;
  /** As `MeshData` has them, if any may have changed. */
  frontiers?: Float64Array;
  track: Pose[][];
  /** All that the map holds. */
  bytes: number;
}

/** A map and its navmesh, on one thread. After an update with `flush`, the slabs are those of a fresh build of `surface`. */
export class Mapper {
  /** Each stage adds its milliseconds to this. */
  readonly timings: Timings = {};
  readonly explorer: Explorer;
  readonly #data: MapData;
  readonly #options: Required<RunOptions>;
  readonly #backend: Omit<Backend, 'close'>;
  readonly #config: BuildConfig;
  readonly #scratch = new Scratch();
  readonly #evidence: Evidence;
  readonly #survey: LiveSurvey;
  readonly #objectParts = new Map<string, Piece>();
  /** For the obstacles that have labels. */
  readonly #objectFaces = new Map<string, Marking[]>();
  readonly #slabs = new SlabStore();
  readonly #cover: Cover;
  /** Boxes of slabs that are out of date. */
  readonly #stale: Bounds[] = [];
  readonly #extent: SiteExtent;
  /** Worked out again after one has changed. */
  #zonesAndLinks?: ZonesAndLinks;
  #lastReported?: ZonesAndLinks;
  #sensor: Point3 = [0, 0, 0];

  constructor(data: MapData, options: Required<RunOptions>, backend: Omit<Backend, 'close'>) {
    const { robot, settings, bins } = data;
    this.#data = { ...data, exploration: undefined };
    this.#options = options;
    this.#backend = backend;
    this.#config = buildConfigFor(robot, settings);
    this.#cover = new Cover(robot, settings);
    this.#evidence = new Evidence(bins, data, robot, options);
    this.#survey = new LiveSurvey(bins, settings.cellSize, this.#mayCover);
    const explored = { robot, settings, survey: this.#survey, maxRange: options.maxRange };
    this.explorer = new Explorer({ ...explored, mesh: () => this.#mesh() }, data.exploration);
    this.#extent = new SiteExtent(settings.cellSize);
    for (const box of boundsOfBins(bins)) this.#extent.admit(box, 'bad-map', 'a point');
    for (const [id, object] of data.objects) this.setObject(id, object);
  }

  integrate(frame: CheckedFrame): void {
    this.#extent.admit(reachOfFrame(frame, this.#options.maxRange), 'bad-frame', 'the pose');
    timed(this.timings, 'evidence', () => this.#evidence.add(frame));
    this.#sensor = frame.pose.position;
    this.explorer.addFrame(frame);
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
      if (changed && !changed.triangles) this.#zonesAndLinks = undefined;
    }
    if (object) objects.set(id, object);
    else objects.delete(id);
    if (added) this.#objectParts.set(id, added);
    else this.#objectParts.delete(id);
    if (object?.labels) this.#objectFaces.set(id, markingsOfFaces(sceneOfObjects([object]), robot, settings.cellSize));
    else this.#objectFaces.delete(id);
    return before !== undefined;
  }

  async update({ flush = false } = {}): Promise<Changes> {
    await this.#refresh(flush);
    const current = this.#currentZonesAndLinks();
    const zonesAndLinks = current === this.#lastReported ? undefined : current;
    this.#lastReported = current;
    const frontiers = timed(this.timings, 'frontiers', () => this.explorer.takeOpenFrontiers(flush));
    const track = timed(this.timings, 'track', () => this.#currentTrack());
    return { slabs: this.#slabs.takeChanges(), zonesAndLinks, frontiers, track, bytes: this.#bytes() };
  }

  /** What the mesh is built from. */
  surface(): MapScene {
    const { bins, voxelSize, keepStrays: keepsStrays, objects } = this.#data;
    const sensed = cloudOfBins(bins, voxelSize, this.#evidence.state.blindRing);
    const cloud = { ...sensed, keepsStrays, voxelSize };
    return { ...sceneOfObjects(objects.values()), ...this.#currentZonesAndLinks(), cloud };
  }

  toBytes(worldFrame = this.#data.worldFrame): Uint8Array {
    const more = { worldFrame, track: this.#evidence.track.runs, exploration: this.explorer.toSaved() };
    return encodeMap({ ...this.#data, ...this.#evidence.state, ...more });
  }

  /** The mesh that the caller's thread has after its next update. The explorer plans on it. */
  async #mesh(): Promise<MeshData> {
    await this.#refresh(true);
    const { robot, settings } = this.#data;
    return { robot, settings, slabs: this.#slabs.all(), track: this.#currentTrack(), ...this.#currentZonesAndLinks() };
  }

  #currentTrack(): Pose[][] {
    const { track } = this.#evidence;
    if (track.isPruningDue) {
      const { robot, settings } = this.#data;
      const slabs = slabsAround(this.#slabs.all(), track.runs.flat(), this.#cover.radius, settings);
      const mesh = new LazyMesh(confirmedPartOf({ robot, settings, slabs }));
      track.prune((pose, next) => mesh.isLegValid({ ...pose, crouch: true }, next));
    }
    return this.#evidence.undisputedTrack();
  }

  #currentZonesAndLinks(): ZonesAndLinks {
    return (this.#zonesAndLinks ??= zonesAndLinksOf(this.#data.objects));
  }

  /** Remakes the ground and the obstacles where the points have changed, and the slabs around all changes. */
  async #refresh(flush: boolean): Promise<void> {
    const { robot, settings, keepStrays: keepsStrays } = this.#data;
    const limits = limitsFor(robot, settings, this.#objectParts.size > 0);
    const { clock, blindRing } = this.#evidence.state;
    const terms = { limits, keepsStrays, blindRing };
    const moment = { clock, sensor: this.#sensor, hasOtherChanges: this.#stale.length > 0 };
    const changes = timed(this.timings, 'survey', () => this.#survey.refresh(terms, moment, flush));
    for (const box of changes) {
      this.#markStale(box);
      this.explorer.noteChange(box);
      this.#evidence.track.doubt(this.#posesOver(box));
    }

    // A window is struck off only when it is done, so a GPU that fails loses nothing.
    for (; this.#stale.length; this.#stale.pop()) {
      const window = this.#stale.at(-1)!;
      const around = contextOf(window, this.#config);
      const pieces = [...this.#objectParts.values()].filter(({ bounds }) => overlap(bounds, around));
      const built = await slabsFrom(joinGeometries(pieces, this.#scratch), this.#config, {
        backend: this.#backend,
        scratch: this.#scratch,
        timings: this.timings,
        slabs: window,
        prisms: this.#survey.prismsIn(around),
        zones: this.#currentZonesAndLinks().zones,
        markings: markingsOf(this.#survey.labelledAreasIn(around), this.#data.bins.labels.speeds),
        faces: [...this.#objectFaces.values()].flat(),
      });
      this.#slabs.replace(window, built);
    }
  }

  readonly #mayCover: CoverTest = (ground, margin, assume) => {
    const { robot, settings } = this.#data;
    const box = this.#posesOver(ground);
    const whole = { robot, settings, slabs: this.#slabs.within(slabsMeeting(box, this.#config)) };
    const { slabs } = assume ? whole : confirmedPartOf(whole);
    return (
      this.#evidence.track.posesIn(box).length > 0 || slabs.some((slab) => this.#cover.mayReach(slab, ground, margin))
    );
  };

  /** The box of the robot's positions at which its body may meet another box. */
  #posesOver({ min, max }: Bounds): Bounds {
    const { radius, rise } = this.#cover;
    const [below, above] = [[radius, radius, rise + this.#data.robot.height], [radius, radius, rise]]; // prettier-ignore
    return boundsFrom((axis) => [min[axis] - below[axis], max[axis] + above[axis]]);
  }

  #markStale(box: Bounds): void {
    addMerging(this.#stale, slabsNear(box, this.#config));
  }

  /** A zone may reach far beyond the map, and through every storey. */
  #markStaleUnder(zone: Zone): void {
    const mapped = this.#extent.clip(boundsOfZone(zone));
    if (mapped) this.#markStale(mapped);
  }

  #bytes(): number {
    const solids = [
      ...this.#data.objects.values(),
      ...this.#objectParts.values(),
      ...[...this.#objectFaces.values()].flat(),
    ];
    // The caller's thread has a copy of the slabs.
    let bytes = this.#survey.bytes + 2 * this.#slabs.bytes;
    for (const { triangles } of solids) bytes += triangles?.byteLength ?? 0;
    for (const bin of this.#data.bins.all()) bytes += bin.bytes;
    return bytes;
  }
}
