// The tests of the ROS node, which are the same for both versions but for how ROS is asked for things.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import { RosSystem, waitFor } from '../../bench/ros/system.ts';
import { findPython } from '../../host/ros/python.ts';
import { pose } from './mesh.js';

export const now = () => Date.now() / 1000;

/** Flags for a test that is not about the node's time limits, which a busy machine may overrun. */
export const PATIENT = ['--time-limit', '60000', '--pose-timeout', '60'];
export const PATIENT_MAPPING = [...PATIENT, '--sensor-timeout', '60'];

/** ROS 1 may not be missing in CI. ROS 2 is tested wherever it is sourced. */
async function isThere(version) {
  if (version === 2 && process.env.ROS_VERSION !== '2') return false;
  const env = version === 1 && process.env.ROS_VERSION === '2' ? { SE2NAV_PYTHON: '/usr/bin/python3' } : process.env;
  const isFound = await findPython({ ...env, ROS_VERSION: `${version}` }).then(Boolean, () => false);
  if (!isFound && (version === 2 || process.env.SE2NAV_REQUIRE_ROS)) throw new Error(`ROS ${version} does not work`);
  return isFound;
}

const VERSIONS = [];
for (const version of [1, 2]) {
  if (await isThere(version)) VERSIONS.push(version);
  else console.log(`Skipping the tests with ROS ${version}, which is not ${version === 1 ? 'installed' : 'sourced'}.`);
}

/** A test for each version of ROS that is there, with a system of its own. */
export function rosTest(name, body, versions = [1, 2]) {
  for (const version of VERSIONS.filter((each) => versions.includes(each))) {
    test(`ROS ${version}: ${name}`, async () => {
      const ros = await RosSystem.start(version);
      await body(ros).finally(() => ros.close());
    });
  }
}

export function goalTopic({ version }) {
  return version === 2 ? 'goal_pose' : 'move_base_simple/goal';
}

export function argumentsFor({ version }, { namespace, remappings = [], isSimulated }) {
  const names = [...(namespace ? [`__ns:=${namespace}`] : []), ...remappings];
  if (version === 1) return names;
  return ['--ros-args', ...names.flatMap((name) => ['-r', name]), ...(isSimulated ? ['-p', 'use_sim_time:=true'] : [])];
}

export function posesOf(path) {
  return path.poses.map(({ pose: { position, orientation } }) =>
    pose(position.x, position.y, position.z, 2 * Math.atan2(orientation.z, orientation.w)),
  );
}

/** What a node publishes about its goal, as lists that grow, and a way to wait for the next status that matches. */
export async function watchPlans(peer, namespace = '') {
  const heard = { paths: [], statuses: [] };
  await peer.subscribe(`${namespace}/se2nav/plan`, 'nav_msgs/msg/Path', 'latched', (path) =>
    heard.paths.push(posesOf(path)),
  );
  await peer.subscribe(`${namespace}/se2nav/status`, 'std_msgs/msg/String', 'latched', ({ data }) =>
    heard.statuses.push(data),
  );
  heard.status = (pattern) =>
    waitFor(`${pattern}`, () => pattern.test(heard.statuses.at(-1))).catch((error) => {
      throw new Error(`${error.message}, after: ${heard.statuses.join('\n')}`);
    });
  heard.path = (isWanted) =>
    waitFor('a path', () => heard.paths.length && isWanted(heard.paths.at(-1)) && heard.paths.at(-1));
  return heard;
}

/** The last diagnostics of a node's mapping: its `message`, and its figures by their names. */
export async function watchMapping(peer) {
  const health = {};
  await peer.subscribe('/diagnostics', 'diagnostic_msgs/msg/DiagnosticArray', 'reliable', ({ status }) => {
    health.message = status.at(-1).message;
    for (const { key, value } of status.at(-1).values) health[key] = Number(value);
  });
  return health;
}

/** Calls a function 20 times a second, as a localizer publishes, until the returned one is called. */
export function keepOn(publish) {
  let isOn = true;
  const running = (async () => {
    for (; isOn; await sleep(50, undefined, { ref: false })) await publish();
  })();
  return () => ((isOn = false), running);
}

/** The Python process that a node has started. */
export function bridgeOf({ child: { pid } }) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
  return Number(children.find((child) => readFileSync(`/proc/${child}/cmdline`, 'utf8').includes('bridge.py')));
}

export function hasEnded(pid) {
  try {
    return /^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return true;
  }
}
