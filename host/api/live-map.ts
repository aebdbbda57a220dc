import { readFile } from 'node:fs/promises';
import { degrees } from '../base/angles.ts';
import type { Bounds } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkPose, type Point, type Pose } from '../base/pose.ts';
import { type CheckedScene, checkScene, type Scene, withCheckedCloud } from '../base/scene.ts';
import { checkEach, show } from '../base/validate.ts';
import { writeAtomically } from '../io/atomic-write.ts';
import { withFile } from '../io/files.ts';
import { checkEdit, checkEdits, type Edit } from '../mapping/edits.ts';
import { type Jump, type JumpSize, sizeOfJump } from '../mapping/evidence/jumps.ts';
import type { ExplorePlan } from '../mapping/explore/explorer.ts';
import { type ExploreOptions, resolveExploreOptions } from '../mapping/explore/options.ts';
import { checkFrame, type Frame } from '../mapping/frame.ts';
import type { Placement } from '../mapping/map-format.ts';
import { type MapObject, type MapScene, type Objects, objectsOf, type ZonesAndLinks } from '../mapping/map-objects.ts';
import { type Obstacle, obstacleLabels, obstacleTriangles } from '../mapping/obstacles.ts';
import {
  MAP_KEYS,
  type MapOptions,
  type MapSettings,
  resolveMapSettings,
  resolveRunOptions,
  type RunOptions,
} from '../mapping/options.ts';
import type { OpenedMap, Requests } from '../mapping/worker.ts';
import { checkLink, type Link } from '../navmesh/links.ts';
import { compareSlabs, type Slab, slabBounds, slabKey } from '../navmesh/slab.ts';
import { checkZone, type Zone } from '../navmesh/zones.ts';
import { DROPPED, Thread } from '../pipeline/workers/thread.ts';
import { NavMesh } from './mesh.ts';

export interface Update {
  mesh: NavMesh;
  /** The box of each slab whose polygons have changed, in metres. */
  changed: Bounds[];
}

export interface MapStatus {
  /** Frames that were integrated, and that were dropped unused, since the map was created or loaded. */
  frames: number;
  dropped: number;
  /** How often the poses have jumped since then, and the last time by how much, if that is known. */
  jumps: number;
  lastJump: JumpSize | null;
  /** All that the map holds, as of the last update. */
  megabytes: number;
  /** As for an engine. */
  backend: 'cpu' | 'gpu';
  adapter: string | null;
  reason: string;
}

export function describeJump({ lastJump }: MapStatus): string {
  const what =
    lastJump === null
      ? 'a frame does not fit the map at its pose'
      : `the poses have jumped by ${lastJump.distance.toFixed(2)} m and ${degrees(lastJump.turn)}`;
  return `${what}, so what was sensed before is not confirmed until it is seen again.`;
}

const CLOSED = 'the map is closed; create or load another';

export async function createMap(options: MapOptions = {}): Promise<LiveMap> {
  const run = resolveRunOptions(options, MAP_KEYS);
  const [settings, edits] = [resolveMapSettings(options), checkEdits(options.edits ?? [])];
  const prior = options.prior === undefined ? undefined : checkPrior(options.prior);
  return open(settings, run, prior, edits);
}

export async function loadMap(file: string, options: RunOptions = {}): Promise<LiveMap> {
  const run = resolveRunOptions(options);
  return withFile(file, async () => open(await readFile(file), run));
}

async function open(
  source: MapSettings | Uint8Array,
  options: Required<RunOptions>,
  prior?: Prior,
  edits: Edit[] = [],
): Promise<LiveMap> {
  const thread = new Thread<Requests>('../mapping/worker', import.meta.url);
  try {
    const opened = await thread.ask('open', source, options, prior);
    const map = new LiveMap(thread, { ...opened, gravity: prior?.gravity ?? opened.gravity }, options.queueLength);
    await map.change(objectsOf([{ edits }]));
    await map.update();
    return map;
  } catch (error) {
    await thread.close(CLOSED);
    throw error;
  }
}

/** A map that grows and changes, on a thread of its own. Calls take effect in the order in which they are made. */
export class LiveMap {
  /** @internal It is saved with the map. */
  readonly placement: Placement;
  readonly #thread: Thread<Requests>;
  readonly #settings: MapSettings;
  readonly #queueLength: number;
  readonly #slabs = new Map<string, Slab>();
  readonly #status: MapStatus = {
    frames: 0,
    dropped: 0,
    jumps: 0,
    lastJump: null,
    megabytes: 0,
    backend: 'cpu',
    adapter: null,
    reason: '',
  };
  /** The box of each slab that has changed since the last update, by `slabKey`. */
  readonly #changed = new Map<string, Bounds>();
  #zonesAndLinks?: ZonesAndLinks;
  #frontiers?: Float64Array;
  #mesh!: NavMesh;

  /** @internal */
  constructor(thread: Thread<Requests>, settings: OpenedMap, queueLength: number) {
    this.placement = { worldFrame: settings.worldFrame, gravity: settings.gravity };
    this.#thread = thread;
    this.#settings = settings;
    this.#queueLength = queueLength;
  }

  /** The mesh as of the last update that has finished, or an empty one between a jump and the next update. Like any mesh, it never changes. */
  get mesh(): NavMesh {
    return this.#mesh;
  }

  get status(): MapStatus {
    return { ...this.#status };
  }

  /** Adds a cloud. Resolves to false if it was dropped for newer ones. A bad frame rejects, and changes nothing. */
  async integrate(frame: Frame): Promise<boolean> {
    const asked: Promise<Jump | undefined | typeof DROPPED> = this.#thread.ask(
      'integrate',
      checkFrame(frame, this.#settings),
    );
    this.#thread.trim('integrate', this.#queueLength);
    const jump = await asked;
    this.#status[jump === DROPPED ? 'dropped' : 'frames']++;
    if (typeof jump === 'object') {
      Object.assign(this.#status, { jumps: this.#status.jumps + 1, lastJump: sizeOfJump(jump) });
      // The next update takes long, since all of the map has changed. Until then, the old mesh must not be planned on.
      this.#mesh = new NavMesh({ robot: this.#settings.robot, settings: this.#settings.settings, slabs: [] });
    }
    return jump !== DROPPED;
  }

  /** Adds an obstacle, or moves or replaces whatever has this name. */
  async setObstacle(id: string, obstacle: Obstacle): Promise<void> {
    const triangles = obstacleTriangles(obstacle);
    const labels = this.#settings.robot.terrain && obstacleLabels(obstacle);
    await this.#thread.ask('setObject', checkId(id), { triangles, labels });
  }

  /** Adds a slow or keep-out zone, or several under one name, or replaces whatever has this name. */
  async setZone(id: string, zone: Zone | readonly Zone[]): Promise<void> {
    await this.#thread.ask('setObject', id, { zones: named(checkId(id), 'zones', zone, checkZone) });
  }

  /** Likewise for a link. It can be taken while both its ends are on the mesh, so it may be set before they are mapped. */
  async setLink(id: string, link: Omit<Link, 'id'> | readonly Omit<Link, 'id'>[]): Promise<void> {
    await this.#thread.ask('setObject', id, { links: named(checkId(id), 'links', link, checkLink) });
  }

  /** Likewise for a correction. `clear` takes out what the map holds there now, once. What is seen there later counts. */
  async setEdit(id: string, edit: Edit | readonly Edit[]): Promise<void> {
    await this.#thread.ask('setObject', id, { edits: named(checkId(id), 'edits', edit, checkEdit) });
  }

  /** @internal What has been set by name, without any triangles. */
  objects(): Promise<Objects> {
    return this.#thread.ask('objects');
  }

  /** @internal An object that is undefined is removed. */
  async change(objects: ReadonlyMap<string, MapObject | undefined>): Promise<void> {
    for (const [id, object] of objects) await this.#thread.ask('setObject', id, object);
  }

  /** Takes away an obstacle, a zone, a link or a correction. Resolves to whether there was one. */
  async remove(id: string): Promise<boolean> {
    return this.#thread.ask('setObject', checkId(id));
  }

  /**
   * Brings the mesh up to date with all earlier calls. New obstacles and drops show at once, while new ground and freed
   * space may wait for up to a second of further frames. With `flush` they do not, which takes longer.
   */
  async update(options?: { flush?: boolean }): Promise<Update> {
    this.#apply(await this.#thread.ask('update', options?.flush === true));
    const changed = [...this.#changed.values()];
    this.#changed.clear();
    return { mesh: this.#mesh, changed };
  }

  /**
   * A plan to the pose from which to look next, or the status `done`. It brings `mesh` up to date, so that the plan holds
   * on it. The next update's `changed` lists what that changed too.
   */
  async explore(pose: Pose, options: ExploreOptions = {}): Promise<ExplorePlan> {
    checkPose('pose', pose);
    const { x, y, z, yaw } = pose;
    const { plan, changes } = await this.#thread.ask('explore', { x, y, z, yaw }, resolveExploreOptions(options));
    this.#apply(changes);
    return plan;
  }

  /** Points about 0.1 m apart along the edges where the ground ends at the unknown, and not at a wall or a drop. */
  frontiers(): Promise<Point[]> {
    return this.#thread.ask('frontiers');
  }

  /** The map's points, obstacles, zones and links, as a scene. Building it gives the map's own mesh. */
  surface(): Promise<MapScene> {
    return this.#thread.ask('surface');
  }

  /** Saves all that `loadMap` needs, replacing the file in one step. */
  async save(file: string): Promise<void> {
    await writeAtomically(file, await this.toBytes());
  }

  /** @internal */
  toBytes(): Promise<Uint8Array> {
    return this.#thread.ask('toBytes', this.placement);
  }

  /** Lets earlier calls finish, and ends the thread. Meshes stay usable. */
  close(): Promise<void> {
    return this.#thread.close(CLOSED);
  }

  #apply(changes: Awaited<ReturnType<Requests['update']>>): void {
    const { slabs, zonesAndLinks, frontiers, track, bytes, ...status } = changes;
    Object.assign(this.#status, status, { megabytes: bytes / 1e6 });
    const { robot, settings } = this.#settings;
    for (const slab of slabs) {
      if (slab.polygons.length) this.#slabs.set(slabKey(slab), slab);
      else this.#slabs.delete(slabKey(slab));
      this.#changed.set(slabKey(slab), slabBounds(slab, settings));
    }
    this.#zonesAndLinks = zonesAndLinks ?? this.#zonesAndLinks;
    this.#frontiers = frontiers ?? this.#frontiers;
    const sorted = [...this.#slabs.values()].sort(compareSlabs);
    this.#mesh = new NavMesh({
      robot,
      settings,
      ...this.#zonesAndLinks,
      slabs: sorted,
      frontiers: this.#frontiers,
      track,
    });
  }
}

/** A scene that was levelled when it was read has the way down in its files. */
type Prior = CheckedScene & Placement;

function checkPrior(prior: Scene): Prior {
  if (typeof prior !== 'object')
    throw new NavMeshError('bad-setting', `prior is ${show(prior)}; give a scene, such as loadScene reads`);
  checkScene(prior);
  return withCheckedCloud(prior);
}

/** One item or a list, checked, with the name as the id of each. */
function named<Item>(id: string, kind: string, given: object, check: (item: Item) => Item): Item[] {
  const withId = (item: object) => check({ ...item, id } as Item);
  return Array.isArray(given) ? checkEach(kind, given, withId) : [withId(given)];
}

function checkId(id: string): string {
  if (typeof id !== 'string') throw new NavMeshError('bad-setting', `the name is ${show(id)}; give a string`);
  return id;
}
