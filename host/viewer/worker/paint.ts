import { type Colouring, CROUCHED, painter, SLOW } from '../../navmesh/colours.ts';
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

/** With a yaw, only the polygons that admit it are painted. Crouching and slow ground show in place of safety. */
export function paint(graph: Graph, colouring: Colouring, yaw?: number): Painting {
  const colourOf = painter(graph, colouring);
  const attributes = colouring === 'safety' ? graph.polygons.attributes : undefined;
  const hindranceOf = (polygon: number, sector?: number) => {
    if (!attributes) return undefined;
    const mustCrouch =
      sector === undefined ? attributes.uprightSets.isEmpty(polygon) : graph.slowdowns!.mustCrouch(sector, yaw!);
    if (mustCrouch) return CROUCHED;
    return attributes.speeds[polygon] < 1 ? SLOW : undefined;
  };

  const colours = new Int32Array(graph.polygons.count).fill(UNPAINTED);
  const areas = new Map<number, number>();
  for (let polygon = 0; polygon < colours.length; polygon++) {
    const sector = yaw === undefined ? undefined : sectorFor(graph, polygon, yaw);
    if (sector === NOWHERE) continue;
    const colour = hindranceOf(polygon, sector) ?? colourOf(polygon, sector);
    colours[polygon] = colour;
    areas.set(colour, (areas.get(colour) ?? 0) + graph.polygons.area(polygon));
  }
  return { colours, areas };
}
