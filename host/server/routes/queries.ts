// Planning, tours and probing.
import { setImmediate } from 'node:timers/promises';
import Type, { type Static } from 'typebox';
import * as responses from '../responses.ts';
import { answerAt, fits } from '../../api/explain.ts';
import type { NavMesh } from '../../api/mesh.ts';
import type { Goal, Pose } from '../../base/pose.ts';
import { resample } from '../../plan/path.ts';
import type { Plan } from '../../plan/planner.ts';
import { ConcurrencyLimit, hangUpOf } from '../concurrency-limit.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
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
      const { mesh } = catalog.get(params.name);
      const [plan] = await planAll(mesh, [{ start, goal }], options, hangUpOf(reply));
      return plan;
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
    ({ params, body: { queries, ...options } }, reply) => {
      queries.forEach((query, i) => {
        const option = Object.keys(PlanOptions.properties).find((key) => key in query);
        const field = `queries[${i}].${option}`;
        if (option)
          throw new HttpError('bad-request', `${field} is an option of the whole batch; put it beside queries`, field);
      });
      return planAll(catalog.get(params.name).mesh, queries, options, hangUpOf(reply));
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
      const steps = catalog.get(params.name).mesh.tourInSteps(start, stops, optionsFrom(given));
      const hangUp = hangUpOf(reply);
      return planning.admit(async () => {
        for (;;) {
          await takeTurn(hangUp);
          const { done, value: tour } = steps.next();
          if (!done) continue;
          if (spacing && tour.length / spacing > MAX_POSES) throw tooManyPoses();
          return spacing ? { ...tour, poses: resample(tour.poses, spacing) } : tour;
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
      const { mesh } = catalog.get(params.name);
      return planning.admit(async () => {
        await takeTurn(hangUpOf(reply));
        return mesh.travelTimes(start, goals, optionsFrom(given));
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
      const { mesh } = entry;
      const refused = explain ? points.filter((spot) => !fits(mesh, spot)) : [];
      const refusals = refused.length ? await sceneQuestions.admit(() => sceneQueries.explain(entry, refused)) : [];
      return points.map((spot) =>
        answerAt(mesh, spot, explain ? (refusals[refused.indexOf(spot)] ?? null) : undefined),
      );
    },
  );

  /** One search runs in each turn of the event loop, and requests take turns, so that a long one starves nobody. */
  async function takeTurn(hangUp: AbortSignal): Promise<void> {
    lastTurn = lastTurn.then(() => setImmediate());
    await lastTurn;
    hangUp.throwIfAborted();
  }

  function planAll(
    mesh: NavMesh,
    queries: { start: Pose; goal: Goal }[],
    { spacing, ...given }: Static<typeof PlanOptions>,
    hangUp: AbortSignal,
  ): Promise<Plan[]> {
    const options = optionsFrom(given);
    return planning.admit(async () => {
      const done: Plan[] = [];
      let poses = 0;
      for (const { start, goal } of queries) {
        await takeTurn(hangUp);
        const plan = mesh.plan(start, goal, options);
        if (spacing) plan.poses = resample(plan.poses, spacing);
        poses += plan.poses.length;
        if (poses > MAX_POSES) throw tooManyPoses();
        done.push(plan);
      }
      return done;
    });
  }
}

function optionsFrom<Given extends { reverse?: boolean }>({ reverse, ...given }: Given) {
  return { timeLimit: TIME_LIMIT, ...given, ...(reverse === false && { reverseCost: Infinity }) };
}

function tooManyPoses(): HttpError {
  return new HttpError('too-large', `the paths have over ${MAX_POSES} poses; ask for fewer, or a wider spacing`);
}
