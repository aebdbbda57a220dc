// The flags that say what kind of path to plan.
import { type Command, Option } from 'commander';
import { type Declarations, declaredIn, omit } from '../base/declarations.ts';
import { PLAN_OPTIONS, type PlanOptions } from '../plan/options.ts';
import { addFlags } from './flags.ts';

export interface PlanFlags extends Omit<PlanOptions, 'previous'> {
  snap: number;
  reverse: boolean;
}

/** `declarations` are those of a plan or a tour that the command takes. */
export function addPlanOptions(command: Command, declarations: Declarations, defaults?: PlanOptions): Command {
  const noReverse = new Option('--no-reverse', 'never move backward').conflicts('reverseCost');
  return addFlags(command, declarations, defaults).addOption(noReverse);
}

export function planOptionsFrom(flags: PlanFlags): PlanOptions {
  return { ...declaredIn(omit(PLAN_OPTIONS, 'previous'), flags), ...(!flags.reverse && { reverseCost: Infinity }) };
}
