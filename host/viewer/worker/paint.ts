import { type Colouring, groundOf, GROUNDS, painter } from '../../navmesh/colours.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { NOWHERE, sectorFor } from '../../navmesh/locate.ts';

/** The colour of a polygon in which the robot does not fit at the chosen heading. */
export const UNPAINTED = -1;

export interface Painting {
  /** For each polygon. */
  colours: Int32Array;
  /** The square metres that have each colour. */
  areas: Map<number, number>;
}

/** With a yaw, only the polygons that admit it are painted. */
export function paint(graph: Graph, colouring: Colouring, yaw?: number): Painting {
  const colours = new Int32Array(graph.polygons.readAll()).fill(UNPAINTED);
  const colourOf = painter(graph, colouring);
  const areas = new Map<number, number>();
  for (let polygon = 0; polygon < colours.length; polygon++) {
    const sector = yaw === undefined ? undefined : sectorFor(graph, polygon, yaw);
    if (sector === NOWHERE) continue;
    const ground = groundOf(graph.polygons, polygon, yaw);
    const colour = colouring === 'safety' || ground === 'assumed' ? GROUNDS[ground] : colourOf(polygon, sector);
    colours[polygon] = colour;
    areas.set(colour, (areas.get(colour) ?? 0) + graph.polygons.area(polygon));
  }
  return { colours, areas };
}
