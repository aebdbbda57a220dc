// The options of `LiveMap.explore`.
import { type Bounds, checkBounds } from '../../base/bounds.ts';
import { checkKeys } from '../../base/validate.ts';
import { PLAN_OPTIONS, type PlanOptions, type ResolvedPlanOptions, resolvePlanOptions } from '../../plan/options.ts';

/** `partial`, `approach` and `previous` have no effect, since the explorer chooses its goals and keeps to them. */
export interface ExploreOptions extends PlanOptions {
  /** Only ground in this box is explored, and a robot whose position is inside it stays inside. */
  bounds?: Bounds;
}

export interface ResolvedExploreOptions {
  bounds?: Bounds;
  plan: ResolvedPlanOptions;
}

export function resolveExploreOptions(given: ExploreOptions): ResolvedExploreOptions {
  checkKeys('bad-query', 'the options', given, ['bounds', ...Object.keys(PLAN_OPTIONS)]);
  const { bounds, ...plan } = given;
  if (bounds !== undefined) checkKeys('bad-setting', 'bounds', bounds, ['min', 'max']);
  return {
    bounds: bounds && checkBounds(bounds),
    plan: { ...resolvePlanOptions(plan), approach: 0, previous: [], partial: false },
  };
}
