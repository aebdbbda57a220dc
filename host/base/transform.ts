// Rigid motions.
import type { Point3 } from './bounds.ts';
import { type ErrorCode, NavMeshError } from './errors.ts';
import { show } from './validate.ts';

export type Quaternion = [x: number, y: number, z: number, w: number];

/** Where a frame is in the world: it turns a point by `orientation`, then adds `position`. */
export interface Transform {
  position: Point3;
  orientation: Quaternion;
}

export const IDENTITY: Readonly<Transform> = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };

/** A quaternion whose length is farther than this from 1 is a mistake, not rounding. */
const LENGTH_TOLERANCE = 0.05;
/** How far an entry of a matrix may be from that of a true rotation. */
const MATRIX_TOLERANCE = 0.02;
/** In metres, and in the parts of a quaternion. */
const ROUNDING = 1e-6;

/** Returns a copy with a unit quaternion. */
export function checkTransform(code: ErrorCode, name: string, transform: Transform): Transform {
  const isNumbers = (list: number[], length: number) =>
    list?.length === length && Array.from(list).every(Number.isFinite);
  const { position, orientation } = transform ?? {};
  if (!isNumbers(position, 3))
    throw new NavMeshError(code, `${name}.position is ${show(position)}; give [x, y, z] in metres`);
  if (!isNumbers(orientation, 4) || !hasUnitQuaternion(transform))
    throw new NavMeshError(code, `${name}.orientation is ${show(orientation)}; give a unit quaternion [x, y, z, w]`);
  return withUnitQuaternion(transform);
}

/** `others` says what else would do. */
export function checkDirection(name: string, direction: Point3, others = ''): Point3 {
  const isVector = Array.isArray(direction) && direction.length === 3 && direction.every(Number.isFinite);
  if (isVector && direction.some(Boolean)) return direction;
  throw new NavMeshError(
    'bad-setting',
    `${name} is ${show(direction)}; give ${others}the way down, such as [0, 0, -1]`,
  );
}

export function hasUnitQuaternion({ orientation }: Transform): boolean {
  return Math.abs(Math.hypot(...orientation) - 1) < LENGTH_TOLERANCE;
}

export function withUnitQuaternion({ position, orientation }: Transform): Transform {
  return { position: [...position], orientation: normalized([...orientation]) as Quaternion };
}

export function distanceBetween({ position: a }: Transform, { position: b }: Transform): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/** A quaternion and its negative are the same rotation. */
export function isSameTransform(a: Transform, b: Transform): boolean {
  const matches = (sign: number) =>
    a.orientation.every((part, i) => Math.abs(part - sign * b.orientation[i]) < ROUNDING);
  return distanceBetween(a, b) < ROUNDING && (matches(1) || matches(-1));
}

/** The rotation, row by row. */
export function matrixOf([x, y, z, w]: Quaternion): number[] {
  // prettier-ignore
  return [
    1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w),
    2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w),
    2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y),
  ];
}

/** A frame whose y axis points down is optical, and faces along its z axis. Any other faces along its x axis. */
export function yawOf({ orientation }: Transform): number {
  const rotation = matrixOf(orientation);
  const riseOfYAxis = rotation[7];
  const forwardAxis = riseOfYAxis < -0.5 ? 2 : 0;
  return Math.atan2(rotation[3 + forwardAxis], rotation[forwardAxis]);
}

/** From the first three rows of a 4 × 4 matrix. If that is no rotation, the quaternion is NaN. */
export function fromRows([a, b, c, x, d, e, f, y, g, h, i, z]: number[]): Transform {
  // Each is the quaternion times one of its own parts, so the longest is the most precise.
  const candidates = [
    [1 + a - e - i, b + d, c + g, h - f],
    [b + d, 1 - a + e - i, f + h, c - g],
    [c + g, f + h, 1 - a - e + i, d - b],
    [h - f, c - g, d - b, 1 + a + e + i],
  ];
  const longest = candidates.reduce((best, each) => (Math.hypot(...each) > Math.hypot(...best) ? each : best));
  const orientation = normalized(longest) as Quaternion;
  const given = [a, b, c, d, e, f, g, h, i];
  const isRotation = matrixOf(orientation).every((entry, at) => Math.abs(entry - given[at]) < MATRIX_TOLERANCE);
  return { position: [x, y, z], orientation: isRotation ? orientation : orientation.fill(NaN) };
}

export function apply({ position, orientation }: Transform, [x, y, z]: Point3): Point3 {
  const m = matrixOf(orientation);
  return position.map((shift, row) => shift + m[3 * row] * x + m[3 * row + 1] * y + m[3 * row + 2] * z) as Point3;
}

/** For a flat list of x, y, z. A point at (0, 0, 0) stands for no reading, and stays as it is. */
export function transformPoints({ position, orientation }: Transform, points: ArrayLike<number>): Float64Array {
  const m = matrixOf(orientation);
  const moved = new Float64Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    if (x === 0 && y === 0 && z === 0) continue;
    for (let row = 0; row < 3; row++)
      moved[i + row] = position[row] + m[3 * row] * x + m[3 * row + 1] * y + m[3 * row + 2] * z;
  }
  return moved;
}

/** `inner` first, then `outer`. */
export function compose(outer: Transform, inner: Transform): Transform {
  const [x, y, z, w] = outer.orientation;
  const [i, j, k, r] = inner.orientation;
  return {
    position: apply(outer, inner.position),
    orientation: [
      w * i + x * r + y * k - z * j,
      w * j - x * k + y * r + z * i,
      w * k + x * j - y * i + z * r,
      w * r - x * i - y * j - z * k,
    ],
  };
}

export function invert({ position: [x, y, z], orientation: [i, j, k, r] }: Transform): Transform {
  const orientation: Quaternion = [-i, -j, -k, r];
  return { position: apply({ ...IDENTITY, orientation }, [-x, -y, -z]), orientation };
}

/** At a steady speed and rate of turn. */
export function interpolate(from: Transform, to: Transform, share: number): Transform {
  const cosine = from.orientation.reduce((sum, part, i) => sum + part * to.orientation[i], 0);
  const angle = Math.max(Math.acos(Math.min(Math.abs(cosine), 1)), 1e-6);
  const shorterWay = cosine < 0 ? -1 : 1;
  const before = Math.sin((1 - share) * angle);
  const after = Math.sin(share * angle) * shorterWay;
  return {
    position: from.position.map((value, axis) => value + share * (to.position[axis] - value)) as Point3,
    orientation: normalized(from.orientation.map((part, i) => before * part + after * to.orientation[i])) as Quaternion,
  };
}

/** The least turn that makes a direction point down. */
export function levelling(gravity: Point3): Transform {
  const [x, y, z] = normalized(gravity);
  const isUpsideDown = z > 1 - 1e-12;
  return { ...IDENTITY, orientation: isUpsideDown ? [1, 0, 0, 0] : (normalized([-y, x, 0, 1 - z]) as Quaternion) };
}

function normalized(vector: number[]): number[] {
  return vector.map((part) => part / Math.hypot(...vector));
}
