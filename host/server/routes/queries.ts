// Planning and probing.
import { setImmediate } from 'node:timers/promises';
import Type, { type Static } from 'typebox';
import { answerAt, fits } from '../../audit/explain.ts';
import type { NavMesh } from '../../mesh.ts';
import { resample } from '../../plan/path.ts';
import type { Plan } from '../../plan/planner.ts';
import type { Goal, Pose } from '../../pose.ts';
import * as answers from '../answers.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import { hangUpOf, Limit } from '../limit.ts';
import { Named, PlanOptions, PlanRequest, PlansRequest, ProbeRequest, TIME_LIMIT } from '../schemas.ts';

const MAX_WAITING = 256;
const MAX_POSES = 1e6;

export function addQueryRoutes(app: App, { catalog, workshop, studies }: Context): void {
  const planning = new Limit(MAX_WAITING, 'planning requests');
  let lastTurn: Promise<unknown> = Promise.resolve();

  app.post(
    '/v1/meshes/:name/plan',
    { schema: { summary: 'Plan a path', params: Named, body: PlanRequest, response: { 200: answers.Plan } } },
    async ({ params, body: { start, goal, ...options } }, reply) =>
      (await planAll(catalog.get(params.name).mesh, [{ start, goal }], options, hangUpOf(reply)))[0],
  );

  const plans = Type.Array(answers.Plan);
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

  const probes = Type.Array(answers.Probe);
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
      const refusals = refused.length ? await studies.admit(() => workshop.explain(entry, refused)) : [];
      return points.map((spot) =>
        answerAt(mesh, spot, explain ? (refusals[refused.indexOf(spot)] ?? null) : undefined),
      );
    },
  );

  /** One plan runs in each turn of the event loop, and requests take turns, so that a batch starves nobody. */
  function planAll(
    mesh: NavMesh,
    queries: { start: Pose; goal: Goal }[],
    { reverse, spacing, ...given }: Static<typeof PlanOptions>,
    hangUp: AbortSignal,
  ): Promise<Plan[]> {
    const options = { timeLimit: TIME_LIMIT, ...given, ...(reverse === false && { reverseCost: Infinity }) };
    return planning.admit(async () => {
      const done: Plan[] = [];
      let poses = 0;
      for (const { start, goal } of queries) {
        await (lastTurn = lastTurn.then(() => setImmediate()));
        hangUp.throwIfAborted();
        const plan = mesh.plan(start, goal, options);
        if (spacing) plan.poses = resample(plan.poses, spacing);
        if ((poses += plan.poses.length) > MAX_POSES)
          throw new HttpError('too-large', `the paths have over ${MAX_POSES} poses; ask for fewer, or a wider spacing`);
        done.push(plan);
      }
      return done;
    });
  }
}
