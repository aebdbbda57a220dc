import { NavMeshError } from './errors.ts';
import { checkNumber } from './validate.ts';

/** Triangles in metres, with Z up. A face is walkable from the side on which its corners run counter-clockwise. */
export interface Scene {
  /** x, y, z for each vertex. Far from the origin, use a `Float64Array`. */
  positions: ArrayLike<number>;
  /** Three vertices for each triangle. */
  indices: ArrayLike<number>;
}

export type Point3 = [x: number, y: number, z: number];

export interface Bounds {
  min: Point3;
  max: Point3;
}

export function boundsFrom(range: (axis: number) => [number, number]): Bounds {
  const [x, y, z] = [range(0), range(1), range(2)];
  return { min: [x[0], y[0], z[0]], max: [x[1], y[1], z[1]] };
}

export function overlap(a: Bounds, b: Bounds): boolean {
  return a.min.every((low, axis) => low <= b.max[axis] && b.min[axis] <= a.max[axis]);
}

export function unite(a: Bounds, b: Bounds): Bounds {
  return boundsFrom((axis) => [Math.min(a.min[axis], b.min[axis]), Math.max(a.max[axis], b.max[axis])]);
}

/** Checks a scene that came from a caller, and returns the bounds of its vertices. */
export function checkScene(scene: Scene): Bounds {
  for (const key of ['positions', 'indices'] as const) {
    if (scene?.[key]?.length % 3 !== 0)
      throw new NavMeshError('bad-scene', `the scene's ${key} must be an array of triples of numbers`);
  }
  const { positions, indices } = scene;
  const vertices = positions.length / 3;
  for (let i = 0; i < indices.length; i++) {
    if (!(indices[i] >>> 0 === indices[i] && indices[i] < vertices)) {
      throw new NavMeshError(
        'bad-scene',
        `indices[${i}] is ${indices[i]}, but the scene's vertices are numbered 0 to ${vertices - 1}`,
      );
    }
  }
  return boundsOf(positions);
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

/** A scene in which each triangle has its own three vertices. */
export interface Soup extends Scene {
  positions: Float64Array;
  indices: Uint32Array;
}

export function soupOf(positions: Float64Array): Soup {
  const indices = new Uint32Array(positions.length / 3);
  for (let i = 0; i < indices.length; i++) indices[i] = i;
  return { positions, indices };
}

export function joinSoups(parts: Float64Array[]): Soup {
  const positions = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (positions.set(part, at), at + part.length), 0);
  return soupOf(positions);
}

export function checkBounds({ min, max }: Bounds): Bounds {
  return boundsFrom((axis) => {
    const low = checkNumber('bad-setting', `bounds.min[${axis}]`, min?.[axis], { min: -1e9, max: 1e9, unit: 'metres' });
    return [
      low,
      checkNumber('bad-setting', `bounds.max[${axis}]`, max?.[axis], { min: low, max: 1e9, unit: 'metres' }),
    ];
  });
}

/** The triangles whose own boxes meet a box. */
export function crop(scene: Scene, { min, max }: Bounds): Soup {
  checkScene(scene);
  const { positions, indices } = scene;
  const kept: number[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    let meets = true;
    for (let axis = 0; axis < 3 && meets; axis++) {
      const [a, b, c] = [
        positions[3 * indices[at] + axis],
        positions[3 * indices[at + 1] + axis],
        positions[3 * indices[at + 2] + axis],
      ];
      meets = Math.max(a, b, c) >= min[axis] && Math.min(a, b, c) <= max[axis];
    }
    if (meets) kept.push(indices[at], indices[at + 1], indices[at + 2]);
  }
  return soupOf(new Float64Array(3 * kept.length).map((_, i) => positions[3 * kept[Math.floor(i / 3)] + (i % 3)]));
}

/** A copy that other threads can read without copying it again. */
export function shareScene({ positions, indices }: Scene): Scene {
  const shared = {
    positions: new Float64Array(new SharedArrayBuffer(8 * positions.length)),
    indices: new Uint32Array(new SharedArrayBuffer(4 * indices.length)),
  };
  shared.positions.set(positions);
  shared.indices.set(indices);
  return shared;
}
