// A wheeled robot under pure pursuit, with a pose that drifts, commands that come late and limits on its acceleration.
import { wrap } from '../host/base/angles.ts';
import { type NavMesh, type Plan, type PlanOptions, type Pose, resample } from '../host/index.ts';

/** In seconds: one step of the controller, how many steps late its commands act, and how long the pose's error lasts. */
const TICK = 0.05;
const LATE_TICKS = 2;
const DRIFT_SECONDS = 1;
/** Standard deviations of that error, in metres and radians. */
const NOISE = [0.02, 0.02, Math.PI / 180];
/** In metres: how far ahead the controller aims, and how near it must come to a cusp or the goal. */
const LOOKAHEAD = 0.6;
const REACHED = 0.2;
/** A differential drive turns on the spot if its aim is farther off its heading than this. */
const TURN_FIRST = Math.PI / 4;
/** The seconds from rest to full speed or to the full rate of turn, and those in which a car steers to full lock. */
const RESPONSE = 0.6;

export interface Trip {
  /** Where the robot really was. */
  driven: Pose[];
  hasArrived: boolean;
  /** How many new plans strayed over a metre from the one before. */
  changes: number;
}

interface TripOptions {
  random(): number;
  /** With this, it plans again each second, and tells the planner of its path. */
  replanWith?: PlanOptions;
}

export function drive(mesh: NavMesh, first: Plan, { random, replanWith }: TripOptions): Trip {
  const { forwardSpeed, turnRate, minTurningRadius } = mesh.robot;
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const goal = first.poses.at(-1)!;
  const trip: Trip = { driven: [first.poses[0]], hasArrived: false, changes: 0 };
  const commands = Array.from({ length: LATE_TICKS }, () => ({ speed: 0, turn: 0 }));
  let [plan, pursuit] = [first, new Pursuit(first, mesh)];
  let errors = NOISE.map((deviation) => deviation * normal());
  let [speed, steering] = [0, 0];

  for (let tick = 1; tick * TICK < 4 * first.cost + 20; tick++) {
    const pose = trip.driven.at(-1)!;
    const fading = Math.exp(-TICK / DRIFT_SECONDS);
    errors = errors.map((error, i) => fading * error + Math.sqrt(1 - fading ** 2) * NOISE[i] * normal());
    const believed = { x: pose.x + errors[0], y: pose.y + errors[1], z: pursuit.height, yaw: pose.yaw + errors[2] };
    if (replanWith && tick % (1 / TICK) === 0) {
      const next = mesh.plan(believed, goal, { ...replanWith, previous: plan.poses });
      if (next.status === 'ok') trip.changes += Number(strays(next, plan));
      if (next.status === 'ok') [plan, pursuit] = [next, new Pursuit(next, mesh)];
    }
    const command = pursuit.command(believed);
    if (!command) return { ...trip, hasArrived: true };
    commands.push(command);

    // What a car steers is its curvature, and what a differential drive steers is its rate of turn.
    const wanted = commands.shift()!;
    const most = minTurningRadius ? 1 / minTurningRadius : turnRate;
    speed += within(wanted.speed - speed, (forwardSpeed * TICK) / RESPONSE);
    steering += within(
      within(minTurningRadius ? wanted.turn / wanted.speed || 0 : wanted.turn, most) - steering,
      (most * TICK) / RESPONSE,
    );
    const turned = (minTurningRadius ? speed : 1) * steering * TICK;
    const [x, y] = [Math.cos, Math.sin].map((part) => speed * TICK * part(pose.yaw + turned / 2));
    trip.driven.push({ x: pose.x + x, y: pose.y + y, z: pursuit.height, yaw: wrap(pose.yaw + turned) });
  }
  return trip;
}

/** Follows a path from cusp to cusp. Like many, its differential drive never reverses. */
class Pursuit {
  readonly #mesh: NavMesh;
  readonly #poses: Pose[];
  #nearest = 0;

  constructor({ poses }: Plan, mesh: NavMesh) {
    this.#mesh = mesh;
    this.#poses = resample(poses, LOOKAHEAD / 12).filter((pose, i, all) => !i || metresApart(pose, all[i - 1]) > 1e-4);
  }

  get height(): number {
    return this.#poses[this.#nearest].z;
  }

  /** There is none at the goal. */
  command(robot: Pose): { speed: number; turn: number } | undefined {
    const poses = this.#poses;
    const { forwardSpeed, turnRate, minTurningRadius } = this.#mesh.robot;
    const isEnd = (i: number) =>
      i === poses.length - 1 || (minTurningRadius > 0 && this.#gearAt(i) !== this.#gearAt(i + 1));
    const aimFrom = (first: number) => {
      let aim = first;
      for (let metres = 0; metres < LOOKAHEAD && !isEnd(aim); aim++) metres += metresApart(poses[aim], poses[aim + 1]);
      return aim;
    };
    for (let i = this.#nearest, last = aimFrom(i); i <= last; i++)
      if (metresApart(robot, poses[i]) < metresApart(robot, poses[this.#nearest])) this.#nearest = i;
    let aim = aimFrom(this.#nearest);
    if (isEnd(aim) && metresApart(robot, poses[aim]) < REACHED) {
      if (aim === poses.length - 1) return undefined;
      aim = aimFrom((this.#nearest = aim + 1));
    }

    const bearing = wrap(Math.atan2(poses[aim].y - robot.y, poses[aim].x - robot.x) - robot.yaw);
    if (!minTurningRadius && Math.abs(bearing) > TURN_FIRST) return { speed: 0, turn: Math.sign(bearing) * turnRate };
    const curvature = (2 * Math.sin(bearing)) / metresApart(robot, poses[aim]);
    const speed = (Math.sign(Math.cos(bearing)) * forwardSpeed) / Math.min(Math.max(Math.abs(curvature), 1), 2);
    return { speed, turn: speed * curvature };
  }

  /** Of the leg that leads to a pose. */
  #gearAt(index: number): number {
    const [from, to] = [this.#poses[Math.max(index - 1, 0)], this.#poses[Math.max(index, 1)]];
    return Math.sign((to.x - from.x) * Math.cos(to.yaw) + (to.y - from.y) * Math.sin(to.yaw));
  }
}

function strays(next: Plan, before: Plan): boolean {
  const known = resample(before.poses, 0.2);
  return resample(next.poses, 0.5).some((pose) => known.every((other) => metresApart(pose, other) > 1));
}

function metresApart(a: Pose, b: Pose): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

function within(value: number, most: number): number {
  return Math.min(Math.max(value, -most), most);
}
