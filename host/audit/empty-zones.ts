// A zone that holds no ground does nothing. It is nearly always in the wrong frame, or on the wrong storey.
import { groupBy } from '../base/arrays.ts';
import { type Bounds, boundsOf, overlap } from '../base/bounds.ts';
import { separation } from '../base/polygon-distance.ts';
import { contains } from '../base/polygon.ts';
import type { CheckedScene } from '../base/scene.ts';
import { show } from '../base/validate.ts';
import { boundsOfZone, type Zone } from '../navmesh/zones.ts';

/** So many coordinates share a box: those of 128 triangles. Files mostly list near things together. */
const RUN = 9 * 128;

/** Zones that share an id, as the parts of a mask do, count as one. Any point of a cloud may be ground. */
export function emptyZoneWarnings(
  { positions, indices, cloud }: CheckedScene,
  zones: readonly Zone[],
  maxSlope: number,
): string[] {
  const named = zones.map((zone, i) => ({
    ...zone,
    box: boundsOfZone(zone),
    name: zone.id === undefined ? `zones[${i}]` : `the zone ${show(zone.id)}`,
  }));
  const empty = groupBy(named, ({ name }) => name);
  const strikeOff = (
    run: Float64Array,
    stride: number,
    holds: (zone: Zone & { box: Bounds }, at: number) => boolean,
  ) => {
    const box = boundsOf(run);
    const holdsAny = (zone: Zone & { box: Bounds }) => {
      if (overlap(zone.box, box)) for (let at = 0; at < run.length; at += stride) if (holds(zone, at)) return true;
      return false;
    };
    for (const [name, parts] of empty) if (parts.some(holdsAny)) empty.delete(name);
  };

  for (let first = 0; empty.size && first < 3 * indices.length; first += RUN) {
    const run = new Float64Array(Math.min(RUN, 3 * indices.length - first));
    for (let i = 0; i < run.length; i++) run[i] = positions[3 * indices[Math.floor((first + i) / 3)] + (i % 3)];
    strikeOff(run, 9, ({ box, outline }, at) => {
      if (!isWalkable(run, at, maxSlope) || !overlap(box, boundsOf(run.subarray(at, at + 9)))) return false;
      return !separation(
        outline,
        [0, 3, 6].map((corner) => [run[at + corner], run[at + corner + 1]]),
      ).distance;
    });
  }
  for (let first = 0; cloud && empty.size && first < cloud.points.length; first += RUN) {
    const run = Float64Array.from(cloud.points.subarray(first, first + RUN));
    strikeOff(
      run,
      3,
      ({ box: { min, max }, outline }, at) =>
        min.every((low, axis) => run[at + axis] >= low && run[at + axis] <= max[axis]) &&
        contains(outline, run[at], run[at + 1]),
    );
  }
  return [...empty.keys()].map(
    (name) => `There is no ground in ${name}, so it has no effect; check its outline, bottom and top.`,
  );
}

function isWalkable(corners: Float64Array, at: number, maxSlope: number): boolean {
  const [ux, uy, uz] = [
    corners[at + 3] - corners[at],
    corners[at + 4] - corners[at + 1],
    corners[at + 5] - corners[at + 2],
  ];
  const [vx, vy, vz] = [
    corners[at + 6] - corners[at],
    corners[at + 7] - corners[at + 1],
    corners[at + 8] - corners[at + 2],
  ];
  const up = ux * vy - uy * vx;
  return up > 0 && Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz) <= up * Math.tan(maxSlope + 0.01);
}
