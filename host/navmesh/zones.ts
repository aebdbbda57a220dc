// Zones where the robot must go slowly or not at all, and the delay that slow ones add to a move.
import { NavMeshError } from '../base/errors.ts';
import { area, crossesItself, type Point2 } from '../base/polygon.ts';
import { checkKeys, checkNumber, show } from '../base/validate.ts';
import { type Box, MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';

/** A part of the ground where the robot must go slowly, or not at all. */
export interface Zone {
  /** A simple polygon, in metres. */
  outline: readonly Point2[];
  /** The zone holds the ground between these heights. */
  bottom: number;
  top: number;
  /** A share of the robot's speed, while its position is inside. At 0, no part of its footprint may enter. */
  speed: number;
}

const MAX_CORNERS = 1024;

export function checkZone(zone: Zone): Zone {
  checkKeys('bad-setting', 'the zone', zone, ['outline', 'bottom', 'top', 'speed']);
  const metres = (name: string, value: number, min = -1e8, max = 1e8) =>
    checkNumber('bad-setting', name, value, { min, max, unit: 'metres' });
  const corners = Array.isArray(zone.outline) && zone.outline.length <= MAX_CORNERS ? zone.outline : [];
  const outline = corners.map((corner, i): Point2 => [
    metres(`outline[${i}][0]`, corner?.[0]),
    metres(`outline[${i}][1]`, corner?.[1]),
  ]);
  if (outline.length < 3 || crossesItself(outline) || !area(outline)) {
    throw new NavMeshError(
      'bad-setting',
      `outline is ${show(zone.outline)}; give 3 to ${MAX_CORNERS} corners [x, y], in order around the zone`,
    );
  }
  const bottom = metres('bottom', zone.bottom);
  const speed = checkNumber('bad-setting', 'speed', zone.speed, { min: 0, max: 1, unit: "a share of the robot's" });
  return { outline, bottom, top: metres('top', zone.top, bottom, bottom + 1000), speed };
}

/** Slow zones, with positions relative to a mesh's origin. */
export class SlowZones {
  readonly #zones: (Zone & { box: Box })[];

  constructor(zones: readonly Zone[], [originX, originY]: readonly number[]) {
    this.#zones = zones.map((zone) => {
      const outline = zone.outline.map(([x, y]): Point2 => [x - originX, y - originY]);
      const xs = outline.map(([x]) => x);
      const ys = outline.map(([, y]) => y);
      const box: Box = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
      return { ...zone, outline, box };
    });
  }

  /** How many times as long a straight move at height `z` takes. Where zones overlap, their delays add up. */
  slowdown(x0: number, y0: number, x1: number, y1: number, z: number): number {
    let factor = 1;
    for (const { outline, bottom, top, speed, box } of this.#zones) {
      const isApart =
        Math.max(x0, x1) < box[MIN_X] ||
        Math.max(y0, y1) < box[MIN_Y] ||
        Math.min(x0, x1) > box[MAX_X] ||
        Math.min(y0, y1) > box[MAX_Y];
      if (!isApart && z >= bottom && z <= top)
        factor += (1 / speed - 1) * shareInside(outline, x0, y0, x1 - x0, y1 - y0);
    }
    return factor;
  }
}

/**
 * The share of a move that lies inside an outline. Each edge that crosses the move's line adds or takes away the part
 * of the move before it, depending on which way it crosses.
 */
function shareInside(outline: readonly Point2[], x: number, y: number, dx: number, dy: number): number {
  let share = 0;
  outline.forEach(([bx, by], i) => {
    const [ax, ay] = outline.at(i - 1)!;
    const sideA = dx * (ay - y) - dy * (ax - x);
    const sideB = dx * (by - y) - dy * (bx - x);
    if (sideA > 0 === sideB > 0) return;
    const along = ((ax - x) * (by - ay) - (ay - y) * (bx - ax)) / (sideB - sideA);
    share += Math.sign(sideB - sideA) * Math.min(Math.max(along, 0), 1);
  });
  return Math.abs(share);
}
