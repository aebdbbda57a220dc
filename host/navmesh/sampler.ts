import { wrap } from '../base/angles.ts';
import type { PathPose } from '../base/pose.ts';
import type { Graph } from './graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';

/** Poses in the accepted sectors: uniform by area, and then uniform among the yaws that fit there. */
export function* samplePoses(
  graph: Graph,
  random: () => number,
  accept: (sector: number) => boolean,
): Generator<PathPose, void> {
  const { polygons, sectorStarts, sectorArcs, arcYaws } = graph;
  const { boxes, origin } = polygons;
  const yawRangeOf = (sector: number) =>
    accept(sector) ? 2 * Math.min(arcYaws.reachOf(sectorArcs[sector]), Math.PI) : 0;
  const yawRanges = new Float64Array(polygons.readAll());
  for (let sector = 0; sector < graph.sectors; sector++) yawRanges[graph.polygonOf[sector]] += yawRangeOf(sector);
  let total = 0;
  const areaUpTo = yawRanges.map((range, polygon) => {
    if (range) total += polygons.area(polygon);
    return total;
  });

  while (total) {
    const target = random() * total;
    let polygon = 0;
    let last = yawRanges.length - 1;
    while (polygon < last) {
      const middle = Math.floor((polygon + last) / 2);
      if (areaUpTo[middle] > target) last = middle;
      else polygon = middle + 1;
    }
    const x = boxes[4 * polygon + MIN_X] + random() * (boxes[4 * polygon + MAX_X] - boxes[4 * polygon + MIN_X]);
    const y = boxes[4 * polygon + MIN_Y] + random() * (boxes[4 * polygon + MAX_Y] - boxes[4 * polygon + MIN_Y]);
    let sector = sectorStarts[polygon];
    let turn = random() * yawRanges[polygon];
    while (turn >= yawRangeOf(sector)) turn -= yawRangeOf(sector++);
    const yaw = wrap(arcYaws.middleOf(sectorArcs[sector]) - yawRangeOf(sector) / 2 + turn);
    const pose = { x: origin[0] + x, y: origin[1] + y, z: polygons.heightAt(polygon, x, y), yaw };
    yield graph.slowdowns?.mustCrouch(sector, yaw) ? { ...pose, crouch: true } : pose;
  }
}
