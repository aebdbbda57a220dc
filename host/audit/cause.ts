// What a blocker is, judged from the triangles and the points around it.
import type { Bounds, Point3 } from '../base/bounds.ts';
import { PointSpread } from '../base/point-spread.ts';
import type { Point } from '../base/pose.ts';
import type { Robot } from '../robot/robot.ts';
import { clip, type CollisionScene, type Piece, type SolidCloud } from './collision-scene.ts';

export type Cause = 'no-ground' | 'too-steep' | 'step-too-high' | 'low-ceiling' | 'footprint-blocked';

/** A face steeper than this is a wall or a riser, and not a slope. */
const WALL = (70 * Math.PI) / 180;
/** Points are a slope if they lean by more than this, and their variance across it is under this share of that along it. */
const LEVEL = (5 * Math.PI) / 180;
const FLATNESS = 0.05;
/** Parts closer than this many metres, one above the other, belong to one obstacle. */
const TOUCHING = 0.02;

/** The part of a triangle that lies in an upright column. */
interface Part {
  low: number;
  high: number;
  /** From facing up, 0, to facing down, π. */
  tilt: number;
}

/** `at.z` is the height of the ground before the blocker. Returns the cause, and the height of what causes it. */
export function causeAt(scene: CollisionScene, robot: Robot, at: Point, cellSize: number): { cause: Cause; z: number } {
  const knee = at.z + robot.maxStep;
  const head = at.z + robot.height;
  const parts = partsAround(scene, at, cellSize / 4, 2 * robot.height).sort((a, b) => a.low - b.low);
  const slope = parts.find(
    ({ tilt, low, high }) =>
      tilt > robot.maxSlope && tilt < WALL && low <= knee + TOUCHING && high >= at.z - robot.maxStep,
  );
  const inTheWay = parts.filter(({ low, high }) => high > knee && low <= head);

  if (inTheWay.length) {
    const [lowest] = inTheWay;
    if (lowest.low > knee + TOUCHING) return { cause: 'low-ceiling', z: lowest.low };
    const top = parts.reduce(
      (high, part) => (part.low <= high + TOUCHING ? Math.max(high, part.high) : high),
      lowest.high,
    );
    const hasTread = parts.some(({ tilt, high }) => tilt <= robot.maxSlope && Math.abs(high - top) <= TOUCHING);
    if (hasTread && top <= head) return { cause: 'step-too-high', z: top };
    return { cause: slope && top <= head ? 'too-steep' : 'footprint-blocked', z: knee };
  }
  if (slope) return { cause: 'too-steep', z: slope.high };
  const floors = partsAround(scene, at, cellSize, robot.height).filter(({ tilt }) => tilt <= robot.maxSlope);
  const level = floors.find(({ high }) => Math.abs(high - at.z) > robot.maxStep);
  return level ? { cause: 'step-too-high', z: level.high } : { cause: 'no-ground', z: at.z };
}

function partsAround(scene: CollisionScene, { x, y, z }: Point, halfSide: number, halfHeight: number): Part[] {
  const min: Point3 = [x - halfSide, y - halfSide, z - halfHeight];
  const max: Point3 = [x + halfSide, y + halfSide, z + halfHeight];
  const ofPoints = scene.cloud ? partsOfCloud(scene.cloud, { min, max }) : [];
  const ofTriangles = scene
    .trianglesIn({ min, max })
    .map((triangle) => {
      let piece = triangle;
      for (const axis of [0, 1]) {
        piece = clip(piece, (point) => point[axis] - min[axis]);
        piece = clip(piece, (point) => max[axis] - point[axis]);
      }
      const heights = piece.map((corner) => corner[2]);
      return { low: Math.min(...heights), high: Math.max(...heights), tilt: tiltOf(triangle) };
    })
    .filter(({ low, high }) => low <= high);
  return [...ofTriangles, ...ofPoints];
}

/** Points lie apart, so each stands for a part as wide and as tall as a column. */
function partsOfCloud(cloud: SolidCloud, narrow: Bounds): Part[] {
  const size = cloud.columnSize;
  const widened = (by: number): Bounds => ({
    min: [narrow.min[0] - by, narrow.min[1] - by, narrow.min[2]],
    max: [narrow.max[0] + by, narrow.max[1] + by, narrow.max[2]],
  });
  const grounds = cloud.groundsIn(widened(size)).map(([, , z]) => ({ low: z, high: z, tilt: 0 }));
  const obstacles = cloud.obstaclesIn(widened(size)).map(([, , z]) => {
    // A point at a tread's height is that tread's edge.
    const high = grounds.find((ground) => Math.abs(z - ground.high) < size / 2)?.high ?? z;
    return { low: high - size, high, tilt: Math.PI / 2 };
  });
  return [...grounds, ...obstacles, ...slopesIn(cloud.measuredIn(widened(1.5 * size)), size)];
}

/** Each run of the points without a vertical gap that lies in one plane. */
function slopesIn(points: Point3[], gap: number): Part[] {
  const runs: Point3[][] = [];
  for (const point of points.sort((a, b) => a[2] - b[2])) {
    if (!runs.length || point[2] - runs.at(-1)!.at(-1)![2] > gap) runs.push([]);
    runs.at(-1)!.push(point);
  }
  return runs.flatMap((run) => {
    const [x, y, low] = run[0];
    const spread = new PointSpread();
    for (const point of run) spread.add(point[0] - x, point[1] - y, point[2] - low);
    const { normal, across, narrower } = spread.bestPlane();
    const tilt = Math.acos(Math.min(Math.abs(normal[2]), 1));
    const isSlope = across < FLATNESS * narrower && tilt > LEVEL && tilt < WALL;
    return isSlope ? [{ low, high: run.at(-1)![2], tilt }] : [];
  });
}

function tiltOf([a, b, c]: Piece): number {
  const [u, v] = [b, c].map((corner) => corner.map((value, axis) => value - a[axis]));
  return Math.atan2(Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2]), u[0] * v[1] - u[1] * v[0]);
}
