// What is put into a live map by name: obstacles, zones and links.
import { NavMeshError } from '../base/errors.ts';
import { joinLabels, type Labels } from '../base/label-ids.ts';
import { joinSoups, type Scene, type TriangleSoup } from '../base/scene.ts';
import type { Link } from '../navmesh/links.ts';
import { MAX_EXTENT_CELLS } from '../navmesh/slab.ts';
import { boundsOfZone, type Zone } from '../navmesh/zones.ts';

export interface MapObject {
  /** An obstacle's, with nine coordinates for each. */
  triangles?: Float64Array;
  labels?: Labels;
  /** These have the object's name as their id. */
  zones?: Zone[];
  links?: Link[];
}

export interface ZonesAndLinks {
  zones: Zone[];
  links: Link[];
}

/** A live map as a scene. Its triangles are those of its obstacles. */
export type MapScene = Scene & ZonesAndLinks;

/** The triangles of these objects as one scene, with their labels if any has some. */
export function sceneOfObjects(objects: Iterable<MapObject>): TriangleSoup {
  const solids = [...objects].flatMap(({ triangles, labels }) => (triangles ? [{ triangles, labels }] : []));
  const soup = joinSoups(solids.map(({ triangles }) => triangles));
  const labels = joinLabels(solids.map(({ triangles, labels }) => ({ labels, count: triangles.length / 9 })));
  return labels ? { ...soup, labels } : soup;
}

/** In the order of their names, so that the mesh does not depend on the order in which they were set. */
export function zonesAndLinksOf(objects: ReadonlyMap<string, MapObject>): ZonesAndLinks {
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

/** A zone that no build can take must not get into a map, where it would fail every update. */
export function checkZoneWidth(zone: Zone, cellSize: number): void {
  const { min, max } = boundsOfZone(zone);
  const widest = (MAX_EXTENT_CELLS / 2) * cellSize;
  if (Math.max(max[0] - min[0], max[1] - min[1]) <= widest) return;
  throw new NavMeshError('too-large', `the zone is over ${Math.floor(widest / 1000)} km across; give it in metres`);
}
