import type { Graph } from './graph.ts';

export interface Summary {
  polygons: number;
  /** Sets of poses between which the robot can move. Two may share ground, at different headings. */
  components: number;
  /** In square metres, seen from above. The robot can turn freely on safe ground, but not on restricted ground. */
  area: { total: number; safe: number; restricted: number; largestComponent: number };
}

export function summarize(graph: Graph): Summary {
  const { polygons, settings } = graph;
  let safe = 0;
  let restricted = 0;
  for (let polygon = 0; polygon < polygons.count; polygon++) {
    if (polygons.sets[polygon].channels.length === settings.channels) safe += polygons.area(polygon);
    else restricted += polygons.area(polygon);
  }
  const areas = graph.componentAreas();
  let largestComponent = 0;
  for (const area of areas.values()) largestComponent = Math.max(largestComponent, area);
  const rounded = (area: number) => Math.round(area * 1e6) / 1e6;
  return {
    polygons: polygons.count,
    components: areas.size,
    area: {
      total: rounded(safe + restricted),
      safe: rounded(safe),
      restricted: rounded(restricted),
      largestComponent: rounded(largestComponent),
    },
  };
}
