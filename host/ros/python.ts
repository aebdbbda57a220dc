// Finds the Python that belongs to the user's ROS.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { NavMeshError } from '../base/errors.ts';

export type RosVersion = 1 | 2;

export interface RosPython {
  program: string;
  version: RosVersion;
}

const CLIENT_LIBRARIES = { 1: 'rospy', 2: 'rclpy' };
/** A virtual environment on the `PATH` may hide the system's Python, for which ROS is installed. */
const SYSTEM_PYTHON = '/usr/bin/python3';

export async function findPython({ SE2NAV_PYTHON, ROS_VERSION } = process.env): Promise<RosPython> {
  const programs = SE2NAV_PYTHON ? [SE2NAV_PYTHON] : ['python3', SYSTEM_PYTHON];
  const sourced = ([2, 1] as const).filter((version) => ROS_VERSION === `${version}`);
  const versions = sourced.length ? sourced : ([2, 1] as const);
  for (const version of versions) {
    for (const program of programs)
      if (await hasModule(program, CLIENT_LIBRARIES[version])) return { program, version };
  }
  const missing = `${programs[0]} has no ${versions.map((version) => CLIENT_LIBRARIES[version]).join(' or ')}`;
  const remedy = 'run "source /opt/ros/humble/setup.bash", or that of your own ROS, and try again';
  throw new NavMeshError('bad-setting', `no ROS is sourced: ${missing}; ${remedy}`);
}

function hasModule(program: string, module: string): Promise<boolean> {
  const test = `import importlib.util as modules; assert modules.find_spec("${module}")`;
  return promisify(execFile)(program, ['-c', test]).then(
    () => true,
    () => false,
  );
}
