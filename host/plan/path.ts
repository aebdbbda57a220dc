// Paths as callers get them: in the world's coordinates, with heights and times.
import { wrap } from '../navmesh/channels.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { Place } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { checkPoses, type Pose } from '../pose.ts';
import { checkNumber } from '../validate.ts';
import { Costs, distance, type Route, slowdownOf, turnIn } from './motion.ts';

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

/** Ends with a turn to `goalYaw`, unless that is NaN. */
export function pathOf(graph: Graph, tracer: Tracer, route: Route, goalYaw: number): Path {
  const { polygons, polygonOf } = graph;
  const [originX, originY] = polygons.origin;
  const costs = new Costs(graph.robot);
  const heightOf = ({ sector, x, y }: Place) => polygons.heightAt(polygonOf[sector], x, y);
  const [start] = route;
  const poses: TimedPose[] = [
    { x: originX + start.x, y: originY + start.y, z: heightOf(start), yaw: start.yaw, time: 0 },
  ];
  let length = 0;

  const turnTo = (from: Place, yaw: number, reported: number) => {
    const turn = turnIn(graph, from.sector, from.yaw, yaw);
    const parts = Math.ceil((Math.abs(turn) - 1e-12) / LONGEST_TURN);
    const { x, y, z, time } = poses.at(-1)!;
    for (let part = 1; part <= parts; part++) {
      const turned = (turn * part) / parts;
      poses.push({
        x,
        y,
        z,
        yaw: part < parts ? wrap(from.yaw + turned) : reported,
        time: time + Math.abs(turned) * costs.perRadian,
      });
    }
  };

  for (let i = 1; i < route.length; i++) {
    const [from, to] = [route[i - 1], route[i]];
    const [dx, dy, yaw] = [to.x - from.x, to.y - from.y, wrap(to.yaw)];
    turnTo(from, to.yaw, yaw);
    if (!dx && !dy) continue;
    const { time, z: first } = poses.at(-1)!;
    const seconds = costs.move(dx, dy, yaw) * slowdownOf(graph, from, to);
    for (const [share, z] of profileOf(graph, tracer, from, to, first, heightOf(to))) {
      const last = poses.at(-1)!;
      const [x, y] = share < 1 ? [from.x + share * dx, from.y + share * dy] : [to.x, to.y];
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

type Sample = [share: number, height: number];

/** The shares of a leg at which its slope changes, with their heights, and its end. */
function profileOf(graph: Graph, tracer: Tracer, from: Place, to: Place, first: number, last: number): Sample[] {
  const { cellSize } = graph.settings;
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const trail: number[] = (tracer.trail = []);
  tracer.trace({ ...from, yaw: to.yaw }, dx, dy, 0);
  tracer.trail = undefined;

  // Heights are taken a little inside each polygon, so that a step becomes a short slope.
  const samples: Sample[] = [[0, first]];
  const inset = cellSize / 4 / distance(dx, dy);
  for (let i = 0, enter = 0; i < trail.length; enter = trail[i + 1], i += 2) {
    const leave = trail[i + 1];
    for (const share of leave - enter > 3 * inset ? [enter + inset, leave - inset] : [(enter + leave) / 2]) {
      samples.push([
        share,
        graph.polygons.heightAt(graph.polygonOf[trail[i]], from.x + share * dx, from.y + share * dy),
      ]);
    }
  }
  samples.push([1, last]);
  return simplify(samples, 0, samples.length - 1, HEIGHT_CELLS * cellSize);
}

/** Douglas and Peucker's method, on heights. The first sample is left out. */
function simplify(samples: Sample[], first: number, last: number, tolerance: number): Sample[] {
  const [[start, low], [end, high]] = [samples[first], samples[last]];
  let worst = first;
  for (let i = first + 1, most = tolerance; i < last; i++) {
    const off = Math.abs(samples[i][1] - low - ((high - low) * (samples[i][0] - start)) / (end - start));
    if (off > most) [worst, most] = [i, off];
  }
  return worst === first
    ? [samples[last]]
    : [...simplify(samples, first, worst, tolerance), ...simplify(samples, worst, last, tolerance)];
}

/** The same path, with poses added evenly so that none are over `spacing` metres or `angle` radians apart. */
export function resample(poses: readonly TimedPose[], spacing: number, angle = Math.PI): TimedPose[] {
  checkPoses(poses);
  const total = poses.reduce(
    (sum, pose, i) =>
      sum + (i && Math.hypot(pose.x - poses[i - 1].x, pose.y - poses[i - 1].y, pose.z - poses[i - 1].z)),
    0,
  );
  checkNumber('bad-query', 'spacing', spacing, {
    min: Math.max(total / MAX_SAMPLES, 1e-6),
    max: Infinity,
    unit: 'metres',
  });
  checkNumber('bad-query', 'angle', angle, { min: 1e-4, max: Infinity, unit: 'radians' });
  return poses.flatMap((to, i) => {
    const from = poses[Math.max(i - 1, 0)];
    const turn = wrap(to.yaw - from.yaw);
    const parts = Math.ceil(
      Math.max(Math.hypot(to.x - from.x, to.y - from.y, to.z - from.z) / spacing, Math.abs(turn) / angle, 1),
    );
    const between = Array.from({ length: parts - 1 }, (_, part) => poseBetween(from, to, (part + 1) / parts));
    return [...between, { ...to }];
  });
}

export function poseBetween(from: TimedPose, to: TimedPose, share: number): TimedPose {
  const [x, y, z, time] = (['x', 'y', 'z', 'time'] as const).map((key) => from[key] + share * (to[key] - from[key]));
  return { x, y, z, yaw: wrap(from.yaw + share * wrap(to.yaw - from.yaw)), time };
}
