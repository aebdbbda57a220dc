// A way that may take links is a chain of walks, with a link between each two. The search on the roadmap, which knows the
// links, chooses them. Each walk is then planned as any other.
import type { LinkEdge, LinkGraph } from '../navmesh/link-graph.ts';
import { planFromEitherEnd } from './either-end.ts';
import { roundCorners } from './fillets.ts';
import type { Route } from './motion.ts';
import { type ResolvedPlanOptions, WHEELED_CORNER_RADIUS } from './options.ts';
import { pathOf, pathOfLink } from './path-builder.ts';
import { joinPaths, type Path } from './path.ts';
import type { SearchSpace } from './search-space.ts';
import { type Ending, EXACTLY, type Query, queryWith } from './search.ts';
import { TimeToGo } from './time-to-go.ts';

export type StagePaths = Record<'search' | 'pulled' | 'refined', Path>;

export interface Itinerary {
  end: Ending;
  /** There is none if the search fell short, unless the query is `partial`. */
  path?: Path;
  stages?: StagePaths;
}

type Options = Pick<ResolvedPlanOptions, 'cornerRadius' | 'stages'>;

/** The links must lead from the start to the goal. */
export function planItinerary(space: SearchSpace, links: LinkGraph, query: Query, options: Options): Itinerary {
  if (!links.edges.length) return walk(space, query, options);
  const { start, goal, costs } = query;
  const taken: LinkEdge[] = [];
  const timeToGo = new TimeToGo(space.under(costs.withShuffles()), [start], goal, links);
  for (let way = timeToGo.wayFromStart(); way; way = way.next) if (typeof way.leg === 'object') taken.push(way.leg);

  const walks: Itinerary[] = [];
  for (let i = 0; i <= taken.length && (walks.at(-1)?.end ?? 'goal') === 'goal'; i++) {
    const ends = { start: taken[i - 1]?.to ?? start, goal: taken[i]?.from ?? goal };
    walks.push(walk(space, queryWith(query, taken[i] ? { ...ends, tolerance: EXACTLY } : ends), options));
  }
  const { end, path } = walks.at(-1)!;
  if (end === 'gave-up' && taken.length) {
    // This drive could not get to a link, or on from it. Another way may suit it.
    const awkward = taken[Math.min(walks.length, taken.length) - 1];
    const others = links.filter((edge) => edge !== awkward);
    if (others.leadsFrom(start.sector, goal.sector)) return planItinerary(space, others, query, options);
  }
  return path ? joinWalks(space, walks, taken) : { end };
}

function walk(space: SearchSpace, query: Query, { cornerRadius, stages }: Options): Itinerary {
  const { graph, tracer } = space;
  const { end, routes, lastYaw } = planFromEitherEnd(space, query);
  if (!routes) return { end };
  const toPath = (route: Route) => pathOf(graph, tracer, route, lastYaw!);
  const { found, pulled, refined, smoothed } = routes;
  const { keepAway, stepsSideways } = query.costs;
  const radius = graph.robot.minTurningRadius
    ? 0
    : (cornerRadius ?? (keepAway && !stepsSideways ? WHEELED_CORNER_RADIUS : 0));
  const route = radius ? roundCorners(space.under(query.costs), smoothed, radius) : smoothed;
  const path = toPath(route);
  return stages
    ? { end, path, stages: { search: toPath(found), pulled: toPath(pulled), refined: toPath(refined) } }
    : { end, path };
}

function joinWalks({ graph }: SearchSpace, walks: Itinerary[], taken: LinkEdge[]): Itinerary {
  const join = (pathIn: (walk: Itinerary) => Path) =>
    joinPaths(walks.flatMap((walk, i) => (i ? [pathOfLink(graph, taken[i - 1]), pathIn(walk)] : [pathIn(walk)])));
  const stage = (name: keyof StagePaths) => join(({ stages }) => stages![name]);
  return {
    end: walks.at(-1)!.end,
    path: join(({ path }) => path!),
    stages: walks[0].stages && { search: stage('search'), pulled: stage('pulled'), refined: stage('refined') },
  };
}
