// The flags that say what kind of path to plan.
import { type Command, Option } from 'commander';
import { DEFAULT_PLAN_OPTIONS, type PlanOptions } from '../plan/options.ts';
import { parseNumber, repeated } from './arguments.ts';

export interface PlanFlags extends PlanOptions {
  snap: number;
  reverse: boolean;
}

export function addPlanOptions(command: Command, defaults: PlanOptions = {}): Command {
  return addLegOptions(command, defaults).option('--partial', 'if the goal cannot be reached, go as near as possible');
}

/** Those that also hold for the legs of a tour. */
export function addLegOptions(command: Command, defaults: PlanOptions = {}): Command {
  return command
    .option('--snap <metres>', 'how far an end may move to get onto the mesh', parseNumber, DEFAULT_PLAN_OPTIONS.snap)
    .option('--reverse-cost <factor>', 'count walking backward this many times', parseNumber, defaults.reverseCost)
    .addOption(new Option('--no-reverse', 'never walk backward').conflicts('reverseCost'))
    .option('--no-sideways', 'never step sideways, as a differential drive')
    .option('--keep-away <metres>', 'room to keep on either side, where there is any', parseNumber, defaults.keepAway)
    .option('--corner-radius <metres>', 'round corners into arcs of up to this radius', parseNumber)
    .option('--closed <id>', 'do not take this link; may be repeated', repeated(String))
    .option('--assume', 'take assumed ground as confirmed, though the guarantee does not hold there')
    .option('--time-limit <ms>', 'give up the search after this long', parseNumber, defaults.timeLimit)
    .option('--max-expansions <count>', 'give up the search after this many states', parseNumber);
}

export function planOptionsFrom(flags: PlanFlags): PlanOptions {
  const keys = Object.keys(DEFAULT_PLAN_OPTIONS) as (keyof PlanOptions)[];
  const options = Object.fromEntries(keys.filter((key) => key in flags).map((key) => [key, flags[key]]));
  return flags.reverse ? options : { ...options, reverseCost: Infinity };
}
