// Finds a building's storeys from a histogram of the mesh's heights, for the exports and the viewer.
import type { Graph } from './graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';

/** The ground between two heights, in metres. `level` is the height of its floor. */
export interface Storey {
  level: number;
  bottom: number;
  top: number;
}

/** Heights are tallied in bins of this many metres. */
const BIN_HEIGHT = 0.1;
/** A floor's ground lies within this many metres of its level, and the next floor is at least twice as far. */
const SPREAD = 0.8;
/** A floor has this share of the largest one's area, and this many square metres. Stairs and shelves have less. */
const LEAST_SHARE = 0.08;
const LEAST_AREA = 2;

/**
 * From the lowest up; together they hold every height. Only ground that lies over or under other ground makes a
 * storey, so a hillside is one. Stairs belong to the storey that they rise from, except for their last quarter.
 */
export function storeysOf(graph: Graph): Storey[] {
  const stacked = peaksOf(graph, (polygon) => isStacked(graph, polygon));
  const floors = stacked.filter(({ area }) => area >= Math.max(LEAST_SHARE * stacked[0].area, LEAST_AREA));
  const peaks = floors.length > 1 ? floors : peaksOf(graph, () => true).slice(0, 1);
  const levels = peaks.map(({ level }) => level).sort((a, b) => a - b);
  const cuts = [-Infinity, ...levels.slice(1).map((level, i) => level - (level - levels[i]) / 4), Infinity];
  return levels.map((level, i) => ({ level, bottom: cuts[i], top: cuts[i + 1] }));
}

/** The polygons whose centres lie in a storey, or all of them if none is given. */
export function polygonsIn(graph: Graph, storey?: Storey): number[] {
  const all = Array.from({ length: graph.polygons.count }, (_, polygon) => polygon);
  if (!storey) return all;
  return all.filter((polygon) => {
    const [, , z] = centreOf(graph, polygon);
    return z >= storey.bottom && z < storey.top;
  });
}

export function centreOf({ polygons }: Graph, polygon: number): [x: number, y: number, z: number] {
  const x = (polygons.boxes[4 * polygon + MIN_X] + polygons.boxes[4 * polygon + MAX_X]) / 2;
  const y = (polygons.boxes[4 * polygon + MIN_Y] + polygons.boxes[4 * polygon + MAX_Y]) / 2;
  return [x, y, polygons.heightAt(polygon, x, y)];
}

/** The heights at which the counted polygons gather, with the most area first. */
function peaksOf(graph: Graph, isCounted: (polygon: number) => boolean): { level: number; area: number }[] {
  const bins = new Map<number, { area: number; moment: number }>();
  for (let polygon = 0; polygon < graph.polygons.count; polygon++) {
    if (!isCounted(polygon)) continue;
    const [, , z] = centreOf(graph, polygon);
    const area = graph.polygons.area(polygon);
    const bin = bins.get(Math.round(z / BIN_HEIGHT)) ?? { area: 0, moment: 0 };
    bins.set(Math.round(z / BIN_HEIGHT), { area: bin.area + area, moment: bin.moment + area * z });
  }
  const peaks: { level: number; area: number }[] = [];
  for (const { area, moment } of [...bins.values()].sort((a, b) => b.area - a.area)) {
    const level = moment / area;
    const near = peaks.find((peak) => Math.abs(peak.level - level) < 2 * SPREAD);
    if (!near) peaks.push({ level, area });
    else if (Math.abs(near.level - level) < 2 * BIN_HEIGHT) near.area += area;
  }
  return peaks.sort((a, b) => b.area - a.area);
}

/** Whether other ground lies over or under the polygon's centre. */
function isStacked(graph: Graph, polygon: number): boolean {
  const { index, polygons, settings } = graph;
  const [x, y, z] = centreOf(graph, polygon);
  const slot = index.slot(Math.floor(x / settings.cellSize), Math.floor(y / settings.cellSize));
  return index.polygons
    .subarray(index.starts[slot], index.starts[slot + 1])
    .some((other) => Math.abs(polygons.heightAt(other, x, y) - z) > SPREAD);
}
