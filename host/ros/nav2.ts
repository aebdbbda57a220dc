// The actions and services of Nav2's planner_server, as its default behaviour trees call them.
import { unlessRefused } from '../base/errors.ts';
import { metresBetween, type PathPose } from '../base/pose.ts';
import type { Answer } from './bridge.ts';
import type { Connection } from './connection.ts';
import { serveLifecycle } from './lifecycle.ts';
import type { Localizer } from './localizer.ts';
import { encoderOf, type PoseStamped, timeOf } from './messages.ts';
import type { Failure, Planning } from './planning.ts';
import type { Report } from './reporter.ts';

interface ComputePath {
  start: PoseStamped;
  use_start: boolean;
  planner_id: string;
}

export interface Nav2Parts {
  planning: Planning;
  localizer: Localizer;
  report: Report;
  /** Runs a task at most once in `period` milliseconds, for as long as the node runs. */
  every(period: number, task: () => unknown): void;
  /** Brings the mesh wholly up to date. */
  flush(): Promise<unknown>;
}

/** In milliseconds. */
const CHECK_PERIOD = 100;
/** The empty id asks for the only planner that there is. */
const PLANNER_IDS = ['', 'GridBased'];
/** Each action's codes count from its own first one. Humble's results have no code. */
const FIRST_CODES = { toPose: 200, throughPoses: 300 };
const CODES: Record<Failure | 'invalid-planner' | 'no-goals', number> = {
  unknown: 0,
  'no-scan': 0,
  'invalid-planner': 1,
  'no-pose': 2,
  'start-outside': 3,
  'goal-outside': 4,
  'start-blocked': 5,
  'goal-blocked': 6,
  timeout: 7,
  'no-path': 8,
  'no-goals': 9,
};

export async function serveNav2(
  connection: Connection,
  { planning, localizer, report, every, flush }: Nav2Parts,
): Promise<void> {
  const encodePath = encoderOf('nav_msgs/msg/Path', 2);
  let isActive = () => false;
  let wasSilent = true;
  every(CHECK_PERIOD, () => {
    const { silence } = planning;
    if (silence && !wasSilent) report(silence.summary, []);
    wasSilent = Boolean(silence);
  });

  const computePath = (request: ComputePath, goals: PoseStamped[], firstCode: number): Answer => {
    const abort = (failure: keyof typeof CODES, summary: string) => {
      report(summary, []);
      return { isAborted: true, fields: { error_code: firstCode + CODES[failure], error_msg: summary } };
    };
    if (!isActive()) return abort('unknown', 'inactive: the lifecycle manager has not activated the planner');
    if (!PLANNER_IDS.includes(request.planner_id))
      return abort('invalid-planner', `bad-query: there is no planner ${request.planner_id}; ask for GridBased`);
    if (!goals.length) return abort('no-goals', 'bad-query: there are no poses to go through');

    const began = performance.now();
    const start = request.use_start ? request.start : undefined;
    const { poses, summary, failure } = planning.silence ?? planning.planBetween(start, goals);
    if (failure) return abort(failure, summary);
    report(summary, poses);
    const fields = { path: null, planning_time: timeOf((performance.now() - began) / 1000) };
    return { fields, payload: encodePath(planning.pathMessage(poses)) };
  };

  await connection.serve(
    'compute_path_to_pose',
    'nav2_msgs/action/ComputePathToPose',
    (request: ComputePath & { goal: PoseStamped }) => computePath(request, [request.goal], FIRST_CODES.toPose),
  );
  await connection.serve(
    'compute_path_through_poses',
    'nav2_msgs/action/ComputePathThroughPoses',
    (request: ComputePath & { goals: PoseStamped[] }) => computePath(request, request.goals, FIRST_CODES.throughPoses),
  );
  await connection.serve(
    'is_path_valid',
    'nav2_msgs/srv/IsPathValid',
    ({ path }: { path: PoseStamped & { poses: PoseStamped[] } }) => {
      // The message has no postures. `se2nav/crouch` lowers the robot wherever the mesh needs that.
      const poseOf = ({ pose }: PoseStamped): PathPose => {
        const { x, y, z, yaw = 0 } = planning.targetOf({ header: path.header, pose });
        return { x, y, z, yaw, crouch: true };
      };
      const poses = unlessRefused(() => path.poses.map(poseOf)) ?? [];
      const robot = unlessRefused(() => localizer.robot());
      // As in Nav2, the test begins at the pose that is nearest to the robot, however far that is.
      const distances = poses.map((pose) => (robot ? metresBetween(pose, robot) : 0));
      const nearest = distances.reduce((best, metres, i) => (metres < distances[best] ? i : best), 0);
      const invalid = planning.invalidAmong(poses, nearest);
      const isValid = poses.length > 0 && !invalid.length && !planning.silence;
      return { fields: { is_valid: isValid, invalid_pose_indices: invalid } };
    },
  );
  // A recovery must not erase the map, which is the only one that there is.
  await connection.serve(
    'global_costmap/clear_entirely_global_costmap',
    'nav2_msgs/srv/ClearEntireCostmap',
    async () => {
      await flush();
      return { fields: {} };
    },
  );
  // The lifecycle manager goes on as soon as these answer, so they come last.
  isActive = await serveLifecycle(connection);
}
