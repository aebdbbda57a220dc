import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { LiveFrames } from '../../host/ros/live-frames.ts';
import { Log } from '../../host/ros/log.ts';

const at = (parent, child, time, x) => ({
  parent,
  child,
  time,
  transform: { position: [x, 0, 0], orientation: [0, 0, 0, 1] },
});

function framesAndLog() {
  const lines = [];
  return { frames: new LiveFrames(new Log((line) => lines.push(line))), lines };
}

test('old poses and silent frames are forgotten, so that memory stays flat', () => {
  const { frames } = framesAndLog();
  for (let time = 0; time <= 100; time++) {
    frames.addTransform(at('map', 'base_link', time, time));
    frames.addTransform(at('map', `object_${time}`, time, 0));
  }
  assert.is(frames.lookUp('base_link', 'map', 95.5).position[0], 95.5);
  assert.throws(() => frames.lookUp('base_link', 'map', 80), /no pose of base_link/);
  assert.equal([frames.latest('object_10', 'map'), frames.latest('object_90', 'map')], [undefined, 90]);
});

test('after the clock jumps back, the latest pose is the new one, and that is said once', () => {
  const { frames, lines } = framesAndLog();
  for (const [time, x] of [
    [50, 1],
    [51, 2],
    [47, 3],
    [47.1, 4],
    [47.05, 5],
  ])
    frames.addTransform(at('map', 'base_link', time, x));
  assert.is(frames.lookUp('base_link', 'map').position[0], 4);
  assert.equal(lines, ['Time has jumped back by 4.0 s; the poses from before are forgotten.']);
});

test('odometry wins over tf between the robot and the world, and tf gives the rest', () => {
  const { frames } = framesAndLog();
  for (const link of [at('map', 'odom', 1, 100), at('odom', 'base_link', 1, 7), at('base_link', 'lidar', 1, 1)])
    frames.addTransform(link);
  frames.addOdometry(at('odom', 'base_link', 1, 20));
  assert.equal([frames.lookUp('lidar', 'map').position[0], frames.lookUp('map', 'lidar').position[0]], [121, -121]);
});

test.run();
