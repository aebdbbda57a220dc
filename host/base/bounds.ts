// Axis-aligned boxes.
import { NavMeshError } from './errors.ts';
import { checkNumber } from './validate.ts';

export type Point3 = [x: number, y: number, z: number];

export interface Bounds {
  min: Point3;
  max: Point3;
}

/** `range` gives the low and the high end on an axis. */
export function boundsFrom(range: (axis: number) => [number, number]): Bounds {
  const [minX, maxX] = range(0);
  const [minY, maxY] = range(1);
  const [minZ, maxZ] = range(2);
  return { min: [minX, minY, minZ], max: [maxX, maxY, maxZ] };
}

export function overlap(a: Bounds, b: Bounds): boolean {
  return a.min.every((low, axis) => low <= b.max[axis] && b.min[axis] <= a.max[axis]);
}

export function unite(a: Bounds, b: Bounds): Bounds {
  return boundsFrom((axis) => [Math.min(a.min[axis], b.min[axis]), Math.max(a.max[axis], b.max[axis])]);
}

export function boundsOf(positions: ArrayLike<number>): Bounds {
  const bounds: Bounds = { min: [0, 0, 0], max: [0, 0, 0] };
  for (let axis = 0; axis < 3 && positions.length; axis++) {
    let min = Infinity;
    let max = -Infinity;
    for (let i = axis; i < positions.length; i += 3) {
      const value = positions[i];
      if (!Number.isFinite(value))
        throw new NavMeshError('bad-scene', `positions[${i}] is ${value}; every coordinate must be a finite number`);
      if (value < min) min = value;
      if (value > max) max = value;
    }
    bounds.min[axis] = min;
    bounds.max[axis] = max;
  }
  return bounds;
}

export function checkBounds({ min, max }: Bounds): Bounds {
  return boundsFrom((axis) => {
    const low = checkNumber('bad-setting', `bounds.min[${axis}]`, min?.[axis], { min: -1e9, max: 1e9, unit: 'metres' });
    const high = checkNumber('bad-setting', `bounds.max[${axis}]`, max?.[axis], { min: low, max: 1e9, unit: 'metres' });
    return [low, high];
  });
}
