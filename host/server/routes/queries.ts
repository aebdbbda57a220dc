// Planning, tours and probing.
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import Type, { type Static } from 'typebox';
import * as responses from '../responses.ts';
import { refusedSpot } from '../../api/explain.ts';
import { isConfirmed } from '../../navmesh/fit.ts';
import { type Goal, metresBetween, type Pose } from '../../base/pose.ts';
import { withSpacing } from '../../io/exports/paths.ts';
import type { Plan } from '../../plan/plan.ts';
import { ConcurrencyLimit, hangUpOf } from '../concurrency-limit.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import type { Ask } from '../mesh-queries.ts';
import { type ReadyMesh, withQueries } from '../mesh-thread.ts';
import {
  Named,
  PlanOptions,
  PlanRequest,
  PlansRequest,
  ProbeRequest,
  TIME_LIMIT,
  TourRequest,
  TravelTimesRequest,
} from '../requests.ts';

const MAX_WAITING = 256;
const MAX_POSES = 1e6;

export function addQueryRoutes(app: App, { catalog, sceneQueries, sceneQuestions }: Context): void {
  const planning = new ConcurrencyLimit(MAX_WAITING, 'planning requests');
  let lastTurn: Promise<unknown> = Promise.resolve();

  app.post(
    '/v1/meshes/:name/plan',
    { schema: { summary: 'Plan a path', params: Named, body: PlanRequest, response: { 200: responses.Plan } } },
    async ({ params, body: { start, goal, ...options } }, reply) => {
      const [plan] = await planAll(catalog.get(params.name), [{ start, goal }], options, hangUpOf(reply));
      return withSpacing(plan, options.spacing);
    },
  );

  const plans = Type.Array(responses.Plan);
  app.post(
    '/v1/meshes/:name/plans',
    {
      schema: {
        summary: 'Plan many paths on one revision',
        params: Named,
        body: PlansRequest,
        response: { 200: plans },
      },
    },
    async ({ params, body: { queries, ...options } }, reply) => {
      queries.forEach((query, i) => {
        const option = Object.keys(PlanOptions.properties).find((key) => key in query);
        const field = `queries[${i}].${option}`;
        if (option)
          throw new HttpError('bad-request', `${field} is an option of the whole batch; put it beside queries`, field);
      });
      const done = await planAll(catalog.get(params.name), queries, options, hangUpOf(reply));
      reply.type('application/json; charset=utf-8');
      return Readable.from(jsonOf(done, options.spacing), { objectMode: false });
    },
  );

  app.post(
    '/v1/meshes/:name/tour',
    {
      schema: {
        summary: 'Plan one path through many stops',
        params: Named,
        body: TourRequest,
        response: { 200: responses.Tour },
      },
    },
    ({ params, body: { start, stops, spacing, ...given } }, reply) => {
      const hangUp = hangUpOf(reply);
      return admit(catalog.get(params.name), async (ask) => {
        const number = await ask('beginTour', start, stops, optionsFrom(given));
        try {
          for (;;) {
            await takeTurn(hangUp);
            const tour = await ask('continueTour', number);
            if (!tour) continue;
            if (posesIn(tour, spacing) > MAX_POSES) throw tooManyPoses();
            return withSpacing(tour, spacing);
          }
        } finally {
          await ask('endTour', number);
        }
      });
    },
  );

  app.post(
    '/v1/meshes/:name/travel-times',
    {
      schema: {
        summary: 'Estimate the times from one pose to many',
        params: Named,
        body: TravelTimesRequest,
        response: { 200: responses.TravelTimes },
      },
    },
    ({ params, body: { start, goals, ...given } }, reply) => {
      return admit(catalog.get(params.name), async (ask) => {
        await takeTurn(hangUpOf(reply));
        return ask('travelTimes', start, goals, optionsFrom(given));
      });
    },
  );

  const probes = Type.Array(responses.Probe);
  app.post(
    '/v1/meshes/:name/probe',
    {
      schema: {
        summary: 'Say at which headings the robot fits',
        params: Named,
        body: ProbeRequest,
        response: { 200: probes },
      },
    },
    async ({ params, body: { points, explain } }) => {
      const entry = catalog.get(params.name);
      const answers = await withQueries(entry, (ask) => ask('probe', points));
      if (!explain) return answers;
      const refused = points.filter((_, i) => !(answers[i].valid ?? isConfirmed(answers[i])));
      const spots = refused.map((spot) =>
        refusedSpot(spot, answers[points.indexOf(spot)], entry.mesh.settings.channels),
      );
      const refusals = spots.length ? await sceneQuestions.admit(() => sceneQueries.explain(entry, spots)) : [];
      return answers.map((answer, i) => ({ ...answer, refusal: refusals[refused.indexOf(points[i])] ?? null }));
    },
  );

  function admit<T>(mesh: ReadyMesh, work: (ask: Ask) => Promise<T>): Promise<T> {
    return planning.admit(() => withQueries(mesh, work));
  }

  /** One search runs in each turn of the event loop, and requests take turns, so that a long one starves nobody. */
  async function takeTurn(hangUp: AbortSignal): Promise<void> {
    lastTurn = lastTurn.then(() => setImmediate());
    await lastTurn;
    hangUp.throwIfAborted();
  }

  function planAll(
    mesh: ReadyMesh,
    queries: { start: Pose; goal: Goal }[],
    { spacing, ...given }: Static<typeof PlanOptions>,
    hangUp: AbortSignal,
  ): Promise<Plan[]> {
    const options = optionsFrom(given);
    return admit(mesh, async (ask) => {
      const done: Plan[] = [];
      let poses = 0;
      for (const { start, goal } of queries) {
        await takeTurn(hangUp);
        const plan = await ask('plan', start, goal, options);
        poses += posesIn(plan, spacing);
        if (poses > MAX_POSES) throw tooManyPoses();
        done.push(plan);
      }
      return done;
    });
  }
}

/** Poses are added to each plan only when the client is ready for it, since together they may take 100 MB. */
function* jsonOf(plans: Plan[], spacing?: number): Generator<string> {
  yield '[';
  for (const [i, plan] of plans.entries()) yield `${i ? ',' : ''}${JSON.stringify(withSpacing(plan, spacing))}`;
  yield ']';
}

function optionsFrom<Given extends { reverse?: boolean }>({ reverse, ...given }: Given) {
  return { timeLimit: TIME_LIMIT, ...given, ...(reverse === false && { reverseCost: Infinity }) };
}

/** How many it will have at a spacing. */
function posesIn({ poses, ahead = [] }: Plan, spacing = Infinity): number {
  const all = [...poses, ...ahead];
  return all.reduce((sum, pose, i) => sum + (Math.ceil(metresBetween(all[i - 1] ?? pose, pose) / spacing) || 1), 0);
}

function tooManyPoses(): HttpError {
  return new HttpError('too-large', `the paths have over ${MAX_POSES} poses; ask for fewer, or a wider spacing`);
}
