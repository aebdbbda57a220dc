// A scene's points.
import { NavMeshError } from './errors.ts';
import { checkLabels, type GivenLabels, type Labels, pickLabels } from './label-ids.ts';
import type { Point } from './pose.ts';
import { checkNumber, show } from './validate.ts';

/** In metres above the ground. No sensor is carried higher. */
export const HIGHEST_SENSOR = 2.5;

/** Points in metres, with Z up. */
export interface Cloud {
  /** x, y, z for each point. One that is not finite is skipped. Far from the origin, use a `Float64Array`. */
  points: ArrayLike<number>;
  /** What each point is, for a robot's `terrain`. */
  labels?: GivenLabels;
  /** x, y, z for each point: a vector of length 127 toward the sensor that saw it, or zero if that is not known. */
  views?: Int8Array;
  /** For a live map: what it knows beside the places of its points. */
  evidence?: CloudEvidence;
  /** Red, green and blue for each point, in sRGB, if they were asked for and a file has them. */
  colours?: Uint8Array;
  /** x, y, z for each place where the sensor has been. */
  trajectory?: ArrayLike<number>;
  /** If the robot that is built for drove that trajectory: how many metres above the ground its sensor was. */
  driven?: number;
  /** Whether to keep points that stand alone, and mirror images under the floor. */
  keepsStrays?: boolean;
  /** The default for `surfaceOf`, in metres. */
  voxelSize?: number;
}

/** A cloud whose points are all finite, and whose other arrays match them. */
export interface CheckedCloud extends Cloud {
  points: Float64Array;
  labels?: Labels;
  trajectory?: Float64Array;
}

/** As host/mapping/evidence/ has it. */
export interface CloudEvidence {
  /** For each point, its weight and flags. */
  states: Int32Array;
  air: Int32Array;
  voxelSize: number;
  blindRing?: BlindRing;
}

/** Where the robot last stood, and how many metres around it its sensor could not see the ground. */
export interface BlindRing extends Point {
  radius: number;
}

export type PointTest = (x: number, y: number, z: number) => boolean;

/** Checks a cloud that came from a caller. Arrays that need no change are not copied. */
export function checkCloud(cloud: Cloud): CheckedCloud {
  const points = checkTriples('points', cloud.points);
  const count = points.length / 3;
  for (const key of ['colours', 'views'] as const) {
    if (!cloud[key] || cloud[key].length === points.length) continue;
    const problem = `cloud.${key} has ${cloud[key].length} entries`;
    throw new NavMeshError('bad-scene', `${problem}; give three for each point, ${points.length}`);
  }
  if (cloud.evidence && cloud.evidence.states?.length !== count)
    throw new NavMeshError(
      'bad-scene',
      "cloud.evidence is for other points; leave it out if you change a map's points",
    );
  const labels = cloud.labels && checkLabels(cloud.labels, count, 'point');
  const track = cloud.trajectory && checkTriples('trajectory', cloud.trajectory);
  const trajectory = track && pickTriples(track, numbersWhere(track, hasReading));
  if (cloud.driven !== undefined) {
    checkNumber('bad-scene', 'cloud.driven', cloud.driven, { min: 0, max: HIGHEST_SENSOR, unit: 'metres' });
    if (!trajectory) throw new NavMeshError('bad-scene', 'cloud.driven is given without cloud.trajectory; give both');
  }
  const checked = { ...cloud, points, labels, trajectory };
  return areFinite(points) ? checked : pickPoints(checked, hasReading);
}

/** The cloud with only the points that pass a test. */
export function pickPoints(cloud: CheckedCloud, isKept: PointTest): CheckedCloud {
  const { points, labels, colours, views, evidence } = cloud;
  const kept = numbersWhere(points, isKept);
  return {
    ...cloud,
    points: pickTriples(points, kept),
    labels: labels && pickLabels(labels, kept),
    colours: colours && pickTriples(colours, kept),
    views: views && pickTriples(views, kept),
    evidence: evidence && { ...evidence, states: Int32Array.from(kept, (point) => evidence.states[point]) },
  };
}

function checkTriples(key: keyof Cloud, values: ArrayLike<number>): Float64Array {
  const refuse = (problem: string) =>
    new NavMeshError('bad-scene', `cloud.${key}${problem}; give a flat array of numbers, with x, y, z for each point`);
  if (typeof values?.length !== 'number') throw refuse(` is ${show(values)}`);
  for (let i = 0; !ArrayBuffer.isView(values) && i < values.length; i++)
    if (typeof values[i] !== 'number') throw refuse(`[${i}] is ${show(values[i])}`);
  if (values.length % 3) throw refuse(` has ${values.length} numbers`);
  return values instanceof Float64Array ? values : new Float64Array(values);
}

function areFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

function hasReading(x: number, y: number, z: number): boolean {
  return Number.isFinite(x + y + z);
}

function numbersWhere(points: Float64Array, passes: PointTest): number[] {
  const numbers: number[] = [];
  for (let at = 0; at < points.length; at += 3)
    if (passes(points[at], points[at + 1], points[at + 2])) numbers.push(at / 3);
  return numbers;
}

function pickTriples<T extends Float64Array | Int8Array | Uint8Array>(triples: T, items: number[]): T {
  const picked = triples.slice(0, 3 * items.length) as T;
  for (let i = 0; i < picked.length; i++) picked[i] = triples[3 * items[Math.floor(i / 3)] + (i % 3)];
  return picked;
}
