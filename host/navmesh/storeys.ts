// Finds a building's storeys from a histogram of the mesh's heights, for the exports and the viewer.
import type { Graph } from './graph.ts';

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
/** Between two floors, less than this many square metres is a landing. */
const LARGEST_LANDING = 12;
/** Stairs have at most this many square metres of ground for each metre that they rise. A hillside has more. */
const STAIRS_AREA_A_METRE = 4;
/** A storey with this share of the largest one's area is a full floor, and no loft or cellar. */
const FULL_FLOOR_SHARE = 1 / 3;

interface Peak {
  level: number;
  area: number;
}

/** For each bin of height that has ground, its area, and the sum of area times height. */
type Histogram = Map<number, { area: number; moment: number }>;

/**
 * From the lowest up; together they hold every height. A storey is a floor that lies over or under other ground, or
 * that stairs lead to, so a hillside is one. Stairs belong to the storey that they rise from, except for their last
 * quarter.
 */
export function storeysOf(graph: Graph): Storey[] {
  const { all, stacked, byComponent } = histogramsOf(graph);
  const stackedPeaks = peaksOf(stacked);
  const floors = stackedPeaks.filter(({ area }) => area >= Math.max(LEAST_SHARE * stackedPeaks[0].area, LEAST_AREA));
  const levels = (floors.length > 1 ? floors : peaksOf(all).slice(0, 1)).map(({ level }) => level);
  for (const histogram of byComponent.values())
    for (const peak of peaksOf(histogram)) if (isReachedByStairs(peak, levels, histogram)) levels.push(peak.level);
  levels.sort((a, b) => a - b);
  const cuts = [-Infinity, ...levels.slice(1).map((level, i) => level - (level - levels[i]) / 4), Infinity];
  return levels.map((level, i) => ({ level, bottom: cuts[i], top: cuts[i + 1] }));
}

/**
 * The storey to look at first. Of the full floors, it is the one that the origin stands on, or else the lowest: a map
 * begins where its robot did, and a flat roof has more free ground than any floor under it.
 */
export function mainStorey(graph: Graph, storeys: readonly Storey[]): Storey | undefined {
  const areas = storeys.map((storey) =>
    polygonsIn(graph, storey).reduce((sum, polygon) => sum + graph.polygons.area(polygon), 0),
  );
  const full = storeys.filter((_, i) => areas[i] >= FULL_FLOOR_SHARE * Math.max(...areas));
  return full.findLast(({ level }) => level < SPREAD) ?? full[0];
}

/** The polygons whose centres lie in a storey, or all of them if none is given. */
export function polygonsIn(graph: Graph, storey?: Storey): number[] {
  const all = Array.from({ length: graph.polygons.readAll() }, (_, polygon) => polygon);
  if (!storey) return all;
  return all.filter((polygon) => {
    const [, , z] = centreOf(graph, polygon);
    return z >= storey.bottom && z < storey.top;
  });
}

export function centreOf({ polygons }: Graph, polygon: number): [x: number, y: number, z: number] {
  const x = polygons.centreX(polygon);
  const y = polygons.centreY(polygon);
  return [x, y, polygons.heightAt(polygon, x, y)];
}

function histogramsOf(graph: Graph): { all: Histogram; stacked: Histogram; byComponent: Map<number, Histogram> } {
  const all: Histogram = new Map();
  const stacked: Histogram = new Map();
  const byComponent = new Map<number, Histogram>();
  for (let polygon = 0, count = graph.polygons.readAll(); polygon < count; polygon++) {
    const [, , z] = centreOf(graph, polygon);
    const area = graph.polygons.area(polygon);
    const component = graph.componentOf(graph.sectorStarts[polygon]);
    if (!byComponent.has(component)) byComponent.set(component, new Map());
    tally(byComponent.get(component)!, z, area);
    tally(all, z, area);
    if (isStacked(graph, polygon)) tally(stacked, z, area);
  }
  return { all, stacked, byComponent };
}

function tally(histogram: Histogram, z: number, area: number): void {
  const key = Math.round(z / BIN_HEIGHT);
  if (!histogram.has(key)) histogram.set(key, { area: 0, moment: 0 });
  const bin = histogram.get(key)!;
  bin.area += area;
  bin.moment += area * z;
}

/** Whether a peak of one component is a floor of its own, with only stairs between it and the nearest of `levels`. */
function isReachedByStairs({ level, area }: Peak, levels: number[], component: Histogram): boolean {
  const isBetweenFloors = level > Math.min(...levels) && level < Math.max(...levels);
  if (area < (isBetweenFloors ? LARGEST_LANDING : LEAST_AREA)) return false;
  const nearest = levels.reduce((a, b) => (Math.abs(b - level) < Math.abs(a - level) ? b : a));
  const rise = Math.abs(nearest - level);
  const areaAround = (z: number, reach: number) =>
    [...component].reduce((sum, [key, bin]) => sum + (Math.abs(key * BIN_HEIGHT - z) < reach ? bin.area : 0), 0);
  const between = areaAround((nearest + level) / 2, rise / 2 - SPREAD / 2);
  return rise >= 2 * SPREAD && areaAround(nearest, SPREAD) > 0 && between <= STAIRS_AREA_A_METRE * rise;
}

/** The heights at which ground gathers, with the most area first. */
function peaksOf(bins: Histogram): Peak[] {
  const peaks: Peak[] = [];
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
