import type { BuildOptions } from '../api/engine.ts';
import type { NavMesh } from '../api/mesh.ts';
import { checkLinks } from '../navmesh/links.ts';
import { resolveSettings, type Settings } from '../navmesh/settings.ts';
import { checkZones } from '../navmesh/zones.ts';
import { crouchFromText, terrainFromText } from '../robot/ability-text.ts';
import { adjustRobot, unnamedRobot } from '../robot/adjust.ts';
import { PARTS } from '../robot/parts.ts';
import type { Robot } from '../robot/robot.ts';
import { resolveRobot } from '../robot/spec.ts';
import type { RebuildRequest } from './requests.ts';

type Options = Settings & { robot: Robot } & Pick<BuildOptions, 'zones' | 'links'>;

/** What a request asks to have built. What it leaves out is as in `base`, or else the default. */
export function optionsFrom({ parts, crouch, terrain, ...request }: RebuildRequest, base?: NavMesh): Options {
  const changes = {
    ...request,
    parts: typeof parts === 'string' ? PARTS.parts.fromText(parts) : parts,
    crouch: typeof crouch === 'string' ? crouchFromText(crouch) : (crouch ?? undefined),
    terrain: typeof terrain === 'string' ? terrainFromText(terrain) : terrain,
  };
  const robot = request.robot ? resolveRobot(request.robot) : unnamedRobot(changes, base?.robot);
  return {
    robot: adjustRobot(crouch === null ? { ...robot, crouch: undefined } : robot, changes),
    ...resolveSettings({ ...base?.settings, ...request }),
    ...(base && { zones: checkZones(request.zones ?? base.zones), links: checkLinks(request.links ?? base.links) }),
  };
}
