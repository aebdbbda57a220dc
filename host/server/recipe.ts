import type { NavMesh } from '../mesh.ts';
import { adjustRobot } from '../robot/adjust.ts';
import { resolveRobot, type Robot } from '../robot/robot.ts';
import { resolveSettings, type Settings } from '../settings.ts';
import type { Recipe } from './schemas.ts';

/** The robot and settings that a request asks for. What it leaves out is as in `base`, or else the default. */
export function optionsFrom(request: Recipe, base?: NavMesh): Settings & { robot: Robot } {
  const robot = base && !request.robot ? base.robot : resolveRobot(request.robot);
  return { robot: adjustRobot(robot, request), ...resolveSettings({ ...base?.settings, ...request }) };
}
