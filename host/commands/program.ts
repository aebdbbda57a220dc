import { Command } from 'commander';
import { NavMeshError } from '../errors.ts';
import { addBuild } from './build.ts';
import { addExport } from './export.ts';
import { addInspect } from './inspect.ts';
import { addMerge } from './merge.ts';
import { note } from './output.ts';
import { addPlan } from './plan.ts';
import { addProbe } from './probe.ts';
import { addServe } from './serve.ts';
import { addStream } from './stream.ts';
import { addVerify } from './verify.ts';
import { addView } from './view.ts';

/** Runs `se2nav` with these arguments, and sets the exit code. */
export async function runCommand(args: string[]): Promise<void> {
  const program = new Command('se2nav')
    .description("Navigation meshes that know at which headings a robot's footprint fits.")
    .showHelpAfterError('Add --help to see the options.');
  for (const add of [
    addBuild,
    addStream,
    addPlan,
    addProbe,
    addVerify,
    addInspect,
    addMerge,
    addExport,
    addView,
    addServe,
  ])
    add(program);
  for (const command of program.commands) command.option('--json', 'print one JSON value, for programs');

  // A reader such as `head` may have seen enough.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof NavMeshError)) throw error;
    note(`error: ${error.message}`);
    process.exitCode = 1;
  }
}
