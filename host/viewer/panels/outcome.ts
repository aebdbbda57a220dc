// A plan or a tour, in a few sentences.
import type { TimedPose } from '../../plan/path.ts';
import { sentencesOfMoves } from '../../plan/plan-words.ts';
import type { Plan, PlanStatus } from '../../plan/plan.ts';
import type { Tour } from '../../plan/tour.ts';
import { counted } from '../dom.ts';

const FAILURES: Partial<Record<PlanStatus, string>> = {
  unreachable: 'Unreachable: this mesh has no way from start to goal. Point at a gap in it to see why.',
  'start-off-mesh': 'The robot does not fit at the start, at that heading.',
  'goal-off-mesh': 'The robot does not fit at the goal, at that heading.',
  'limit-reached': 'The search gave up. There may still be a way.',
};

export function outcomeOf(plan: Plan | Tour): string {
  const { status, length, cost, ms, clearance, poses, reason } = plan;
  const isTour = 'order' in plan;
  if (reason === 'approach-blocked') return "The robot does not fit all along the goal's approach.";
  if (reason === 'start-in-zone')
    return `The robot stands in a keep-out zone.${plan.ahead ? ' The dashed line leads out. If it is free, tick “Assume” to plan on it.' : ''}`;
  if (status === 'unconfirmed') {
    const why =
      reason === 'unseen-start'
        ? "the robot's own place has not been seen well enough (on a live map, clearStart can vouch for it)"
        : `after ${poses.length ? length.toFixed(1) : 0} m, the way has not been seen well enough`;
    return `Unconfirmed: ${why}. The dashed line leads over assumed ground. Tick “Assume” to plan on it.`;
  }
  if (!poses.length)
    return (isTour && status !== 'start-off-mesh' ? undefined : FAILURES[status]) ?? 'No stop can be reached.';
  const crouched = secondsWhere(poses, ({ crouch }) => Boolean(crouch));
  const links = [...new Set(poses.flatMap(({ link }) => link ?? []))];
  return [
    `${length.toFixed(1)} m in ${cost.toFixed(1)} s, planned in ${ms.toFixed(1)} ms.`,
    ...(isTour ? aboutStops(plan) : []),
    ...(crouched ? [`It crouches for ${crouched.toFixed(1)} s.`] : []),
    ...(links.length ? [`It takes ${links.map((id) => `“${id}”`).join(', ')}.`] : []),
    `It has at least ${(Math.floor(100 * clearance) / 100).toFixed(2)} m of room.`,
    ...sentencesOfMoves(plan, ['start', 'goal']),
  ].join(' ');
}

function aboutStops({ status, order, skipped }: Tour): string[] {
  const numbers = (stops: number[]) => stops.map((stop) => stop + 1).join(', ');
  return [
    `It visits ${counted(order.length, 'stop')}: ${numbers(order)}.`,
    ...(skipped.length ? [`It cannot reach ${numbers(skipped)}.`] : []),
    ...(status !== 'ok' && !skipped.length ? ['It finds no way back.'] : []),
  ];
}

function secondsWhere(poses: TimedPose[], holds: (legStart: TimedPose) => boolean): number {
  return poses.slice(1).reduce((sum, end, i) => sum + (holds(poses[i]) ? end.time - poses[i].time : 0), 0);
}
