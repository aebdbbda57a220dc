import type { Graph } from './graph.ts';

export interface Summary {
  polygons: number;
  /** Sets of poses between which the robot can move, without links. Two may share ground, at different headings. */
  components: number;
  /**
   * In square metres, seen from above. The robot can turn freely on safe ground, but not on restricted ground.
   * `assumed` is the part of the total on which no heading is confirmed.
   */
  area: { total: number; safe: number; restricted: number; assumed: number; largestComponent: number };
  /** If there is any: the square metres where the robot is slowed by the ground, and where it fits only crouched. */
  hindered?: { slow: number; crouched: number };
}

export function summarize(graph: Graph): Summary {
  const { polygons } = graph;
  const count = polygons.readAll();
  let safe = 0;
  let restricted = 0;
  for (let polygon = 0; polygon < count; polygon++) {
    if (polygons.sets.isFull(polygon)) safe += polygons.area(polygon);
    else restricted += polygons.area(polygon);
  }
  const areas = graph.componentAreas();
  let largestComponent = 0;
  for (const area of areas.values()) largestComponent = Math.max(largestComponent, area);
  const rounded = (area: number) => Math.round(area * 1e6) / 1e6;
  const { attributes } = polygons;
  const areaWhere = (holds: (polygon: number) => boolean) =>
    rounded(polygons.tileOf.reduce((sum, _, polygon) => (holds(polygon) ? sum + polygons.area(polygon) : sum), 0));
  return {
    polygons: count,
    components: areas.size,
    area: {
      total: rounded(safe + restricted),
      safe: rounded(safe),
      restricted: rounded(restricted),
      assumed: polygons.confirmed ? areaWhere((polygon) => polygons.isAssumed(polygon)) : 0,
      largestComponent: rounded(largestComponent),
    },
    ...(attributes && {
      hindered: {
        slow: areaWhere((polygon) => attributes.speeds[polygon] < 1),
        crouched: areaWhere((polygon) => attributes.uprightSets.isEmpty(polygon)),
      },
    }),
  };
}
