// The node on a mesh that was built before.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { poseStamped, startRobot } from '../../bench/ros/robot.ts';
import { waitFor } from '../../bench/ros/system.ts';
import { resolvePlanOptions } from '../../host/plan/options.ts';
import { Planning } from '../../host/ros/planning.ts';
import { runProgram, scratch, se2nav } from '../helpers/files.js';
import {
  argumentsFor,
  bridgeOf,
  goalTopic,
  hasEnded,
  keepOn,
  now,
  posesOf,
  rosTest,
  watchPlans,
} from '../helpers/live-ros.js';
import { build, near, pose } from '../helpers/mesh.js';
import { box, floor, stairs } from '../helpers/scenes.js';

// A hall with a pillar, and stairs along its north side to a gallery over its east end.
const MESH = await build([
  ...floor([-4, 8], [-3, 3]),
  ...box([-0.5, 0.5], [-1.5, -0.5], [0, 2]),
  ...stairs(12, [1.5, 3]),
  ...floor([3.36, 9.5], [-3, 3], 2.16),
]);
const FILE = scratch('hall.se2nav', MESH.toBytes());
const WEST = pose(-3, -1);
const GET_PLAN = 'nav_msgs/srv/GetPlan';

rosTest('goals find their storey, and a failure gives an empty path and its reason', async (ros) => {
  await ros.startNode(
    FILE,
    ...argumentsFor(ros, { namespace: '/r1', remappings: ['/tf:=/r1/tf', '/tf_static:=/r1/tf_static'] }),
  );
  const peer = ros.startPeer();
  const robot = await startRobot(peer, { namespace: '/r1', baseHeight: 0.55 });
  const sendGoal = await peer.advertise(`/r1/${goalTopic(ros)}`, 'geometry_msgs/msg/PoseStamped');
  const sendPoint = await peer.advertise('/r1/se2nav/goal_point', 'geometry_msgs/msg/PointStamped');
  const plans = await watchPlans(peer, '/r1');
  const endsAt = ({ x, y, z }) =>
    plans.path(
      (poses) => poses.length && Math.hypot(poses.at(-1).x - x, poses.at(-1).y - y, poses.at(-1).z - z) < 0.02,
    );

  await sendGoal(poseStamped(pose(6, 0)));
  await plans.status(/^no-pose: tf has no pose of base_footprint or base_link/);
  let here = WEST;
  let age = 0;
  const stopRobot = keepOn(() => robot.publishPose(here, now() - age));
  const path = await endsAt(pose(6, 0));
  assert.ok(MESH.isPathValid(path));
  near(path[0].z, 0, 0.01);

  await sendGoal(poseStamped(pose(9, 0)));
  await endsAt(pose(9, 0, 2.16));
  await sendPoint({ header: { frame_id: 'map' }, point: { x: 6, y: 0, z: 2.14 } });
  await endsAt(pose(6, 0, 2.16));
  await sendGoal(poseStamped(pose(1, 0), 'base_link'));
  await endsAt(pose(-2, -1));

  await sendGoal(poseStamped(pose(0, -1)));
  await plans.status(/^goal-off-mesh: the goal is /);
  await plans.path((poses) => !poses.length);
  await sendGoal(poseStamped(pose(1, 1), 'elsewhere'));
  await plans.status(/^no-pose: tf does not join the frame elsewhere to map/);

  here = pose(5, -2, 2.16);
  const isUpstairs = () =>
    waitFor('the robot to be upstairs', async () => {
      const { plan } = await peer.call('/r1/se2nav/make_plan', GET_PLAN, { goal: poseStamped(pose(6, 0)) });
      return plan.poses.at(-1)?.pose.position.z > 2;
    });
  await isUpstairs();
  await sendGoal(poseStamped(pose(7, 1)));
  await endsAt(pose(7, 1, 2.16));

  // As after a ride in a lift, the robot is right under the goal.
  here = pose(7, 1);
  await plans.path((poses) => poses.length && poses[0].z < 0.1 && poses.at(-1).z > 2);
  // Then it is at the goal, and faces another way.
  here = pose(7, 1, 2.16, 2);
  await isUpstairs();

  // The stamps jump back, and from then on are too old.
  age = 5;
  await plans.status(/^no-pose: the pose of base_link in map is \d+\.\d s old/);
  await plans.path((poses) => !poses.length);
  age = 0;
  await endsAt(pose(7, 1, 2.16));
  assert.not(plans.statuses.some((status) => status.startsWith('arrived')));
  assert.ok((await peer.call('/r1/se2nav/cancel', 'std_srvs/srv/Trigger')).success);
  await plans.path((poses) => !poses.length);
  await stopRobot();
});

rosTest(
  'a late subscriber gets the whole mesh, and the grid is that of the storey that the robot is on',
  async (ros) => {
    await ros.startNode(FILE);
    const triangles = 2 * MESH.summary.polygons;
    let peer;
    for (let round = 0; round < 2; round++) {
      peer = ros.startPeer();
      const shown = new Map();
      await peer.subscribe('/se2nav/mesh', 'visualization_msgs/msg/MarkerArray', 'reliable', ({ markers }) => {
        for (const { ns, id, points, header } of markers) shown.set(`${header.frame_id} ${ns} ${id}`, points.count / 3);
      });
      await waitFor('every triangle', () => [...shown.values()].reduce((sum, count) => sum + count, 0) === triangles);
      assert.ok([...shown.keys()].every((key) => key.startsWith('map ')));
    }

    let grid;
    await peer.subscribe('/se2nav/grid', 'nav_msgs/msg/OccupancyGrid', 'latched', (message) => (grid = message));
    const valueAt = (x, y) => {
      const { origin, resolution, width } = grid.info;
      return grid.data[
        Math.floor((y - origin.position.y) / resolution) * width + Math.floor((x - origin.position.x) / resolution)
      ];
    };
    await waitFor('the grid', () => grid);
    assert.equal([valueAt(-2, -1), valueAt(0, -0.55)], [0, 100]);
    const robot = await startRobot(peer);
    const stopRobot = keepOn(() => robot.publishPose(pose(5, 0, 2.16), now()));
    await waitFor("the gallery's grid", () => grid.info.origin.position.z > 2);
    assert.is(valueAt(9, 0), 0);
    await stopRobot();
  },
);

rosTest('the node outlives its bridge and its master, and leaves no process behind', async (ros) => {
  const node = await ros.startNode(FILE);
  const plansAgain = async () => {
    const peer = ros.startPeer();
    const request = { start: poseStamped(WEST), goal: poseStamped(pose(3, -1)) };
    const { plan } = await waitFor('a plan', () => peer.call('/se2nav/make_plan', GET_PLAN, request).catch(() => {}));
    assert.ok(MESH.isPathValid(posesOf(plan)));
    await peer.close();
  };
  process.kill(bridgeOf(node), 'SIGKILL');
  await node.says(/The bridge to ROS ended \(killed by SIGKILL\); connecting again/);
  await plansAgain();
  if (ros.version === 1) {
    await ros.stopMaster();
    await node.says(/The ROS master does not answer/);
    ros.startMaster();
    await node.says(/The ROS master is new/);
    await plansAgain();
  }
  const bridge = bridgeOf(node);
  node.child.kill('SIGKILL');
  await waitFor('the bridge to end', () => hasEnded(bridge));
});

rosTest(
  'a node that is stopped or killed leaves the graph, without waiting for its DDS lease to run out',
  async (ros) => {
    const peer = ros.startPeer();
    for (const signal of ['SIGINT', 'SIGKILL']) {
      const node = await ros.startNode(FILE);
      await peer.advertise('/goal_pose', 'geometry_msgs/msg/PoseStamped');
      const bridge = bridgeOf(node);
      node.child.kill(signal);
      await waitFor('the bridge to end', () => hasEnded(bridge));
      // Once the peer has discovered a newcomer, it has also heard of whoever left before.
      await ros.startPeer().subscribe(`/after_${signal}`, 'std_msgs/msg/Bool', 'reliable', () => {});
      await peer.advertise(`/after_${signal}`, 'std_msgs/msg/Bool');
      assert.is(await peer.subscribers('/goal_pose'), 0, signal);
    }
  },
  [2],
);

rosTest(
  'a second node of the same name ends the first in one line, and Nav2 is refused',
  async (ros) => {
    const first = await ros.startNode(FILE);
    await ros.startNode(FILE);
    assert.is(await first.ended, 1);
    assert.match(first.output, /\nerror: ROS shut \/se2nav down, as it does when another node takes its name\n$/);
    await (await ros.startNode(FILE, '--nav2')).says(/^error: Nav2 needs ROS 2/);
  },
  [1],
);

rosTest(
  "the node answers Nav2's lifecycle manager and behaviour trees",
  async (ros) => {
    await ros.startNode(FILE, '--nav2');
    const peer = ros.startPeer();
    const robot = await startRobot(peer);
    const stopRobot = keepOn(() => robot.publishPose(WEST, now()));
    const beats = [];
    await peer.subscribe('/bond', 'bond/msg/Status', 'reliable', (status) => beats.push(status));
    const change = async (id) =>
      (await peer.call('/planner_server/change_state', 'lifecycle_msgs/srv/ChangeState', { transition: { id } }))
        .success;
    const state = async () =>
      (await peer.call('/planner_server/get_state', 'lifecycle_msgs/srv/GetState')).current_state.label;
    const toPose = (goal, more) =>
      peer.call('/compute_path_to_pose', 'nav2_msgs/action/ComputePathToPose', {
        goal: poseStamped(goal),
        planner_id: 'GridBased',
        ...more,
      });
    const [SUCCEEDED, ABORTED] = [4, 6];

    assert.is((await toPose(pose(3, -1))).status, ABORTED);
    assert.equal(
      [await change(3), await change(1), await state(), await change(3), await state()],
      [false, true, 'inactive', true, 'active'],
    );
    await waitFor('heartbeats', () => beats.length > 5);
    assert.ok(beats.every(({ id, instance_id, active }) => id === 'planner_server' && instance_id && active));

    const { status, path } = await toPose(pose(3, -1));
    assert.equal([status, path.header.frame_id, MESH.isPathValid(posesOf(path))], [SUCCEEDED, 'map', true]);
    near(
      (await toPose(pose(3, -1), { use_start: true, start: poseStamped(pose(6, 1)) })).path.poses[0].pose.position.x,
      6,
      1e-6,
    );
    assert.is((await toPose(pose(0, -1))).status, ABORTED);
    assert.is((await toPose(pose(3, -1), { planner_id: 'Other' })).status, ABORTED);

    const goals = [pose(-2, 2), pose(3, -2)].map((goal) => poseStamped(goal));
    const through = posesOf(
      (await peer.call('/compute_path_through_poses', 'nav2_msgs/action/ComputePathThroughPoses', { goals })).path,
    );
    assert.ok(MESH.isPathValid(through) && through.some(({ x, y }) => Math.hypot(x + 2, y - 2) < 1e-6));

    const check = (poses) =>
      peer.call('/is_path_valid', 'nav2_msgs/srv/IsPathValid', {
        path: { header: { frame_id: 'map' }, poses: poses.map((each) => poseStamped(each)) },
      });
    assert.equal(await check(through), { is_valid: true, invalid_pose_indices: [] });
    assert.equal(await check([-3, -2, 0].map((x) => pose(x, -1))), { is_valid: false, invalid_pose_indices: [2] });
    await peer.call('/global_costmap/clear_entirely_global_costmap', 'nav2_msgs/srv/ClearEntireCostmap');

    assert.ok(await change(4));
    await waitFor('the bond to be broken', () => !beats.at(-1).active);
    await stopRobot();
  },
  [2],
);

test('asked anew for a goal, as Nav2 asks each second, the node keeps to its side of the pillar', () => {
  let robot;
  const localizer = { robot: () => robot, lookUp: () => ({ position: [0, 0, 0], orientation: [0, 0, 0, 1] }) };
  const planning = new Planning({ mesh: () => MESH, staleness() {} }, localizer, resolvePlanOptions({}));
  const sideFrom = (y, changes) => {
    robot = pose(-3, y);
    const { poses } = planning.planBetween(undefined, [poseStamped(pose(3, -1))], changes);
    return Math.sign(poses.find(({ x }) => x > 0).y + 1);
  };
  assert.equal([sideFrom(-0.7), sideFrom(-1.2), sideFrom(-1.2, { previous: [] })], [1, 1, -1]);
});

test('without ROS, the message says what to source', () => {
  const { status, stderr } = runProgram(['host/cli.ts', 'ros', FILE], {
    SE2NAV_PYTHON: 'false',
    ROS_VERSION: undefined,
  });
  assert.is(status, 1);
  assert.match(
    stderr,
    /^error: no ROS is sourced: false has no rclpy or rospy; run "source \/opt\/ros\/humble\/setup.bash".*\n$/,
  );
});

test('flags that do not suit a saved file, or would replace it, are refused', () => {
  assert.match(se2nav('ros', FILE, '--robot', 'spot').stderr, /hall\.se2nav: --robot cannot be used with this file/);
  assert.match(se2nav('ros', '--save-map', FILE).stderr, /hall\.se2nav: a new map would replace it/);
  assert.match(se2nav('ros', FILE, '--topic', '/points').stderr, /--topic cannot be used/);
});

test.run();
