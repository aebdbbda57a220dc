// Finds the way up in a scene that is not level, as when a SLAM map takes its axes from a tilted lidar. It is the
// direction that most flat surfaces either face, as floors do, or run along, as walls do. A hillside is not a tilted
// scene, since what stands on it is upright.
import { DEGREE } from '../../base/angles.ts';
import type { Point3 } from '../../base/bounds.ts';
import { PointSpread } from '../../base/point-spread.ts';
import { mix } from '../../base/random.ts';
import type { Model } from './model.ts';
import { samplesOf } from './samples.ts';

export interface Tilt {
  /** The way down, of unit length, and its angle from -Z. */
  gravity: Point3;
  angle: number;
  /** Whether walls lean with the floors. Without walls, it may as well be a slope. */
  isClear: boolean;
}

/** A surface is level or upright within this angle. A tilt under it is not clear. */
const TOLERANCE = 3 * DEGREE;
/** Past this, a room's walls would pass for its floor. */
const STEEPEST = 50 * DEGREE;
/** A cloud's normals are fitted in cubes, in metres, to every so many points. The first try that gives enough is taken. */
const TRIES = [
  { size: 0.6, stride: 5, enough: 80 },
  { size: 0.6, stride: 1, enough: 40 },
  { size: 2, stride: 1, enough: 1 },
];
const NORMALS = 500;
const LEAST_POINTS = 10;
/** The points of a flat surface spread across it by less than this share of their variance along it. */
const FLATNESS = 0.04;
/** Walls count as evidence if they are at least this share of the flat surfaces. */
const LEAST_WALLS = 0.05;

/** Undefined if the scene has no flat surfaces near level. */
export function findTilt(models: Model[]): Tilt | undefined {
  const normals = models.flatMap((model) => (model.indices.length ? normalsOfFaces(model) : normalsOfCloud(model)));
  let best: Point3 | undefined;
  let mostSupport = 0;
  for (const normal of normals) {
    if (normal[2] < Math.cos(STEEPEST)) continue;
    const { floors, walls } = supportFor(normal, normals);
    if (floors.length + walls <= mostSupport) continue;
    best = meanDirection(floors);
    mostSupport = floors.length + walls;
  }
  if (!best) return undefined;

  const up = meanDirection(supportFor(best, normals).floors);
  const angle = Math.acos(Math.min(up[2], 1));
  const tilted = supportFor(up, normals);
  const level = supportFor([0, 0, 1], normals);
  const hasLeaningWalls = tilted.walls - level.walls >= LEAST_WALLS * normals.length;
  const isClear = angle > TOLERANCE && hasLeaningWalls && tilted.floors.length > 2 * level.floors.length;
  return { gravity: [-up[0], -up[1], -up[2]], angle, isClear };
}

function supportFor([x, y, z]: Point3, normals: Point3[]): { floors: Point3[]; walls: number } {
  const [levelCosine, uprightCosine] = [Math.cos(TOLERANCE), Math.sin(TOLERANCE)];
  const floors: Point3[] = [];
  let walls = 0;
  for (const normal of normals) {
    const cosine = x * normal[0] + y * normal[1] + z * normal[2];
    if (cosine >= levelCosine) floors.push(normal);
    else if (Math.abs(cosine) <= uprightCosine) walls++;
  }
  return { floors, walls };
}

function meanDirection(directions: Point3[]): Point3 {
  const sum = [0, 1, 2].map((axis) => directions.reduce((total, direction) => total + direction[axis], 0));
  return sum.map((part) => part / Math.hypot(...sum)) as Point3;
}

function facingUp([x, y, z]: Point3): Point3 {
  return z < 0 ? [-x, -y, -z] : [x, y, z];
}

function someOf<T>(items: T[]): T[] {
  const step = Math.ceil(items.length / NORMALS);
  return items.filter((_, i) => i % step === 0);
}

function normalsOfFaces(model: Model): Point3[] {
  return someOf(samplesOf([model])).map(({ normal }) => facingUp(normal!));
}

function normalsOfCloud(cloud: Model): Point3[] {
  const seeds = someOf(samplesOf([cloud])).map(({ point }) => point);
  let normals: Point3[] = [];
  for (const { size, stride, enough } of TRIES) {
    const planes = spreadsAround(seeds, cloud.positions, size, stride)
      .filter(({ count }) => count >= LEAST_POINTS)
      .map((spread) => spread.bestPlane());
    normals = planes
      .filter(({ across, narrower }) => across < FLATNESS * narrower)
      .map(({ normal }) => facingUp(normal));
    if (normals.length >= enough) break;
  }
  return normals;
}

/** The spread of the points in each cube of a grid that holds a seed. Of two cubes with one hash, the later is taken. */
function spreadsAround(seeds: Point3[], points: Float64Array, size: number, stride: number): PointSpread[] {
  const tableSize = 1 << 14;
  const hashOf = (x: number, y: number, z: number) =>
    mix(x + Math.imul(y, 1021) + Math.imul(z, 1046527)) & (tableSize - 1);
  const cubes = new Array<{ x: number; y: number; z: number; spread: PointSpread } | undefined>(tableSize).fill(
    undefined,
  );
  for (const seed of seeds) {
    const [x, y, z] = seed.map((metres) => Math.floor(metres / size) | 0);
    cubes[hashOf(x, y, z)] = { x, y, z, spread: new PointSpread() };
  }
  for (let at = 0; at < points.length; at += 3 * stride) {
    const x = Math.floor(points[at] / size) | 0;
    const y = Math.floor(points[at + 1] / size) | 0;
    const z = Math.floor(points[at + 2] / size) | 0;
    const cube = cubes[hashOf(x, y, z)];
    if (!cube || cube.x !== x || cube.y !== y || cube.z !== z) continue;
    cube.spread.add(points[at] - x * size, points[at + 1] - y * size, points[at + 2] - z * size);
  }
  return cubes.flatMap((cube) => cube?.spread ?? []);
}
