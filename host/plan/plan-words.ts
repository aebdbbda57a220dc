import { degrees } from '../base/angles.ts';
import type { Plan } from './plan.ts';

/** An end that moved less than this many metres is not worth a word. */
const LEAST_MOVE = 0.02;

/** What it took to get an end onto the mesh, as clauses. */
export function movesOf({ snapped, turned }: Pick<Plan, 'snapped' | 'turned'>, end: 'start' | 'goal'): string[] {
  return [
    ...(snapped[end]! >= LEAST_MOVE ? [`the ${end} moved ${snapped[end]!.toFixed(2)} m to get onto the mesh`] : []),
    ...(turned?.[end] ? [`the ${end} was turned by ${degrees(turned[end])} to fit`] : []),
  ];
}

/** The same as sentences. */
export function sentencesOfMoves(plan: Pick<Plan, 'snapped' | 'turned'>, ends: ('start' | 'goal')[]): string[] {
  return ends.flatMap((end) => movesOf(plan, end)).map((clause) => `T${clause.slice(1)}.`);
}
