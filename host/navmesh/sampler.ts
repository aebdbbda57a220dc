import type { Pose } from '../pose.ts';
import { wrap } from './channels.ts';
import type { Graph } from './graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';

/** Numbers from 0 up to 1, the same for the same seed: a Weyl sequence through MurmurHash3's finalizer. */
export function seededRandom(seed: number): () => number {
  const mix = (value: number) => {
    const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
    return (second ^ (second >>> 16)) >>> 0;
  };
  let state = mix(seed);
  return () => mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
}

/** Poses in the accepted sectors: uniform by area, and then uniform among the yaws that fit there. */
export function* samplePoses(
  graph: Graph,
  random: () => number,
  accept: (sector: number) => boolean,
): Generator<Pose, void> {
  const { polygons, sectorStarts, sectorArcs, arcYaws } = graph;
  const { boxes, origin } = polygons;
  const arcOf = (sector: number) => (accept(sector) ? 2 * Math.min(arcYaws[2 * sectorArcs[sector] + 1], Math.PI) : 0);
  const arcs = new Float64Array(polygons.count);
  for (let sector = 0; sector < graph.sectors; sector++) arcs[graph.polygonOf[sector]] += arcOf(sector);
  let total = 0;
  const areaUpTo = arcs.map((arc, polygon) => (total += arc && polygons.area(polygon)));

  while (total) {
    const target = random() * total;
    let polygon = 0;
    for (let last = polygons.count - 1; polygon < last;) {
      const middle = (polygon + last) >> 1;
      if (areaUpTo[middle] > target) last = middle;
      else polygon = middle + 1;
    }
    const x = boxes[4 * polygon + MIN_X] + random() * (boxes[4 * polygon + MAX_X] - boxes[4 * polygon + MIN_X]);
    const y = boxes[4 * polygon + MIN_Y] + random() * (boxes[4 * polygon + MAX_Y] - boxes[4 * polygon + MIN_Y]);
    let sector = sectorStarts[polygon];
    let turn = random() * arcs[polygon];
    while (turn >= arcOf(sector)) turn -= arcOf(sector++);
    const yaw = wrap(arcYaws[2 * sectorArcs[sector]] - arcOf(sector) / 2 + turn);
    yield { x: origin[0] + x, y: origin[1] + y, z: polygons.heightAt(polygon, x, y), yaw };
  }
}
