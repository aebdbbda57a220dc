// The options of `LiveMap.explore`.
import { type Bounds, checkBounds } from '../../base/bounds.ts';
import { checkKeys } from '../../base/validate.ts';
import { PLAN_OPTIONS, type PlanOptions, resolvePlanOptions } from '../../plan/options.ts';

/** `partial` has no effect, since the goal is always one that can be reached. */
export interface ExploreOptions extends PlanOptions {
  /** Only ground in this box is explored, and a robot whose position is inside it stays inside. */
  bounds?: Bounds;
}

export interface ResolvedExploreOptions {
  bounds?: Bounds;
  plan: Required<PlanOptions>;
}

/** In metres. Obstacles grow as more of them is seen, so a path that grazes them would soon be off the mesh. */
export const KEEP_AWAY = 0.2;

export function resolveExploreOptions(given: ExploreOptions): ResolvedExploreOptions {
  checkKeys('bad-query', 'the options', given, ['bounds', ...Object.keys(PLAN_OPTIONS)]);
  const { bounds, ...plan } = given;
  if (bounds !== undefined) checkKeys('bad-setting', 'bounds', bounds, ['min', 'max']);
  return {
    bounds: bounds && checkBounds(bounds),
    plan: { ...resolvePlanOptions({ ...plan, keepAway: plan.keepAway ?? KEEP_AWAY }), partial: false },
  };
}
