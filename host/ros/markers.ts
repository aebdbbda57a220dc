// The mesh for RViz, as a marker for each kind of ground in a slab, under a namespace that RViz can hide. Only the slabs
// that have changed are sent, unless a subscriber is new.
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { NavMesh } from '../api/mesh.ts';
import type { Point } from '../base/pose.ts';
import { type Ground, groundOf, GROUNDS, rgbOf } from '../navmesh/colours.ts';
import { Polygons } from '../navmesh/polygons.ts';
import type { Settings } from '../navmesh/settings.ts';
import { type Slab, slabKey } from '../navmesh/slab.ts';
import { Tiles } from '../navmesh/tiles.ts';
import type { Connection, Publisher } from './connection.ts';
import type { Localizer } from './localizer.ts';
import { headerOf, rosPoseOf, timeOf } from './messages.ts';

interface Look {
  ns: string;
  id?: number;
  type: number;
  /** In metres: the width of a line or a point. */
  size?: number;
  colour: number;
}

export const LINE_LIST = 5;
export const POINTS = 8;
const TRIANGLE_LIST = 11;
const ADD = 0;
const DELETE = 2;
const DELETE_ALL = 3;
/** The mesh is drawn this many metres low, so that the path shows on it. */
const SINK = 0.02;
const SLABS_A_MESSAGE = 64;
/** Nothing more is sent while this many bytes wait for the bridge. */
const MOST_BACKLOG = 4e6;

export class MeshMarkers {
  readonly #connection: Connection;
  readonly #publisher: Publisher;
  readonly #localizer: Localizer;
  readonly #ids = new Map<string, number>();
  /** What the subscribers have, by `slabKey`. */
  readonly #sent = new Map<string, { slab: Slab; kinds: Ground[] }>();
  #subscribers: string[] = [];
  #hasNewSubscriber = false;

  constructor(connection: Connection, publisher: Publisher, localizer: Localizer) {
    this.#connection = connection;
    this.#publisher = publisher;
    this.#localizer = localizer;
  }

  /** To be called several times a second. */
  async publish(mesh: NavMesh): Promise<void> {
    if (this.#localizer.world === undefined) return;
    await this.#noticeSubscribers();
    if (!this.#subscribers.length || this.#hasNewSubscriber) return;

    const slabs = new Map(mesh.slabs.map((slab) => [slabKey(slab), slab]));
    const keys = [...new Set([...slabs.keys(), ...this.#sent.keys()])];
    const changed = keys.filter((key) => slabs.get(key) !== this.#sent.get(key)?.slab);
    while (changed.length && this.#connection.backlog < MOST_BACKLOG) {
      const markers = changed
        .splice(0, SLABS_A_MESSAGE)
        .flatMap((key) => this.#markersOf(key, slabs.get(key), mesh.settings));
      this.#publisher.publish({ markers });
      await yieldToOthers();
    }
  }

  /** A new subscriber is served one call later, since DDS may list it before it can receive. */
  async #noticeSubscribers(): Promise<void> {
    if (this.#hasNewSubscriber) {
      this.#sent.clear();
      const blank = markerOf(this.#localizer, { ns: '', type: TRIANGLE_LIST, colour: 0 }, []);
      this.#publisher.publish({ markers: [{ ...blank, action: DELETE_ALL }] });
    }
    const subscribers = await this.#publisher.subscribers();
    this.#hasNewSubscriber = subscribers.some((name) => !this.#subscribers.includes(name));
    this.#subscribers = subscribers;
  }

  #markersOf(key: string, slab: Slab | undefined, settings: Settings): object[] {
    const id = this.#ids.get(key) ?? this.#ids.size;
    this.#ids.set(key, id);
    const had = this.#sent.get(key)?.kinds ?? [];
    const corners = cornersByKind(slab, settings);
    if (slab) this.#sent.set(key, { slab, kinds: [...corners.keys()] });
    else this.#sent.delete(key);
    return [...new Set([...had, ...corners.keys()])].map((ns) =>
      markerOf(this.#localizer, { ns, id, type: TRIANGLE_LIST, colour: GROUNDS[ns] }, corners.get(ns) ?? []),
    );
  }
}

/** A `visualization_msgs/Marker` of points in the map. Without any, it deletes the one of its namespace and id. */
export function markerOf({ world = '', mapInWorld }: Localizer, look: Look, points: Point[]): object {
  const { ns, id = 0, type, size = 1, colour } = look;
  const [r, g, b] = rgbOf(colour).map((byte) => byte / 255);
  return {
    // A time of zero stands for the latest transform, so the markers do not age.
    header: headerOf(world, 0),
    ns,
    id,
    type,
    action: points.length ? ADD : DELETE,
    pose: rosPoseOf(mapInWorld),
    scale: { x: size, y: size, z: size },
    color: { r, g, b, a: 1 },
    lifetime: timeOf(0),
    frame_locked: true,
    points,
    colors: [],
    text: '',
    mesh_resource: '',
    mesh_use_embedded_materials: false,
  };
}

/** The corners of a slab's triangles. */
function cornersByKind(slab: Slab | undefined, settings: Settings): Map<Ground, Point[]> {
  const polygons = new Polygons(Tiles.of(slab ? [slab] : [], settings), settings);
  const corners = new Map<Ground, Point[]>();
  for (let polygon = 0, count = polygons.readAll(); polygon < count; polygon++) {
    const kind = groundOf(polygons, polygon);
    const [a, b, c, d] = polygons.corners(polygon).map(([x, y, z]) => ({ x, y, z: z - SINK }));
    if (!corners.has(kind)) corners.set(kind, []);
    corners.get(kind)!.push(a, b, c, a, c, d);
  }
  return corners;
}
