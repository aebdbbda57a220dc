// The robot that a whole Nav2 parameter file describes.
import { degrees } from '../base/angles.ts';
import { NavMeshError } from '../base/errors.ts';
import { WHEELED } from '../robot/limits.ts';
import { ANYMAL } from '../robot/presets.ts';
import type { RobotSpec } from '../robot/spec.ts';

type Parameters = Record<string, unknown>;

/** What Nav2 takes when the file does not say. */
const NAV2_PADDING = 0.01;
const MPPI_TURNING_RADIUS = 0.2;
export const NAV2_ASSUMPTIONS =
  `Nav2's parameters give no height, step or slope, so they default to ${ANYMAL.height} m, ${WHEELED.maxStep} m ` +
  `and ${degrees(WHEELED.maxSlope)}; set yours with --height, --max-step and --max-slope.`;

const MAX_NAMESPACE_DEPTH = 8;

/** Undefined if this is no ROS 2 parameter file. */
export function robotInNav2Params(file: unknown): RobotSpec | undefined {
  const nodes = nodesIn(file, '', MAX_NAMESPACE_DEPTH);
  if (!nodes.length) return undefined;
  // Nav2's robots have wheels, even those that move sideways.
  return { legged: false, ...shapeIn(nodes), ...speedsIn(nodes), minTurningRadius: turningRadiusIn(nodes) };
}

interface Node {
  /** With its namespaces, such as `/robot1/global_costmap/global_costmap`. */
  name: string;
  parameters: Parameters;
}

function nodesIn(value: unknown, name: string, depth: number): Node[] {
  if (typeof value !== 'object' || value === null || !depth) return [];
  const { ros__parameters: parameters } = value as Parameters;
  if (parameters) return [{ name, parameters: parameters as Parameters }];
  return Object.entries(value).flatMap(([key, inner]) =>
    nodesIn(inner, `${name}/${key.replace(/^\//, '')}`, depth - 1),
  );
}

/** The global planner's footprint is that of the global costmap. */
function shapeIn(nodes: Node[]): RobotSpec {
  const shaped = nodes.filter(({ parameters }) => 'footprint' in parameters || 'robot_radius' in parameters);
  const global = shaped.filter(({ name }) => name.endsWith('global_costmap'));
  const candidates = global.length ? global : shaped;
  const shapes = candidates.map(({ parameters: { footprint, robot_radius, footprint_padding = NAV2_PADDING } }) => ({
    footprint,
    robot_radius,
    footprint_padding,
  }));
  if (!shapes.length) {
    throw new NavMeshError('bad-robot', 'no costmap in it has a footprint or a robot_radius; give the file that does');
  }
  if (new Set(shapes.map((shape) => JSON.stringify(shape))).size > 1) {
    const names = candidates.map(({ name }) => name).join(', ');
    throw new NavMeshError('bad-robot', `${names} have different footprints; copy the one that you want to a file`);
  }
  return shapes[0] as RobotSpec;
}

/** The velocity smoother has the last word on speed. Without one, the controller's limits count. */
function speedsIn(nodes: Node[]): RobotSpec {
  const { max_velocity: smoothed } = parametersOf(nodes, 'velocity_smoother');
  const controller = controllerIn(nodes);

  const [x, y, yaw] = Array.isArray(smoothed) ? [smoothed[0], smoothed[1], smoothed.at(-1)] : [];
  const isOmni = /omni/i.test(String(controller.motion_model));
  return {
    forwardSpeed: firstNumber(x, controller.vx_max, controller.max_vel_x, controller.desired_linear_vel),
    sidewaysSpeed: firstNumber(y, isOmni && controller.vy_max, controller.max_vel_y) ?? 0,
    turnRate: firstNumber(yaw, controller.wz_max, controller.max_vel_theta, controller.rotate_to_heading_angular_vel),
  };
}

/** Only an Ackermann model says that the robot cannot turn on the spot: Hybrid-A* is given a radius for other robots too. */
function turningRadiusIn(nodes: Node[]): number | undefined {
  const controller = controllerIn(nodes);
  if (!/ackermann/i.test(String(controller.motion_model))) return undefined;
  return firstNumber((controller.AckermannConstraints as Parameters | undefined)?.min_turning_r, MPPI_TURNING_RADIUS);
}

/** The parameters of the first controller. */
function controllerIn(nodes: Node[]): Parameters {
  const server = parametersOf(nodes, 'controller_server');
  const plugin = Array.isArray(server.controller_plugins) ? server.controller_plugins[0] : 'FollowPath';
  return (server[plugin] ?? {}) as Parameters;
}

function parametersOf(nodes: Node[], node: string): Parameters {
  return nodes.find(({ name }) => name.endsWith(node))?.parameters ?? {};
}

function firstNumber(...values: unknown[]): number | undefined {
  return values.find((value) => typeof value === 'number');
}
