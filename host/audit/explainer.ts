import { FULL_TURN } from '../base/angles.ts';
import { leastBy } from '../base/arrays.ts';
import { type Goal, type Point, VERTICAL_REACH } from '../base/pose.ts';
import type { Settings } from '../navmesh/settings.ts';
import { channelPeriod, circumradius, type Footprint } from '../robot/footprint.ts';
import { bodyParts, crouched, type Robot } from '../robot/robot.ts';
import { faultAt, holeUnder } from './cause.ts';
import { boxAround, type CollisionScene } from './collision-scene.ts';
import { type Fault, GRAZE } from './contact.ts';
import type { TrespassTest } from './forbidden.ts';
import { groundUnder } from './ground.ts';
import type { Refusal, RefusedSpot } from './refusal.ts';

/** So many headings are tried in a full turn, and the step from the best is then halved so many times. */
const HEADINGS = 24;
const HALVINGS = 4;
/** With more channels than this, the cells are what a mesh loses room to. */
const MANY_CHANNELS = 120;

/** A scene, and what a mesh of it was built with. */
export interface Inquiry {
  scene: CollisionScene;
  forbidden: TrespassTest;
  robot: Robot;
  settings: Settings;
  /** Builds around a spot again, with some settings changed. */
  wouldHold(spot: Goal, changes?: Partial<Settings>): Promise<boolean>;
}

/** Why a mesh refuses a spot: first what is wrong with the body there, and if nothing is, what is with the mesh. */
export async function refusalAt(inquiry: Inquiry, { isAssumed, ...spot }: RefusedSpot): Promise<Refusal> {
  const { scene, settings, wouldHold } = inquiry;
  const robot = crouched(inquiry.robot);
  const at = ontoGround(scene, spot);
  const goal = { ...at, yaw: spot.yaw };
  if (isAssumed)
    return {
      cause: 'only-assumed',
      at: doubtNear(scene, grown(robot, settings.clearance + settings.cellSize), goal) ?? at,
    };

  const fault = leastFault(inquiry, robot, goal);
  if (fault) return fault.refusal;
  const margin = settings.clearance ? leastFault(inquiry, grown(robot, settings.clearance), goal) : undefined;
  if (margin) return { cause: 'within-clearance', at: margin.refusal.at, setting: 'clearance' };
  if (await wouldHold(spot)) return { cause: 'not-in-mesh', at };

  const finer = { refinement: 8, channels: MANY_CHANNELS };
  for (const setting of ['refinement', 'channels'] as const) {
    if (settings[setting] < finer[setting] && (await wouldHold(spot, { [setting]: finer[setting] })))
      return { cause: 'mesh-too-coarse', at, setting };
  }
  return { cause: 'mesh-too-coarse', at, setting: 'cellSize' };
}

/** At the goal's yaw, or else at the heading that comes nearest to fitting. */
function leastFault({ scene, forbidden }: Inquiry, robot: Robot, goal: Goal): Fault | undefined {
  const faultFacing = (yaw: number) => faultAt(scene, forbidden, robot, { ...goal, yaw });
  if (goal.yaw !== undefined) return faultFacing(goal.yaw);

  const periods = bodyParts(robot).map(({ footprint }) => channelPeriod(footprint, HEADINGS));
  const count = robot.wheelbase ? HEADINGS : Math.max(...periods, HEADINGS / 2);
  let yaws = Array.from({ length: count }, (_, i) => (i * FULL_TURN) / HEADINGS);
  let best: { yaw: number; fault: Fault } | undefined;
  for (let round = 1; round <= 1 + HALVINGS; round++) {
    for (const yaw of yaws) {
      const fault = faultFacing(yaw);
      if (!fault) return undefined;
      if (!best || fault.depth < best.fault.depth) best = { yaw, fault };
    }
    yaws = [-1, 1].map((side) => best!.yaw + (side * FULL_TURN) / HEADINGS / 2 ** round);
  }
  return best!.fault;
}

/** The nearest thing that a cloud leaves in doubt, or else a scan's pinhole. */
function doubtNear(scene: CollisionScene, robot: Robot, { yaw = 0, ...at }: Goal): Point | undefined {
  const box = boxAround(at.x, at.y, circumradius(robot.footprint), at.z - VERTICAL_REACH, at.z + robot.height);
  const doubt = leastBy(scene.cloud?.doubtsIn(box) ?? [], ([x, y]) => Math.hypot(x - at.x, y - at.y));
  if (doubt) return { x: doubt[0], y: doubt[1], z: doubt[2] };
  const ground = groundUnder(scene, robot, { ...at, yaw });
  return ground && holeUnder(scene, ground, robot)?.refusal.at;
}

function ontoGround(scene: CollisionScene, { x, y, z }: Point): Point {
  const found = [GRAZE, VERTICAL_REACH].flatMap((over) => scene.heightBelow(x, y, z + over, z - VERTICAL_REACH) ?? []);
  return { x, y, z: leastBy(found, (height) => Math.abs(height - z)) ?? z };
}

function grown(robot: Robot, margin: number): Robot {
  const grow = <Shape extends { footprint: Footprint }>(shape: Shape): Shape => ({
    ...shape,
    footprint: { ...shape.footprint, padding: shape.footprint.padding + margin },
  });
  return { ...grow(robot), parts: robot.parts?.map(grow) };
}
