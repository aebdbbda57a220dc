import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startRobot } from '../../bench/ros/robot.ts';
import { waitFor } from '../../bench/ros/system.ts';
import { lidarIn, room } from '../helpers/exploring.js';
import { keepOn, now, PATIENT_MAPPING, rosTest, watchPlans } from '../helpers/live-ros.js';
import { pose } from '../helpers/mesh.js';

rosTest('the node explores within its bounds until it is done, and can be stopped and started', async (ros) => {
  const peer = ros.startPeer();
  const bounds = ['--explore-bounds', '-1,-2,-1,4,2,1'];
  const node = await ros.startNode(
    '--explore',
    ...bounds,
    '--clear-start',
    '0.8',
    '--base-height',
    '0',
    '--topic',
    'points',
    ...PATIENT_MAPPING,
  );
  const robot = await startRobot(peer, { cloudDelivery: 'reliable' });
  const plans = await watchPlans(peer);
  let frontiers = 0;
  await peer.subscribe('/se2nav/frontiers', 'visualization_msgs/msg/MarkerArray', 'reliable', ({ markers }) => {
    frontiers = markers[0].points.count;
  });
  const trigger = async (name) => assert.ok((await peer.call(`/se2nav/${name}`, 'std_srvs/srv/Trigger')).success);

  const sweep = lidarIn(room([-1.5, 30], [-1, 1]));
  let here = pose(0, 0);
  let isFollowing = false;
  const stopRobot = keepOn(async () => {
    if (isFollowing) here = plans.paths.at(-1).at(-1) ?? here;
    const time = now();
    await robot.publishPose(here, time);
    await robot.publishCloud(sweep(here).points, time);
  });
  // Where the first viewpoint is depends on how many scans the map has used by then.
  await plans.path((poses) => poses.length > 1);
  await trigger('cancel');
  await plans.status(/^cancelled/);
  await plans.path((poses) => !poses.length);

  await trigger('explore');
  isFollowing = true;
  await plans.status(/^done:/);
  await plans.path((poses) => !poses.length);
  assert.ok(here.x > 1 && plans.paths.flat().every(({ x }) => x <= 4));
  await waitFor('the frontier beyond the bounds', () => frontiers > 0);
  await stopRobot();
  assert.equal(node.output.match(/\(node:\d+\).*/g), null, 'Node itself has nothing to warn of');
});

test.run();
