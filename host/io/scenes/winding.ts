// Some exporters wind floors so that they face down.
import { boundsOf } from '../../base/bounds.ts';
import { forEachNormal, type Model } from './model.ts';

/** The scene is sampled at this many points along each side. */
const SAMPLES = 256;
/** A slab is no thicker than this many metres. */
const SLAB = 0.6;
/** In a scan, some ceilings have no floor under them, but not this share of them. */
const MOST = 0.5;

/**
 * Whether, at most places, the level faces all face down, or are the two sides of a slab that is inside out.
 * A ceiling has a floor that faces up well below it, so a room does not count.
 */
export function hasFloorsFacingDown(model: Model): boolean {
  const { min, max } = boundsOf(model.positions);
  const highestUp = new Float64Array(SAMPLES ** 2).fill(-Infinity);
  const highestDown = highestUp.slice();
  const onGrid = (vertex: number, axis: number) =>
    ((model.positions[3 * vertex + axis] - min[axis]) * SAMPLES) / (max[axis] - min[axis]) - 0.5;

  forEachLevelFace(model, (at, isUp) => {
    const a = model.indices[at];
    const b = model.indices[at + 1];
    const c = model.indices[at + 2];
    const ax = onGrid(a, 0);
    const ay = onGrid(a, 1);
    const bx = onGrid(b, 0);
    const by = onGrid(b, 1);
    const cx = onGrid(c, 0);
    const cy = onGrid(c, 1);
    const area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    const highest = isUp ? highestUp : highestDown;
    for (let y = Math.ceil(Math.min(ay, by, cy)); y <= Math.max(ay, by, cy); y++) {
      for (let x = Math.ceil(Math.min(ax, bx, cx)); x <= Math.max(ax, bx, cx); x++) {
        const u = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area;
        const v = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area;
        if (!(u >= 0 && v >= 0 && u + v <= 1)) continue;
        const z =
          (1 - u - v) * model.positions[3 * a + 2] + u * model.positions[3 * b + 2] + v * model.positions[3 * c + 2];
        highest[y * SAMPLES + x] = Math.max(highest[y * SAMPLES + x], z);
      }
    }
  });

  let sampled = 0;
  let wrong = 0;
  highestDown.forEach((down, i) => {
    const up = highestUp[i];
    if (Math.max(up, down) > -Infinity) sampled++;
    if (down > up + 1e-3 && (up === -Infinity || down < up + SLAB)) wrong++;
  });
  return wrong > MOST * sampled;
}

/** Makes every face that is within 60° of level face up. */
export function turnFloorsUp(model: Model): void {
  const { indices } = model;
  forEachLevelFace(model, (at, isUp) => {
    if (!isUp) indices.subarray(at + 1, at + 3).reverse();
  });
}

function forEachLevelFace(model: Model, visit: (at: number, isUp: boolean) => void): void {
  forEachNormal(model, (at, normal) => {
    const z = normal[2];
    if (3 * z * z > normal[0] * normal[0] + normal[1] * normal[1]) visit(at, z > 0);
  });
}
