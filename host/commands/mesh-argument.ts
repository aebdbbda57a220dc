// The argument of a command that asks a mesh something. A saved map may stand for one, for any robot.
import type { Command } from 'commander';
import { loadMesh } from '../api/mesh-file.ts';
import type { NavMesh } from '../api/mesh.ts';
import { NavMeshError } from '../base/errors.ts';
import { holdsMap, readMap } from '../io/map-file.ts';
import { note } from './output.ts';

export interface MeshArgumentFlags {
  robot?: string;
}

export function addMeshArgument(command: Command): Command {
  return command
    .argument('<mesh>', 'a navmesh file, or a saved map')
    .option('--robot <name|file>', 'for a saved map: another robot than its own');
}

export async function openMesh(file: string, { robot }: MeshArgumentFlags): Promise<NavMesh> {
  if (robot === undefined) return loadMesh(file);
  if (!(await holdsMap(file)))
    throw new NavMeshError('bad-setting', `${file} is built already; leave out --robot, or build its scene again`);
  const [{ createEngine }, { sceneOfMap }, { robotFrom }] = await Promise.all([
    import('../api/engine.ts'),
    import('../mapping/map-scene.ts'),
    import('./robot-options.ts'),
  ]);
  const [map, described] = [await readMap(file), await robotFrom({ robot })];
  const engine = await createEngine({ backend: 'cpu' });
  return engine
    .build(sceneOfMap(map), { ...map.settings, robot: described, onWarning: note })
    .finally(() => engine.close());
}
