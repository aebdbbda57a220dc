import { readFile } from 'node:fs/promises';
import type { Bounds } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkPose, type Point, type Pose } from '../base/pose.ts';
import { checkEach, show } from '../base/validate.ts';
import { writeAtomically } from '../io/atomic-write.ts';
import { withFile } from '../io/files.ts';
import type { ExplorePlan } from '../mapping/explore/explorer.ts';
import { type ExploreOptions, resolveExploreOptions } from '../mapping/explore/options.ts';
import { checkFrame, type Frame } from '../mapping/frame.ts';
import type { MapScene, ZonesAndLinks } from '../mapping/map-objects.ts';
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
  /** All that the map holds, as of the last update. */
  megabytes: number;
  /** As for an engine. */
  backend: 'cpu' | 'gpu';
  adapter: string | null;
  reason: string;
}

const CLOSED = 'the map is closed; create or load another';

export async function createMap(options: MapOptions = {}): Promise<LiveMap> {
  const run = resolveRunOptions(options, MAP_KEYS);
  return open(resolveMapSettings(options), run);
}

/** Goes on with a saved map. Its robot and settings are those that it was created with. */
export async function loadMap(file: string, options: RunOptions = {}): Promise<LiveMap> {
  const run = resolveRunOptions(options);
  return withFile(file, async () => open(await readFile(file), run));
}

async function open(source: MapSettings | Uint8Array, options: Required<RunOptions>): Promise<LiveMap> {
  const thread = new Thread<Requests>('../mapping/worker', import.meta.url);
  try {
    const map = new LiveMap(thread, await thread.ask('open', source, options), options.queueLength);
    await map.update();
    return map;
  } catch (error) {
    await thread.close(CLOSED);
    throw error;
  }
}

/** A map that grows and changes, on a thread of its own. Calls take effect in the order in which they are made. */
export class LiveMap {
  /** @internal The name of the coordinate frame that the map is in, if that is known. It is saved with the map. */
  worldFrame?: string;
  readonly #thread: Thread<Requests>;
  readonly #settings: MapSettings;
  readonly #queueLength: number;
  readonly #slabs = new Map<string, Slab>();
  readonly #status: MapStatus = {
    frames: 0,
    dropped: 0,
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
    this.worldFrame = settings.worldFrame;
    this.#thread = thread;
    this.#settings = settings;
    this.#queueLength = queueLength;
  }

  /** The mesh as of the last update that has finished. Like any mesh, it never changes. */
  get mesh(): NavMesh {
    return this.#mesh;
  }

  get status(): MapStatus {
    return { ...this.#status };
  }

  /** Adds a cloud. Resolves to false if it was dropped for newer ones. A bad frame rejects, and changes nothing. */
  async integrate(frame: Frame): Promise<boolean> {
    const answer: Promise<unknown> = this.#thread.ask('integrate', checkFrame(frame, this.#settings));
    this.#thread.trim('integrate', this.#queueLength);
    const isUsed = (await answer) !== DROPPED;
    this.#status[isUsed ? 'frames' : 'dropped']++;
    return isUsed;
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

  /** Takes away an obstacle, a zone or a link. Resolves to whether there was one. */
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
    return this.#thread.ask('toBytes', this.worldFrame);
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

/** One item or a list, checked, with the name as the id of each. */
function named<Item>(id: string, kind: string, given: object, check: (item: Item) => Item): Item[] {
  const withId = (item: object) => check({ ...item, id } as Item);
  return Array.isArray(given) ? checkEach(kind, given, withId) : [withId(given)];
}

function checkId(id: string): string {
  if (typeof id !== 'string') throw new NavMeshError('bad-setting', `the name is ${show(id)}; give a string`);
  return id;
}
