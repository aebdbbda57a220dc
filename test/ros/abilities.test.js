// The node on meshes with a low passage, a lift and assumed ground, with a robot that the test moves along the published paths.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { poseStamped, startRobot } from '../../bench/ros/robot.ts';
import { waitFor } from '../../bench/ros/system.ts';
import { scratch } from '../helpers/files.js';
import { goalTopic, keepOn, now, PATIENT, rosTest, watchPlans } from '../helpers/live-ros.js';
import { build, pose } from '../helpers/mesh.js';
import { halfSeenHall } from '../helpers/prisms.js';
import { box, floor } from '../helpers/scenes.js';

// A corridor with a duct across it from x = 0 to 1, and a lift at its east end to the storey above.
const MESH = await build(
  [...floor([-4, 6], [-1, 1]), ...box([0, 1], [-1, 1], [0.65, 1]), ...floor([0, 6], [-1, 1], 3)],
  {
    robot: { length: 0.8, width: 0.4, height: 0.9, crouch: { height: 0.55, speed: 0.5 } },
    links: [{ id: 'lift', from: pose(5, 0), to: pose(5, 0, 3), time: 20 }],
  },
);

rosTest('the robot is told when to crouch and to take a lift, and makes a tour', async (ros) => {
  await ros.startNode(
    scratch('abilities.se2nav', MESH.toBytes()),
    '--stop-time',
    '0.3',
    '--skip-after',
    '0.5',
    ...PATIENT,
  );
  const peer = ros.startPeer();
  const robot = await startRobot(peer, { baseHeight: 0.4 });
  const sendGoal = await peer.advertise(`/${goalTopic(ros)}`, 'geometry_msgs/msg/PoseStamped');
  const sendTour = await peer.advertise('/se2nav/tour', 'geometry_msgs/msg/PoseArray');
  const close = await peer.advertise('/se2nav/closed_links', 'std_msgs/msg/String');
  const plans = await watchPlans(peer);
  const cues = {};
  await peer.subscribe('/se2nav/crouch', 'std_msgs/msg/Bool', 'latched', ({ data }) => (cues.crouch = data));
  await peer.subscribe('/se2nav/link', 'std_msgs/msg/String', 'latched', ({ data }) => (cues.link = data));
  let here = pose(-3, 0);
  const stopRobot = keepOn(() => robot.publishPose(here, now()));
  const isTold = (place, crouch, link = '') => {
    here = place;
    return waitFor(`the cues at ${place.x}`, () => cues.crouch === crouch && cues.link === link);
  };

  await isTold(pose(0.5, 0), true);
  await isTold(pose(-3, 0), false);
  await sendGoal(poseStamped(pose(1, 0, 3, Math.PI)));
  await plans.path((poses) => poses.at(-1)?.z > 2.9);
  // The nose is 0.3 m short of the duct.
  await isTold(pose(-0.7, 0), true);
  await isTold(pose(3, 0), false);
  await isTold(pose(5, 0), false, 'lift');
  const published = plans.paths.length;
  await isTold(pose(5, 0, 1.5), false, 'lift');
  await isTold(pose(5, 0, 3), false);
  assert.is(plans.paths.length, published, 'a ride in the lift is no straying from the path');

  await sendGoal(poseStamped(pose(3, 0, 0.01)));
  await plans.path((poses) => poses.at(-1)?.z < 0.1);
  await close({ data: 'lift' });
  await plans.status(/^unreachable: every way to the goal takes a link that is closed/);
  await close({ data: '' });
  await plans.status(/^ok/);

  here = pose(2.2, 0);
  await plans.path((poses) => poses.length && poses[0].z < 0.1);
  const stops = [pose(2, 0, 3), pose(4, 0), pose(40, 0), pose(3, 0)];
  await sendTour({ header: { frame_id: 'map' }, poses: stops.map((stop) => poseStamped(stop).pose) });
  for (const stop of [3, 1]) {
    await plans.status(new RegExp(`^ok: to stop ${stop}, `));
    await plans.path((poses) => Math.abs(poses.at(-1)?.x - stops[stop].x) < 0.01);
    here = stops[stop];
  }
  await plans.status(/^ok: to stop 0, /);
  await close({ data: 'lift' });
  await plans.status(/^done: visited 2 of 4 stops; skipped 0, 2$/);
  assert.ok(plans.statuses.includes('arrived: the robot is at stop 1'));
  await stopRobot();
});

rosTest('only the confirmed beginning of a way is published, and make_plan gives none of it', async (ros) => {
  const hall = await halfSeenHall();
  await ros.startNode(scratch('hall.se2nav', hall.toBytes()), '--skip-after', '0.3', ...PATIENT);
  const peer = ros.startPeer();
  const robot = await startRobot(peer);
  const sendTour = await peer.advertise('/se2nav/tour', 'geometry_msgs/msg/PoseArray');
  const plans = await watchPlans(peer);
  const drawn = {};
  const draw = ({ markers }) => markers.forEach(({ ns, points }) => (drawn[ns] = points.count));
  await peer.subscribe('/se2nav/ahead', 'visualization_msgs/msg/MarkerArray', 'latched', draw);
  await peer.subscribe('/se2nav/mesh', 'visualization_msgs/msg/MarkerArray', 'reliable', draw);
  let here = pose(-3, 0);
  const stopRobot = keepOn(() => robot.publishPose(here, now()));
  const served = async (goal) =>
    (await peer.call('/se2nav/make_plan', 'nav_msgs/srv/GetPlan', { goal: poseStamped(goal) })).plan.poses.length;
  await waitFor('a confirmed way', () => served(pose(0, 0)));
  assert.is(await served(pose(3, 0)), 0);

  await sendTour({ header: { frame_id: 'map' }, poses: [poseStamped(pose(3, 0)).pose] });
  await plans.status(/^unconfirmed: to stop 0, /);
  await waitFor('the markers', () => drawn.ahead > 20 && drawn.assumed);
  // The stop is kept while there is path left, and the path's end is no arrival.
  await waitFor('another plan', () => plans.paths.filter((poses) => poses.length).length > 1);
  here = plans.paths.at(-1).at(-1);
  await plans.status(/^done: visited 0 of 1 stops/);
  await waitFor('the line to go', () => !drawn.ahead);
  assert.ok(here.x > 0 && plans.paths.every((poses) => !poses.length || hall.isPathValid(poses)));
  await stopRobot();
});

test.run();
