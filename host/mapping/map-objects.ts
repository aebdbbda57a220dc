// What is put into a live map by name: obstacles, zones, links and edits.
import { groupBy } from '../base/arrays.ts';
import { NavMeshError } from '../base/errors.ts';
import type { Labels } from '../base/label-ids.ts';
import { type Scene, soupOf, type TriangleSoup } from '../base/scene.ts';
import { show } from '../base/validate.ts';
import type { Link } from '../navmesh/links.ts';
import { MAX_EXTENT_CELLS } from '../navmesh/slab.ts';
import { boundsOfZone, type Outlined, type Zone } from '../navmesh/zones.ts';
import { cutOut, type Edit, floorsOf } from './edits.ts';

export interface MapObject {
  /** An obstacle's, with nine coordinates for each. */
  triangles?: Float64Array;
  labels?: Labels;
  /** These have the object's name as their id. */
  zones?: Zone[];
  links?: Link[];
  edits?: Edit[];
  /** The path of the file that listed it, if one did. */
  file?: string;
}

export type Objects = ReadonlyMap<string, MapObject>;

export interface ZonesAndLinks {
  zones: Zone[];
  links: Link[];
}

/** A live map as a scene. Its triangles are those of its obstacles, and the floors that were laid. */
export type MapScene = Scene & ZonesAndLinks;

/** The name of the obstacle that holds a prior's triangles. */
export const PRIOR_ID = '(prior)';

const KINDS = ['zones', 'links', 'edits'] as const;

export function editsOf(objects: Objects): Edit[] {
  return [...objects.values()].flatMap(({ edits = [] }) => edits);
}

/** The triangles that an object adds to the map. Only a prior's are cleared, since an obstacle that is set is really there. */
export function solidOf(id: string, { triangles, labels, edits = [] }: MapObject, objects: Objects): TriangleSoup {
  if (!triangles) return floorsOf(edits);
  return cutOut({ ...soupOf(triangles), labels }, id === PRIOR_ID ? editsOf(objects) : []);
}

/** Groups zones, links and edits by their ids. */
export function objectsOf(lists: MapObject[]): Map<string, MapObject> {
  const objects = new Map<string, MapObject>();
  for (const { file, ...list } of lists) {
    for (const kind of KINDS) {
      for (const [id, items] of groupBy<{ id?: string }, string>(list[kind] ?? [], ({ id = kind }) => id)) {
        const known = objects.get(id) ?? { file, [kind]: [] };
        checkSameKind(id, known, { [kind]: items });
        objects.set(id, { ...known, [kind]: [...known[kind]!, ...items] });
      }
    }
  }
  return objects;
}

/** A keep-out zone must not be lost to a link or an edit that happens to have its id. */
export function checkSameKind(id: string, known: MapObject, added: MapObject): void {
  const [one, other] = [known, added].map((object) => KINDS.find((kind) => object[kind]) ?? 'obstacles');
  if (one !== other)
    throw new NavMeshError('bad-setting', `the id ${show(id)} is among the ${one} and the ${other}; rename one`);
}

/** In the order of their names, so that the mesh does not depend on the order in which they were set. */
export function zonesAndLinksOf(objects: Objects): ZonesAndLinks {
  const byName = [...objects].sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    zones: byName.flatMap(([, { zones = [] }]) => zones),
    links: byName.flatMap(([, { links = [] }]) => links),
  };
}

/** Those that a scene brings with it, as a live map's surface does. */
export function zonesAndLinksIn(scene: Scene): ZonesAndLinks {
  const { zones = [], links = [] }: Partial<MapScene> = scene ?? {};
  return { zones, links };
}

/** A zone or an edit that no build can take must not get into a map, where it would fail every update. */
export function checkWidth(zone: Outlined, cellSize: number): void {
  const { min, max } = boundsOfZone(zone);
  const widest = (MAX_EXTENT_CELLS / 2) * cellSize;
  if (Math.max(max[0] - min[0], max[1] - min[1]) <= widest) return;
  throw new NavMeshError('too-large', `the outline is over ${Math.floor(widest / 1000)} km across; give it in metres`);
}
