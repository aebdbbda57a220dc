// Decides how the sensor's pose follows from tf and odometry.
import { NavMeshError, type Warn } from '../../../base/errors.ts';
import { compose, withUnitQuaternion } from '../../../base/transform.ts';
import { badFrame } from '../source.ts';
import { FrameRoles } from './frame-roles.ts';
import type { FrameTree, StampedTransform } from './frame-tree.ts';
import { frameNamed } from './pose-messages.ts';

export interface FrameOptions {
  /** An Odometry topic, which then wins over tf. */
  odometry?: string;
  worldFrame?: string;
  baseFrame?: string;
  sensorFrame?: string;
}

/** What is known of poses. */
export interface PoseData {
  tree: FrameTree;
  /** Valid poses by topic, at least one for each. */
  odometry: Map<string, StampedTransform[]>;
  /** A time at which the tree has its usual shape. */
  time: number;
}

/** The frames to look up for each cloud. */
export interface Localization {
  world: string;
  /** The world frame nearest to the points' own, which is free of a localizer's jumps. It may be that frame itself. */
  odom: string;
  /** Where the rays begin. */
  sensor: string;
  /** The frame that the points are in. */
  points: string;
  base?: string;
  /** The Odometry topic that was joined to the tree, if any. */
  odometry?: string;
}

/** Joins odometry to the tree if it is asked for or needed. */
export function localize(data: PoseData, cloudFrame: string, options: FrameOptions, warn: Warn): Localization {
  const { tree, odometry, time } = data;
  const [givenWorld, base, givenSensor] = [options.worldFrame, options.baseFrame, options.sensorFrame].map((name) =>
    name === undefined ? undefined : frameNamed(name),
  );
  const odometryFrames = [...odometry.values()].map(([first]) => first.parent);
  const roles = new FrameRoles(tree, time, odometryFrames);
  const isRegistered = roles.isWorldFrame(cloudFrame);
  // Where nothing says how the sensor is mounted, the user can name the frame that it is at.
  const isUnmounted = givenSensor !== undefined && !isRegistered && !roles.areJoined(cloudFrame, givenSensor);
  const points = isUnmounted ? givenSensor : cloudFrame;

  const topic = options.odometry ?? neededOdometry(data, roles, points, givenSensor);
  const drivenRobot = topic === undefined ? undefined : joinOdometry(data, roles, odometry.get(topic)!);
  if (drivenRobot !== undefined && !roles.areJoined(points, drivenRobot))
    throw notJoined(points, odometry.get(topic!)![0].child, isRegistered);

  let sensor = givenSensor ?? points;
  if (isRegistered && givenSensor === undefined) {
    sensor = roles.sensorOn(drivenRobot ?? robotIn(points, roles, base));
    warn(
      `the clouds are already in the world frame ${points}; the sensor is taken to be at ${sensor} (see --sensor-frame)`,
    );
  }

  const lineage = roles.lineage(points);
  const world = givenWorld ?? rootOf(lineage, data);
  for (const frame of [world, sensor, base]) {
    if (frame !== undefined && !roles.areJoined(frame, points))
      throw badFrame(`the frame ${frame} is not joined to the clouds', which is ${lineage.join(' in ')}`);
  }
  if (isUnmounted) checkKnown(points, tree, roles);
  if (givenWorld === undefined) checkMounted(points, roles);
  const odom = lineage.find((frame) => roles.isWorldFrame(frame)) ?? world;
  return { world, odom, sensor, points, base, odometry: topic };
}

function checkKnown(frame: string, tree: FrameTree, roles: FrameRoles): void {
  const known = new Set(tree.children().flatMap((child) => roles.lineage(child)));
  if (!known.has(frame)) throw badFrame(`it has no frame ${frame}; choose from ${[...known].join(', ') || 'none'}`);
}

/** A sensor that is cut off from a moving robot would pile all its frames up in one place. */
function checkMounted(sensor: string, roles: FrameRoles): void {
  const isPlaced = roles.lineage(sensor).some((frame) => roles.isWorldFrame(frame) || roles.travels(frame));
  const [robot] = roles.likeliestOf(roles.robots());
  if (!isPlaced && robot !== undefined) throw notJoined(sensor, robot, false);
}

/** The topic to use where tf does not move the sensor through the world. */
function neededOdometry(data: PoseData, roles: FrameRoles, points: string, sensor?: string): string | undefined {
  const isRegistered = roles.isWorldFrame(points);
  const lineage = roles.lineage(sensor ?? points);
  const carriesSensor = (robot: string) =>
    isRegistered && sensor === undefined ? roles.areJoined(robot, points) : lineage.includes(robot);
  if (roles.robots().some(carriesSensor)) return undefined;

  const all = [...data.odometry.keys()];
  const fitting = all.filter((topic) => {
    const [{ parent, child }] = data.odometry.get(topic)!;
    if (sensor !== undefined) return roles.areJoined(child, sensor);
    return roles.areJoined(child, points) || (isRegistered && roles.areJoined(parent, points));
  });
  // Odometry that does not fit is still chosen for a sensor with no other pose, so that the gap is reported.
  const isPlaced = lineage.some((frame) => roles.isWorldFrame(frame));
  const choices = fitting.length || isPlaced ? fitting : all;
  if (choices.length > 1) throw badFrame(`choose its Odometry topic with --odometry, from ${choices.join(', ')}`);
  return choices[0];
}

/**
 * Makes odometry the link from the world to the robot, in place of any that tf has, and returns the robot's top frame.
 * Odometry may name any frame of the robot, but a frame has only one parent, so each pose is moved to the top one.
 */
function joinOdometry({ tree }: PoseData, roles: FrameRoles, poses: StampedTransform[]): string {
  const [{ parent, child }] = poses;
  if (roles.lineage(parent).includes(child)) tree.detach(parent);
  const worldSide = roles.lineage(parent);
  const lineage = roles.lineage(child);
  const firstInWorld = lineage.findIndex(
    (frame, i) => i > 0 && (worldSide.includes(frame) || roles.isWorldFrame(frame)),
  );
  const top = firstInWorld < 0 ? lineage.at(-1)! : lineage[firstInWorld - 1];

  tree.detach(top);
  for (const pose of poses) {
    try {
      const transform = compose(withUnitQuaternion(pose.transform), tree.lookUp(top, pose.child, pose.time));
      tree.add({ ...pose, child: top, transform });
    } catch (error) {
      // A pose is of no use at a time for which the robot's own joints are not known.
      if (!(error instanceof NavMeshError)) throw error;
    }
  }
  if (!tree.children().includes(top))
    throw badFrame(`tf has no pose of ${child} in ${top} at the times of the odometry; put both on one clock`);
  return top;
}

/** The robot that took clouds which are already in a world frame. */
function robotIn(world: string, roles: FrameRoles, base?: string): string {
  const joined = (frames: string[]) => frames.filter((frame) => roles.areJoined(frame, world));
  const moving = joined(roles.robots());
  const robots = moving.length ? moving : joined(roles.bodies());
  const withBase = robots.filter((robot) => base !== undefined && roles.lineage(base).includes(robot));
  const choices = withBase.length ? withBase : roles.likeliestOf(robots);
  if (choices.length === 1) return choices[0];

  const problem = `the clouds are already in the world frame ${world}`;
  if (choices.length)
    throw badFrame(`${problem}; name the sensor's frame with --sensor-frame, from ${choices.join(', ')}`);
  throw badFrame(
    `${problem}, and nothing says where the sensor was; record /tf or odometry, or give --sensor-frame ${world} if it stood at the origin`,
  );
}

function rootOf(lineage: string[], { tree, time }: PoseData): string {
  const root = lineage.at(-1)!;
  const parent = tree.parentOf(root, time);
  if (parent === undefined) return root;
  const loop = [...lineage, parent].join(' in ');
  throw badFrame(`its frames form a loop, ${loop}; name the one that stands still with --world-frame`);
}

function notJoined(cloudFrame: string, robot: string, isRegistered: boolean): NavMeshError {
  const remedy = isRegistered
    ? `choose odometry that is in ${cloudFrame}`
    : `record /tf_static, or give --sensor-frame ${robot} if the two are the same`;
  return badFrame(`nothing joins the clouds' frame ${cloudFrame} to the robot's, ${robot}; ${remedy}`);
}
