// What the page knows of a mesh. It is plain data, which the worker can send.
import { Box3, Vector3 } from 'three';
import type { NavMesh } from '../../api/mesh.ts';
import { type Bounds, boundsOf, type Point3 } from '../../base/bounds.ts';
import { partition } from '../../base/partition.ts';
import { componentRanks } from '../../navmesh/colours.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../../navmesh/polygons.ts';
import { centreOf, mainStorey, type Storey, storeysOf } from '../../navmesh/storeys.ts';

/** The polygons, as `Polygons` has them, in groups of neighbours. Positions count from `origin`. */
export interface Quads {
  origin: Point3;
  boxes: Float32Array;
  planes: Float32Array;
  chunks: { polygons: Uint32Array; bounds: Bounds }[];
}

export interface CutStorey extends Storey {
  /** The height at which to cut the scene, to look into this storey. */
  cut: number;
  isMain: boolean;
}

export interface MeshOutline extends Pick<NavMesh, 'robot' | 'settings' | 'summary' | 'zones' | 'links'> {
  quads: Quads;
  storeys: CutStorey[];
  /** The box to bring into view, in the world. An empty mesh has none. */
  focus?: Bounds;
}

const CHUNK_POLYGONS = 8192;
/** A component with less than this share of the largest one's area is a speck, such as a cloud has far out. */
const SPECK_SHARE = 0.02;
/** A storey is cut this many metres above its floor: over most furniture, and under its ceiling. */
export const HEAD_HEIGHT = 1.5;

export function outlineOf(mesh: NavMesh): MeshOutline {
  const { robot, settings, summary, zones, links, graph } = mesh;
  const found = storeysOf(graph);
  const main = mainStorey(graph, found);
  const storeys = found.map((storey) => {
    // A hillside is one storey, and must not lose its top.
    const summit = storey.top === Infinity ? topOfLargestComponent(graph) + 0.3 : -Infinity;
    const cut = Number(Math.max(storey.level + HEAD_HEIGHT, summit).toFixed(2));
    return { ...storey, cut, isMain: storey === main };
  });
  return { robot, settings, summary, zones, links, storeys, quads: quadsOf(graph), focus: focusOf(graph) };
}

export function quadsOf(graph: Graph): Quads {
  const { origin, boxes, planes } = graph.polygons;
  const count = graph.polygons.readAll();
  const centres = new Float32Array(2 * count);
  for (let polygon = 0; polygon < count; polygon++) centres.set(centreOf(graph, polygon).slice(0, 2), 2 * polygon);
  const chunks = partition(centres, CHUNK_POLYGONS).map((polygons) => {
    const corners = new Float64Array(12 * polygons.length);
    let at = 0;
    for (const polygon of polygons) {
      for (let corner = 0; corner < 4; corner++) {
        const x = boxes[4 * polygon + 2 * (corner & 1)];
        const y = boxes[4 * polygon + 1 + (corner & 2)];
        corners[at++] = x;
        corners[at++] = y;
        corners[at++] = graph.polygons.heightAt(polygon, x, y);
      }
    }
    return { polygons, bounds: boundsOf(corners) };
  });
  return { origin, boxes: new Float32Array(boxes), planes: new Float32Array(planes), chunks };
}

function focusOf(graph: Graph): Bounds | undefined {
  const { boxes, planes, origin } = graph.polygons;
  const areas = graph.componentAreas();
  const largest = [...areas.values()].reduce((most, area) => Math.max(most, area), 0);
  const box = new Box3();
  const corner = new Vector3();
  graph.polygonOf.forEach((polygon, sector) => {
    if (areas.get(graph.componentOf(sector))! < SPECK_SHARE * largest) return;
    const z = planes[3 * polygon];
    box.expandByPoint(corner.set(boxes[4 * polygon + MIN_X], boxes[4 * polygon + MIN_Y], z));
    box.expandByPoint(corner.set(boxes[4 * polygon + MAX_X], boxes[4 * polygon + MAX_Y], z));
  });
  box.translate(corner.fromArray(origin));
  return box.isEmpty() ? undefined : { min: box.min.toArray(), max: box.max.toArray() };
}

function topOfLargestComponent(graph: Graph): number {
  const [largest] = componentRanks(graph).keys();
  const heightOf = (polygon: number) => graph.polygons.planes[3 * polygon];
  return graph.polygonOf.reduce(
    (top, polygon, sector) => (graph.componentOf(sector) === largest ? Math.max(top, heightOf(polygon)) : top),
    -Infinity,
  );
}
