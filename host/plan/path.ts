// Paths as callers get them: in the world's coordinates, with heights and times.
import { wrap } from '../base/angles.ts';
import { checkPoses, type Pose } from '../base/pose.ts';
import { checkNumber } from '../base/validate.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { Costs, distance, NEGLIGIBLE, type Route, slowdownOf, turnIn } from './motion.ts';

export interface TimedPose extends Pose {
  /** Seconds from the start. */
  time: number;
}

/** Between two poses, position and yaw change linearly, the yaw the short way round. */
export interface Path {
  /** The travel time in seconds: forward, sideways and turning time, added up. */
  cost: number;
  /** In metres, along the ground. */
  length: number;
  poses: TimedPose[];
}

/** Longer turns are split, so that the short way round is the planned way by a wide margin. */
const LONGEST_TURN = 0.75 * Math.PI;
/** A path's heights follow the polygons to within this many cells. */
const HEIGHT_CELLS = 0.3;
const MAX_SAMPLES = 1e7;

/** Adds heights, times and turns on the spot to a route. It ends with a turn to `goalYaw`, unless that is NaN. */
export function pathOf(graph: Graph, tracer: Tracer, route: Route, goalYaw: number): Path {
  const { polygons, polygonOf } = graph;
  const [originX, originY] = polygons.origin;
  // The early stages of a differential drive's route have side steps, which must not take forever.
  const costs = Costs.of(graph.robot).withShuffles();
  const heightOf = ({ sector, x, y }: MeshPose) => polygons.heightAt(polygonOf[sector], x, y);
  const [start] = route;
  const poses: TimedPose[] = [
    { x: originX + start.x, y: originY + start.y, z: heightOf(start), yaw: start.yaw, time: 0 },
  ];
  let length = 0;

  // `finalYaw` is `yaw` as the caller should see it, which may differ by whole turns.
  const turnTo = (from: MeshPose, yaw: number, finalYaw: number) => {
    const turn = turnIn(graph, from.sector, from.yaw, yaw);
    const parts = Math.ceil((Math.abs(turn) - NEGLIGIBLE) / LONGEST_TURN);
    const { x, y, z, time } = poses.at(-1)!;
    for (let part = 1; part <= parts; part++) {
      const turned = (turn * part) / parts;
      poses.push({
        x,
        y,
        z,
        yaw: part < parts ? wrap(from.yaw + turned) : finalYaw,
        time: time + Math.abs(turned) * costs.secondsPerRadian,
      });
    }
  };

  for (let i = 1; i < route.length; i++) {
    const from = route[i - 1];
    const to = route[i];
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    const yaw = wrap(to.yaw);
    if (to.isSteered) {
      const last = poses.at(-1)!;
      const z = heightOf(to);
      const time = last.time + costs.arc(distance(dx, dy), wrap(to.yaw - from.yaw)) * slowdownOf(graph, from, to);
      length += distance(distance(dx, dy), z - last.z);
      poses.push({ x: originX + to.x, y: originY + to.y, z, yaw, time });
      continue;
    }
    turnTo(from, to.yaw, yaw);
    if (!dx && !dy) continue;
    const { time, z: startZ } = poses.at(-1)!;
    const seconds = costs.move(dx, dy, yaw) * slowdownOf(graph, from, to);
    for (const [share, z] of heightProfile(graph, tracer, { from, to, startZ, endZ: heightOf(to) })) {
      const last = poses.at(-1)!;
      const x = share < 1 ? from.x + share * dx : to.x;
      const y = share < 1 ? from.y + share * dy : to.y;
      length += distance(distance(originX + x - last.x, originY + y - last.y), z - last.z);
      poses.push({ x: originX + x, y: originY + y, z, yaw, time: time + share * seconds });
    }
  }
  if (!Number.isNaN(goalYaw)) {
    turnTo(route.at(-1)!, goalYaw, goalYaw);
    if (poses.length === 1) poses.push({ ...poses[0] });
    poses.at(-1)!.yaw = goalYaw;
  }
  return { cost: poses.at(-1)!.time, length, poses };
}

/** A height, at a share of the way along a leg. */
type Sample = [share: number, height: number];

interface Leg {
  from: MeshPose;
  to: MeshPose;
  startZ: number;
  endZ: number;
}

/** The samples at which a leg's slope changes, and one at its end. */
function heightProfile(graph: Graph, tracer: Tracer, { from, to, startZ, endZ }: Leg): Sample[] {
  const { cellSize } = graph.settings;
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const trail: number[] = [];
  tracer.trail = trail;
  tracer.trace({ x: from.x, y: from.y, yaw: to.yaw, sector: from.sector }, dx, dy, 0);
  tracer.trail = undefined;

  // Heights are taken a little inside each polygon, so that a step becomes a short slope.
  const samples: Sample[] = [[0, startZ]];
  const inset = cellSize / 4 / distance(dx, dy);
  let enter = 0;
  for (let i = 0; i < trail.length; i += 2) {
    const polygon = graph.polygonOf[trail[i]];
    const leave = trail[i + 1];
    const shares = leave - enter > 3 * inset ? [enter + inset, leave - inset] : [(enter + leave) / 2];
    for (const share of shares) {
      samples.push([share, graph.polygons.heightAt(polygon, from.x + share * dx, from.y + share * dy)]);
    }
    enter = leave;
  }
  samples.push([1, endZ]);
  return simplify(samples, 0, samples.length - 1, HEIGHT_CELLS * cellSize);
}

/** Douglas and Peucker's method, on heights. The first sample is left out. */
function simplify(samples: Sample[], first: number, last: number, tolerance: number): Sample[] {
  const [start, startZ] = samples[first];
  const [end, endZ] = samples[last];
  let worst = first;
  let worstError = tolerance;
  for (let i = first + 1; i < last; i++) {
    const [share, z] = samples[i];
    const error = Math.abs(z - startZ - ((endZ - startZ) * (share - start)) / (end - start));
    if (error > worstError) {
      worst = i;
      worstError = error;
    }
  }
  return worst === first
    ? [samples[last]]
    : [...simplify(samples, first, worst, tolerance), ...simplify(samples, worst, last, tolerance)];
}

/** The same path, with poses added evenly so that none are over `spacing` metres or `angle` radians apart. */
export function resample(poses: readonly TimedPose[], spacing: number, angle = Math.PI): TimedPose[] {
  checkPoses(poses);
  let total = 0;
  for (let i = 1; i < poses.length; i++) total += metresBetween(poses[i - 1], poses[i]);
  checkNumber('bad-query', 'spacing', spacing, {
    min: Math.max(total / MAX_SAMPLES, 1e-6),
    max: Infinity,
    unit: 'metres',
  });
  checkNumber('bad-query', 'angle', angle, { min: 1e-4, max: Infinity, unit: 'radians' });
  return poses.flatMap((to, i) => {
    const from = poses[Math.max(i - 1, 0)];
    const turn = wrap(to.yaw - from.yaw);
    const parts = Math.ceil(Math.max(metresBetween(from, to) / spacing, Math.abs(turn) / angle, 1));
    const between = Array.from({ length: parts - 1 }, (_, part) => poseBetween(from, to, (part + 1) / parts));
    return [...between, { ...to }];
  });
}

export function metresBetween(from: Pose, to: Pose): number {
  return Math.hypot(to.x - from.x, to.y - from.y, to.z - from.z);
}

/** The pose at a share of the way from one pose to the next. */
export function poseBetween(from: TimedPose, to: TimedPose, share: number): TimedPose {
  const [x, y, z, time] = (['x', 'y', 'z', 'time'] as const).map((key) => from[key] + share * (to[key] - from[key]));
  return { x, y, z, yaw: wrap(from.yaw + share * wrap(to.yaw - from.yaw)), time };
}
