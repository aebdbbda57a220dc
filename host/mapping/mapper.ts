import { type Backend, timed, type Timings } from '../../engine/contract.ts';
import { type Bounds, boundsFrom, boundsOf, overlap, type Point3 } from '../base/bounds.ts';
import type { Marking } from '../base/marking.ts';
import { type Pose, VERTICAL_REACH } from '../base/pose.ts';
import { confirmedPartOf } from '../navmesh/subsets.ts';
import { Cover } from '../navmesh/cover.ts';
import type { MeshData } from '../navmesh/mesh-data.ts';
import { type Slab, slabsAround } from '../navmesh/slab.ts';
import { risesAround } from '../navmesh/slab-heights.ts';
import { boundsOfZone, type Outlined } from '../navmesh/zones.ts';
import { slabsFrom } from '../pipeline/build.ts';
import { type BuildConfig, buildConfigFor } from '../pipeline/config.ts';
import { markingsOfFaces } from '../pipeline/labelled-faces.ts';
import { Scratch } from '../pipeline/scratch.ts';
import { contextOf, slabsMeeting, slabsNear } from '../pipeline/tiles/slab-ranges.ts';
import { LazyMesh } from '../plan/lazy-mesh.ts';
import { aroundFloor, clearedTest } from './edits.ts';
import { ASIDE_WORDS } from './evidence/bins.ts';
import { boundsOfBins } from './evidence/clouds.ts';
import { changeEdits, restorePrior } from './evidence/corrections.ts';
import { Evidence } from './evidence/evidence.ts';
import type { Jump } from './evidence/jumps.ts';
import { Explorer } from './explore/explorer.ts';
import { type CheckedFrame, reachOfFrame } from './frame.ts';
import { encodeMap, type MapData, type Placement } from './map-format.ts';
import {
  checkWidth,
  editsOf,
  type MapObject,
  type MapScene,
  PRIOR_ID,
  solidOf,
  type ZonesAndLinks,
  zonesAndLinksOf,
} from './map-objects.ts';
import { sceneOfMap } from './map-scene.ts';
import type { RunOptions } from './options.ts';
import { PriorFloor, type RisesAround } from './prior-floor.ts';
import { hasPrior } from './prior.ts';
import { addMerging, joinGeometries, type Piece, piecesOf } from './quantized-parts.ts';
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

interface Solid {
  pieces: Piece[];
  /** Its faces that have labels. */
  faces: Marking[];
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
  /** For each object that has triangles. */
  readonly #solids = new Map<string, Solid>();
  readonly #slabs = new SlabStore();
  readonly #cover: Cover;
  /** Boxes of slabs that are out of date. */
  readonly #stale: Bounds[] = [];
  readonly #extent: SiteExtent;
  /** Only a map with a prior has one. */
  readonly #priorFloor?: PriorFloor;
  /** Worked out again after one has changed. */
  #zonesAndLinks?: ZonesAndLinks;
  #lastReported?: ZonesAndLinks;
  #sensor: Point3 = [0, 0, 0];
  /** Whether points have changed other than by a frame, which no alarm would show. */
  #mustFlush = false;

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
    if (hasPrior(data)) this.#priorFloor = new PriorFloor(this.#risesAround);
    this.#extent = new SiteExtent(settings.cellSize);
    for (const box of boundsOfBins(bins)) this.#extent.admit(box, 'bad-map', 'a point');
    for (const [id, object] of data.objects) this.#place(id, object);
  }

  integrate(given: CheckedFrame): Jump | undefined {
    this.#extent.admit(reachOfFrame(given, this.#options.maxRange), 'bad-frame', 'the pose');
    const frame = this.#priorFloor?.lift(given) ?? given;
    const jump = timed(this.timings, 'evidence', () => this.#evidence.add(frame));
    if (jump) this.#startAgain();
    if (this.#solids.has(PRIOR_ID)) this.#noteHoles(frame);
    this.#sensor = frame.pose.position;
    this.explorer.addFrame(frame);
    return jump;
  }

  /** Adds, replaces or, given nothing, removes an object. Returns whether there was one of that name. */
  setObject(id: string, object?: MapObject): boolean {
    const { bins, objects } = this.#data;
    const [before, edits] = [objects.get(id), editsOf(objects)];
    this.#place(id, object);
    if (before?.edits || object?.edits) {
      changeEdits(bins, edits, editsOf(objects));
      this.#setSolid(PRIOR_ID, objects.get(PRIOR_ID));
      this.#mustFlush = true;
    }
    return before !== undefined;
  }

  /** Without their triangles. */
  objects(): Map<string, MapObject> {
    return new Map(
      Array.from(this.#data.objects, ([id, { zones, links, edits, file }]) => [id, { zones, links, edits, file }]),
    );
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
    return sceneOfMap({ ...this.#data, ...this.#evidence.state });
  }

  toBytes(placement: Placement = {}): Uint8Array {
    const more = { track: this.#evidence.track.runs, exploration: this.explorer.toSaved() };
    return encodeMap({ ...this.#data, ...this.#evidence.state, ...more, ...placement });
  }

  /** A model's triangles stay, but its floor is not confirmed where rays go through it, unless the user has laid it. */
  #noteHoles(frame: CheckedFrame): void {
    const { objects } = this.#data;
    const isLaid = clearedTest(editsOf(objects).flatMap((edit) => (edit.kind === 'floor' ? aroundFloor(edit) : [])));
    const holes = this.#priorFloor?.holesIn(frame) ?? [];
    this.#evidence.addHoles(holes.filter(({ x, y, z }) => !isLaid(x, y, z)));
  }

  readonly #risesAround: RisesAround = (point, radius) => {
    const { x, y, z } = point;
    const box: Bounds = {
      min: [x - radius, y - radius, z - VERTICAL_REACH],
      max: [x + radius, y + radius, z + VERTICAL_REACH],
    };
    const slabs = this.#slabs.within(slabsMeeting(box, this.#config));
    return slabs.flatMap((slab) => risesAround(slab, this.#data.settings, point, radius));
  };

  #startAgain(): void {
    restorePrior(this.#data.bins, editsOf(this.#data.objects));
    this.explorer.startAgain();
    this.#mustFlush = true;
  }

  /** An object that is refused changes nothing. */
  #place(id: string, object?: MapObject): void {
    const { objects, settings } = this.#data;
    const outlinesOf = ({ zones = [], edits = [] }: MapObject = {}) => [...zones, ...edits];
    for (const outlined of outlinesOf(object)) checkWidth(outlined, settings.cellSize);
    for (const box of this.#setSolid(id, object)) this.#markStale(box);
    for (const changed of [objects.get(id), object]) {
      for (const outlined of outlinesOf(changed)) this.#markStaleUnder(outlined);
      if (changed && !changed.triangles) this.#zonesAndLinks = undefined;
    }
    if (object) objects.set(id, object);
    else objects.delete(id);
  }

  /** Returns the boxes of the triangles that have gone and come. */
  #setSolid(id: string, object: MapObject = {}): Bounds[] {
    const { objects, robot, settings } = this.#data;
    const soup = solidOf(id, object, objects);
    if (soup.indices.length) this.#extent.admit(boundsOf(soup.positions), 'too-large', 'it');
    const pieces = piecesOf(soup, this.#config, this.#scratch, object.edits || id === PRIOR_ID ? 'refuse' : 'allow');
    const changed = [...(this.#solids.get(id)?.pieces ?? []), ...pieces];
    if (pieces.length) this.#solids.set(id, { pieces, faces: markingsOfFaces(soup, robot, settings.cellSize) });
    else this.#solids.delete(id);
    return changed.map(({ bounds }) => bounds);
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
    const limits = limitsFor(robot, settings, this.#solids.size > 0);
    const { clock, blindRing } = this.#evidence.state;
    const terms = { limits, keepsStrays, blindRing };
    const moment = { clock, sensor: this.#sensor, hasOtherChanges: this.#stale.length > 0 };
    const changes = timed(this.timings, 'survey', () => this.#survey.refresh(terms, moment, flush || this.#mustFlush));
    this.#mustFlush = false;
    for (const box of changes) {
      this.#markStale(box);
      this.explorer.noteChange(box);
      this.#evidence.track.doubt(this.#posesOver(box));
    }

    const solids = [...this.#solids.values()];
    // A window is struck off only when it is done, so a GPU that fails loses nothing.
    for (; this.#stale.length; this.#stale.pop()) {
      const window = this.#stale.at(-1)!;
      const around = contextOf(window, this.#config);
      const pieces = solids.flatMap(({ pieces }) => pieces).filter(({ bounds }) => overlap(bounds, around));
      const built = await slabsFrom(joinGeometries(pieces, this.#scratch), this.#config, {
        backend: this.#backend,
        scratch: this.#scratch,
        timings: this.timings,
        slabs: window,
        prisms: this.#survey.prismsIn(around),
        zones: this.#currentZonesAndLinks().zones,
        markings: markingsOf(this.#survey.labelledAreasIn(around), this.#data.bins.labels.speeds),
        faces: solids.flatMap(({ faces }) => faces),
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
  #markStaleUnder(zone: Outlined): void {
    const mapped = this.#extent.clip(boundsOfZone(zone));
    if (mapped) this.#markStale(mapped);
  }

  #bytes(): number {
    const solids = [
      ...this.#data.objects.values(),
      ...[...this.#solids.values()].flatMap(({ pieces, faces }) => [...pieces, ...faces]),
    ];
    // The caller's thread has a copy of the slabs.
    let bytes = this.#survey.bytes + 2 * this.#slabs.bytes + 4 * ASIDE_WORDS * this.#data.bins.aside.length;
    for (const { triangles } of solids) bytes += triangles?.byteLength ?? 0;
    for (const bin of this.#data.bins.all()) bytes += bin.bytes;
    return bytes;
  }
}
