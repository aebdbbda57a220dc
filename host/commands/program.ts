import { Command } from 'commander';
import { addBuild } from './build.ts';
import { addDoctor } from './doctor.ts';
import { addExplore } from './explore.ts';
import { addExport } from './export.ts';
import { reportFailure, reportStrayFailures } from './failure.ts';
import { addInspect } from './inspect.ts';
import { addMerge } from './merge.ts';
import { packageVersion } from './package.ts';
import { addPlan } from './plan.ts';
import { addProbe } from './probe.ts';
import { addRos, withRosArguments } from './ros.ts';
import { addServe } from './serve.ts';
import { addStream } from './stream.ts';
import { runSupervisedIfCapped } from './supervisor.ts';
import { addTour } from './tour.ts';
import { addVerify } from './verify.ts';
import { addView } from './view.ts';

const COMMANDS = [
  addBuild,
  addStream,
  addPlan,
  addTour,
  addExplore,
  addProbe,
  addVerify,
  addInspect,
  addMerge,
  addExport,
  addView,
  addServe,
  addRos,
  addDoctor,
];

/** Runs `se2nav` with these arguments, and sets the exit code. */
export async function runCommand(args: string[]): Promise<void> {
  reportStrayFailures();
  try {
    if (await runSupervisedIfCapped()) return;
    await createProgram().parseAsync(withRosArguments(args), { from: 'user' });
  } catch (error) {
    reportFailure(error);
  }
}

function createProgram(): Command {
  const program = new Command('se2nav')
    .description("Navigation meshes that know at which headings a robot's footprint fits.")
    .version(packageVersion())
    .showHelpAfterError('Add --help to see the options.');
  for (const add of COMMANDS) add(program);
  for (const command of program.commands) command.option('--json', 'print one JSON value, for programs');
  return program;
}
