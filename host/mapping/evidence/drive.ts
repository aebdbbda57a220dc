// What a finished cloud learns from the trajectory of the robot that recorded it. As in a live map, there is ground where the
// body has been, and whatever was seen there has moved. But a trajectory gives neither the robot's heading nor its way between
// two poses. So each part is the circle inside its footprint, less what it may have strayed from the straight line.
import { wrap } from '../../base/angles.ts';
import { groupBy, median } from '../../base/arrays.ts';
import { HIGHEST_SENSOR } from '../../base/cloud.ts';
import { NavMeshError } from '../../base/errors.ts';
import { metresBetween, type Point } from '../../base/pose.ts';
import { circle, circumradius, type Footprint, inradius } from '../../robot/footprint.ts';
import { baseOf, type Robot } from '../../robot/robot.ts';
import { LEVEL, LOWEST_ROOM, MOST_NOISE, SAME_THING, SPOT_RADIUS } from '../sensor-model.ts';
import { type Bin, columnOfPlace } from './bin.ts';
import { type Bins, Removals } from './bins.ts';
import { type Body, pointsIn, type Prism, squaresUnder, surePrismsOf } from './body.ts';
import { COLUMN, COLUMN_SIZE, columnOf, inUnits, UNITS_A_METRE } from './grid.ts';
import { Hits } from './hits.ts';
import { FROM_ABOVE, HEIGHT, HIT_SCORE, PLACE, POINT_WORDS, PRIOR, STATE, TRAIL, TRODDEN } from './point.ts';

/** In metres. Nearer poses give no direction, and farther ones are parts of two drives. */
const SHORTEST_LEG = 0.2;
const LONGEST_LEG = 5;
/** In metres: how far a robot may swerve between two poses that are 1 m apart. That grows with the square of their distance. */
const SWERVE = 0.05;
/** In metres: a mesh holds a robot only where it has so much room to each side. */
const MARGIN = 0.1;
/** In radians. No stairs are steeper, so the robot was in a lift. */
const STEEPEST = Math.PI / 3;
/** The floor is looked for under this many poses to each side, and so many points must show it. */
const FLOOR_POSES = 5;
const FLOOR_POINTS = 10;
/** What goes on higher than this is a wall, and no person. */
const TALLEST_MOVER = inUnits(2.1);

/** A place on the robot's way. Its footprint is what the body has surely covered, and its incline that of the way. */
interface Step extends Body {
  /** What the body may have covered, with the mesh's margin. */
  widest: Footprint;
  /** Whether the way is as high all under the robot. */
  isLevel: boolean;
}

/** `trajectory` has x, y and z for each pose of a sensor that was `height` metres over the ground. */
export function addDrive(bins: Bins, trajectory: Float64Array, height: number, robot: Robot): void {
  const poses: Point[] = [];
  for (let at = 0; at < trajectory.length; at += 3) {
    const pose = { x: trajectory[at], y: trajectory[at + 1], z: trajectory[at + 2] - height };
    if (!poses.length || metresBetween(pose, poses.at(-1)!) >= SHORTEST_LEG) poses.push(pose);
  }
  const way = ontoFloor(bins, poses, height, robot);
  const prisms = surePrismsOf(robot).filter(({ footprint }) => !robot.parts || inradius(footprint) > 0);
  const steps = prisms.flatMap((prism) => stepsAlong(way, prism));

  const removals = new Removals(bins);
  for (const step of steps) {
    const movers = pointsIn(bins, step);
    for (const [bin, at] of movers.length && step.isLevel && !step.bottom ? pointsIn(bins, downToFloor(step)) : movers)
      removals.add(bin, at);
    for (const [bin, at] of pointsIn(bins, { ...step, footprint: step.widest }))
      if (topOfRun(bin, at) < inUnits(step.pose.z) + TALLEST_MOVER) bin.points[at + STATE] |= TRAIL;
  }
  removals.apply();
  bins.aside = [];

  const hits = new Hits(bins);
  const turn = circle(circumradius(baseOf(robot)));
  for (const step of steps) if (!step.bottom) layGround(bins, hits, step, turn);
  hits.merge();
}

/** A mover's feet are lower than a step, but must not stay as one. */
function downToFloor({ pose, top, ...body }: Body): Body {
  const noise = MOST_NOISE / UNITS_A_METRE;
  return { ...body, maxStep: 0, top: top + 2 * noise, pose: { ...pose, z: pose.z - noise } };
}

/** A body sways and a height is typed roughly, so the poses move onto the floor, wherever some of it was seen near them. */
function ontoFloor(bins: Bins, poses: Point[], height: number, robot: Robot): Point[] {
  const reach = inUnits(circumradius(baseOf(robot)));
  const offsets = poses.map(({ x, y, z }) => {
    const [found, sensor]: [number[], number] = [[], inUnits(z + height)];
    bins.forEachNear(
      inUnits(x),
      inUnits(y),
      reach,
      sensor - inUnits(HIGHEST_SENSOR),
      sensor + SAME_THING,
      (_bin, _at, _x, _y, point) => found.push(point - inUnits(z)),
    );
    return found;
  });
  const all = offsets.flat();
  const near = (some: number[], level: number) => some.filter((offset) => Math.abs(offset - level) <= SAME_THING);
  checkHeight(all, height);
  const floorAmong = (some: number[]) => (some.length >= FLOOR_POINTS ? median(some) : undefined);
  const overall = floorAmong(near(all, 0)) ?? 0;
  return poses.map((pose, i) => {
    const around = offsets.slice(Math.max(i - FLOOR_POSES, 0), i + FLOOR_POSES + 1).flat();
    return { ...pose, z: pose.z + (floorAmong(near(around, 0)) ?? overall) / UNITS_A_METRE };
  });
}

/** A wrong height would lay a floor in the air, or under the real one. That shows as a sheet among the points' `offsets` from it. */
function checkHeight(offsets: number[], height: number): void {
  const layers = groupBy(offsets, (offset) => Math.round(offset / COLUMN));
  const countIn = (layer: number) => layers.get(layer)?.length ?? 0;
  const densest = [...layers.keys()].reduce((best, layer) => (countIn(layer) > countIn(best) ? layer : best), 0);
  const rivals = [densest - 2, densest + 2, -1, 0, 1].map(countIn);
  if (countIn(densest) <= Math.max(FLOOR_POINTS, ...rivals.map((count) => 2 * count))) return;
  const measured = (height - median(layers.get(densest)!) / UNITS_A_METRE).toFixed(2);
  const problem = `driven is ${height} m, but the floor lies ${measured} m under the trajectory`;
  throw new NavMeshError('bad-setting', `${problem}; give that, or leave it out if the sensor was carried`);
}

/** They are a column apart, or less. */
function stepsAlong(poses: Point[], prism: Prism): Step[] {
  const yaws = poses.slice(1).map(({ x, y }, i) => Math.atan2(y - poses[i].y, x - poses[i].x));
  const [radius, reach] = [inradius(prism.footprint), circumradius(prism.footprint)];
  const inclines = poses.slice(1).map((to, i) => Math.asin(Math.abs(to.z - poses[i].z) / metresBetween(to, poses[i])));
  return yaws.flatMap((yaw, i) => {
    const [from, to] = [poses[i], poses[i + 1]];
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    if (length > LONGEST_LEG || inclines[i] > STEEPEST) return [];
    // The body reaches over the legs before and after this one.
    const near = Math.ceil(reach / length);
    const maxIncline = Math.max(...inclines.slice(Math.max(i - near, 0), i + near + 1));
    const isLevel = inUnits(reach * Math.tan(maxIncline)) < LEVEL;
    // A curve stays within the triangle that the legs before and after this one make with it, when they are drawn on.
    const cotangent = (other = yaw) => 1 / Math.tan(Math.min(Math.abs(wrap(other - yaw)), Math.PI / 3));
    const mostDoubt = length * (SWERVE * length + 1 / (cotangent(yaws[i - 1]) + cotangent(yaws[i + 1])));
    const count = Math.ceil(length / COLUMN_SIZE);
    return Array.from({ length: count + 1 }, (_, k) => {
      const [x, y, z] = (['x', 'y', 'z'] as const).map((key) => from[key] + (k / count) * (to[key] - from[key]));
      const doubt = (2 * mostDoubt * Math.min(k, count - k)) / count;
      const footprint = circle(Math.max(radius - doubt - SPOT_RADIUS / UNITS_A_METRE, 0));
      const widest = circle(radius + Math.min(doubt, radius) + MARGIN);
      return { ...prism, maxIncline, isLevel, footprint, widest, pose: { x, y, z, yaw } };
    });
  });
}

/**
 * Ground that the body has surely covered is measured, and the rest is a guess. It is laid only where the points show no other
 * level. Under a level body, what lies lower is a mirror image. On a slope, and out to where it could `turn`, it may be real.
 */
function layGround(bins: Bins, hits: Hits, step: Step, turn: Footprint): void {
  const { pose, isLevel } = step;
  const [middleX, middleY, z, climb] = [pose.x, pose.y, pose.z, step.maxStep].map(inUnits);
  const lay = (footprint: Footprint, side: number, weight: number, depth: number) => {
    for (const [x, y] of squaresUnder({ ...step, footprint }, side)) {
      // On a slope, only the line across the body's middle has a known height.
      const ahead = (x - middleX) * Math.cos(pose.yaw) + (y - middleY) * Math.sin(pose.yaw);
      if (!isLevel && Math.abs(ahead) > COLUMN / 2) continue;
      let off = Infinity;
      bins.forEachIn(columnOf(x), columnOf(y), z - depth, z + climb, (_bin, _at, _x, _y, seen) => {
        off = Math.min(off, Math.abs(seen - z));
      });
      if (off === Infinity || (isLevel && off <= LEVEL))
        hits.add(x, y, z, weight | HIT_SCORE | FROM_ABOVE | TRODDEN | PRIOR);
    }
  };
  const stair = isLevel ? 0 : LOWEST_ROOM;
  lay(step.footprint, 2 * SPOT_RADIUS, 1, stair);
  lay(step.widest, COLUMN, 0, stair);
  lay(turn, COLUMN, 0, LOWEST_ROOM);
}

/** How high a column's points go on from one of them, without a gap. */
function topOfRun({ points, starts }: Bin, first: number): number {
  const end = starts[columnOfPlace(points[first + PLACE]) + 1] - POINT_WORDS;
  let at = first;
  while (at < end && points[at + POINT_WORDS + HEIGHT] - points[at + HEIGHT] <= 2 * SAME_THING) at += POINT_WORDS;
  return points[at + HEIGHT];
}
