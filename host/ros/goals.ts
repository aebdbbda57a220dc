// What the robot can be asked to do: go to a goal, make a tour, or explore. The latest request wins.
import type { LiveMap } from '../api/live-map.ts';
import type { NavMesh } from '../api/mesh.ts';
import type { PathPose } from '../base/pose.ts';
import { decode } from '../io/recordings/ros/decoder.ts';
import { Exploring, type ExploringNode, type ExploringOptions } from './exploring.ts';
import type { PoseArray, PoseStamped, RosPose } from './messages.ts';
import { Navigator } from './navigator.ts';
import { Touring, type TouringOptions } from './touring.ts';

export type GoalOptions = ExploringOptions & TouringOptions;

export interface GoalNode extends ExploringNode {
  mesh(): NavMesh;
  /** Offers a `Trigger` service, whose message is what `act` resolves to. */
  offerTrigger(name: string, act: () => Promise<string>): Promise<void>;
}

/** In milliseconds. */
const CHECK_PERIOD = 100;
const LATEST = { depth: 1 };

/** Only a node with a `map` can explore. */
export async function serveGoals(node: GoalNode, map: LiveMap | undefined, options: GoalOptions): Promise<Navigator> {
  const { connection, planning, report } = node;
  const tourTopic = await connection.advertise('se2nav/tour_plan', 'nav_msgs/msg/Path', { ...LATEST, isLatched: true });
  const show = (poses: PathPose[]) => tourTopic.publish(planning.pathMessage(poses));
  const navigator = new Navigator(planning, node.localizer, node.mesh, report);
  const touring = new Touring({ planning, navigator, report, show }, options);
  const exploring = map && new Exploring(map, node, options);
  await exploring?.begin();
  node.every(CHECK_PERIOD, () => navigator.check());
  node.every(CHECK_PERIOD, () => touring.check());

  const stopAll = () => {
    exploring?.stop();
    touring.stop();
    navigator.drop();
  };
  const setGoal = (goal: PoseStamped) => {
    stopAll();
    navigator.setGoal(goal);
  };
  const goalTopic = connection.info.version === 2 ? 'goal_pose' : 'move_base_simple/goal';
  await connection.subscribe(goalTopic, 'geometry_msgs/msg/PoseStamped', LATEST, (message) =>
    setGoal(decode(message, 'PoseStamped', (goal: PoseStamped) => goal)),
  );
  await connection.subscribe('se2nav/goal_point', 'geometry_msgs/msg/PointStamped', LATEST, (message) =>
    setGoal(decode(message, 'PointStamped', withoutHeading)),
  );
  for (const topic of ['tour', 'waypoints']) {
    await connection.subscribe(`se2nav/${topic}`, 'geometry_msgs/msg/PoseArray', LATEST, (message) => {
      const stops = decode(message, 'PoseArray', (poses: PoseArray) => poses);
      stopAll();
      touring.start(stops, topic === 'waypoints');
    });
  }
  await node.offerTrigger('se2nav/cancel', async () => {
    stopAll();
    navigator.cancel();
    return 'There is no goal now.';
  });
  if (exploring) {
    await node.offerTrigger('se2nav/explore', async () => {
      stopAll();
      navigator.cancel();
      exploring.start();
      return 'Exploring. A goal or se2nav/cancel stops it.';
    });
  }
  return navigator;
}

function withoutHeading({ header, point }: Pick<PoseStamped, 'header'> & { point: RosPose['position'] }): PoseStamped {
  return { header, pose: { position: point, orientation: { x: 0, y: 0, z: 0, w: 0 } } };
}
