import type { NavMesh } from '../api/mesh.ts';
import { resolveSettings, type Settings } from '../navmesh/settings.ts';
import { adjustRobot } from '../robot/adjust.ts';
import type { Robot } from '../robot/robot.ts';
import { resolveRobot } from '../robot/spec.ts';
import type { BuildRequest } from './requests.ts';

/** The robot and settings that a request asks for. What it leaves out is as in `base`, or else the default. */
export function optionsFrom(request: BuildRequest, base?: NavMesh): Settings & { robot: Robot } {
  const robot = base && !request.robot ? base.robot : resolveRobot(request.robot);
  return { robot: adjustRobot(robot, request), ...resolveSettings({ ...base?.settings, ...request }) };
}
