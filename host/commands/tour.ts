import type { Command } from 'commander';
import type { NavMesh } from '../api/mesh.ts';
import { whyOffMesh } from '../api/off-mesh.ts';
import { outcomeOf } from '../api/plan-outcome.ts';
import { declaredIn } from '../base/declarations.ts';
import { place } from '../base/format.ts';
import type { Goal, Pose } from '../base/pose.ts';
import type { TypedPose } from '../base/typed-pose.ts';
import { writeAtomically } from '../io/atomic-write.ts';
import { withSpacing } from '../io/exports/paths.ts';
import { withFile } from '../io/files.ts';
import { readPoses } from '../io/pose-file.ts';
import { type PlanOptions, resolvePlanOptions, TOUR_OPTIONS } from '../plan/options.ts';
import type { Tour, TourOptions } from '../plan/tour.ts';
import { parsePose } from './arguments.ts';
import { addMeshArgument, type MeshArgumentFlags, openMesh } from './mesh-argument.ts';
import { checkOutputs } from './mesh-options.ts';
import { note, progressBar, report } from './output.ts';
import { addPathOutputOptions, encodePlans, type PathFlags } from './path-output.ts';
import { addPlanOptions, type PlanFlags, planOptionsFrom } from './plan-options.ts';
import { MeshPoses } from './poses.ts';

interface Flags extends MeshArgumentFlags, PathFlags, PlanFlags, Omit<TourOptions, 'snap'> {
  from: TypedPose;
  stops: string;
}

interface Asked {
  start: Pose;
  stops: Goal[];
  options: PlanOptions;
  flags: Flags;
}

export function addTour(program: Command): void {
  const command = addMeshArgument(program.command('tour'))
    .description('plan one path through many stops, in the quickest order')
    .requiredOption(
      '--from <x,y,z,yaw>',
      'the start; yaw in radians or as 90deg, and then z may be left out',
      parsePose,
    )
    .requiredOption('--stops <file>', 'the stops, each with a yaw or not, in JSON or CSV');
  addPathOutputOptions(addPlanOptions(command, TOUR_OPTIONS)).action(run);
}

async function run(file: string, flags: Flags): Promise<void> {
  const { output, format, spacing } = flags;
  await checkOutputs([output], [file, flags.stops]);
  const mesh = await openMesh(file, flags);
  const poses = new MeshPoses(mesh, flags.snap);
  const start = poses.pose('--from', flags.from);
  const stops = await readPoses(flags.stops, poses.goal, note);

  const options = resolvePlanOptions(planOptionsFrom(flags));
  const tourOptions = { ...declaredIn(TOUR_OPTIONS, { ...flags, ...options }), onProgress: progressBar('Planning') };
  const tour = withSpacing(await withFile(flags.stops, async () => mesh.tour(start, stops, tourOptions)), spacing);
  if (!tour.order.length) process.exitCode = 1;
  // A tour without a path is saved too, so that a robot is not left to follow an earlier one.
  if (output) await writeAtomically(output, `${encodePlans([tour], flags)}\n`);

  const asked = { start, stops, options, flags };
  if (format && !output) {
    console.log(encodePlans([tour], flags));
    if (tour.status !== 'ok') describe(mesh, tour, asked, false).forEach(note);
  } else {
    report(flags, tour, () => [...describe(mesh, tour, asked, true), ...(output ? [`Saved ${output}`] : [])]);
  }
}

function describe(mesh: NavMesh, tour: Tour, { start, stops, options, flags }: Asked, listsVisits: boolean): string[] {
  const { status, order, skipped, arrivals, cost, length, ms } = tour;
  if (status === 'start-off-mesh') return [`${status}: the start ${whyOffMesh(mesh.graph, start, flags.snap)}`];
  const visited = `${order.length} of ${stops.length} stops`;
  const totals = order.length ? `, ${length.toFixed(2)} m in ${cost.toFixed(1)} s, planned in ${ms.toFixed(0)} ms` : '';
  const named = (stop: number) => `stop ${stop} at ${place(stops[stop])}`;
  const whySkipped = (goal: Goal) => {
    const plan = mesh.plan(start, goal, options);
    if (plan.status === 'ok') return 'it can be reached, but no way was found that goes on with the tour';
    if (plan.status === 'unconfirmed') return 'the only way leads over assumed ground; map more of it, or add --assume';
    return outcomeOf(mesh, plan, { start, goal }, flags.snap);
  };
  return [
    `${status}: ${visited}${totals}`,
    ...(listsVisits ? order.map((stop, i) => `${arrivals[i].toFixed(1).padStart(10)} s  ${named(stop)}`) : []),
    ...skipped.map((stop) => `Skipped ${named(stop)}: ${whySkipped(stops[stop])}`),
    ...(flags.return && order.length && status !== 'ok' && !skipped.length
      ? ['No way back to the start was found.']
      : []),
  ];
}
