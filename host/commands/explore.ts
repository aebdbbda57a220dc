import type { Command } from 'commander';
import { outcomeOfExploring } from '../api/explore-outcome.ts';
import { loadMap } from '../api/live-map.ts';
import type { Bounds } from '../base/bounds.ts';
import { count } from '../base/format.ts';
import type { TypedPose } from '../base/typed-pose.ts';
import { LEG_OPTIONS } from '../plan/options.ts';
import { parseBounds, parsePose } from './arguments.ts';
import { type OutputFlags, report } from './output.ts';
import { pathTables } from './path-output.ts';
import { addPlanOptions, type PlanFlags, planOptionsFrom } from './plan-options.ts';
import { MeshPoses } from './poses.ts';

interface Flags extends OutputFlags, PlanFlags {
  from: TypedPose;
  bounds?: Bounds;
}

export function addExplore(program: Command): void {
  const command = program
    .command('explore')
    .description('say whether a saved map is complete, and from where to look next if it is not')
    .argument('<map>', 'a map file, which is not changed')
    .requiredOption(
      '--from <x,y,z,yaw>',
      'where the robot is; yaw in radians or as 90deg, and then z may be left out',
      parsePose,
    )
    .option('--bounds <x,y,z,x,y,z>', 'explore only between these corners', parseBounds);
  addPlanOptions(command, LEG_OPTIONS).action(explore);
}

async function explore(file: string, flags: Flags): Promise<void> {
  const map = await loadMap(file);
  try {
    const pose = new MeshPoses(map.mesh, flags.snap).pose('--from', flags.from);
    const plan = await map.explore(pose, { ...planOptionsFrom(flags), bounds: flags.bounds });
    const frontiers = await map.frontiers();
    if (plan.status !== 'ok' && plan.status !== 'done') process.exitCode = 1;
    report(flags, { ...plan, frontiers }, () => [
      `${plan.status}: ${outcomeOfExploring(map.mesh, plan, pose, flags.snap)}`,
      ...pathTables(plan),
      `Frontier points in the whole map: ${count(frontiers.length)}`,
    ]);
  } finally {
    await map.close();
  }
}
