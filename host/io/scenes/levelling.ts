// Turns a tilted scene level, and says so; or says that it looks tilted.
import { degrees } from '../../base/angles.ts';
import type { Point3 } from '../../base/bounds.ts';
import { NavMeshError, type Warn } from '../../base/errors.ts';
import { levelling, matrixOf } from '../../base/transform.ts';
import type { Model } from './model.ts';
import type { Gravity } from './options.ts';
import { findTilt } from './tilt.ts';

/** Turns the parts about the origin, in place, and the `passengers` with them. Returns the way down, if it did. */
export function level(
  parts: Model[],
  passengers: Float64Array[],
  choice: Gravity | undefined,
  warn: Warn,
): Point3 | undefined {
  if (!choice) {
    const tilt = findTilt(parts.filter(({ indices }) => !indices.length));
    if (tilt?.isClear)
      warn(`The cloud looks tilted by ${degrees(tilt.angle)}, since its walls lean too; --gravity auto levels it.`);
    return undefined;
  }
  const tilt = choice === 'auto' ? findTilt(parts) : undefined;
  const gravity = choice === 'auto' ? tilt?.gravity : choice;
  if (!gravity) {
    const remedy = 'give the way down, as in --gravity 0,0,-1';
    throw new NavMeshError('bad-scene', `it has no flat surfaces by which to level it; ${remedy}`);
  }
  const rotation = matrixOf(levelling(gravity).orientation);
  for (const positions of [...parts.map((part) => part.positions), ...passengers]) rotate(positions, rotation);
  const down = gravity.map((part) => Number(part.toFixed(4))).join(',');
  if (tilt)
    warn(
      `Down is ${down}, so the scene was turned by ${degrees(tilt.angle)} about its origin. Poses are in that frame.`,
    );
  return gravity;
}

function rotate(positions: Float64Array, rows: number[]): void {
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    for (let row = 0; row < 3; row++)
      positions[at + row] = rows[3 * row] * x + rows[3 * row + 1] * y + rows[3 * row + 2] * z;
  }
}
