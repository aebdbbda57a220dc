// Exploration of an online map.
import Type from 'typebox';
import type { LiveMap } from '../../api/live-map.ts';
import type { Point3 } from '../../base/bounds.ts';
import { show } from '../../base/validate.ts';
import { withSpacing } from '../../io/exports/paths.ts';
import type { Entry } from '../catalog.ts';
import { ConcurrencyLimit } from '../concurrency-limit.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import { Named, numbers, PlanOptions, POINT, Pose, strict, TIME_LIMIT } from '../requests.ts';
import { Plan } from '../responses.ts';

/** These wait on a map's thread, in front of its frames. */
const MAX_WAITING = 8;

const Corner = numbers<Point3>(3, 'x, y and z, in metres.');
const ExploreRequest = strict({
  pose: Pose,
  bounds: Type.Optional(strict({ min: Corner, max: Corner }, 'The box to explore, and to stay in.')),
  ...PlanOptions.properties,
});
const ExplorePlan = Type.Object({ ...Plan.properties, status: Type.Enum([...Plan.properties.status.enum, 'done']) });
const Frontiers = Type.Array(Type.Object(POINT));

export function addExplorationRoutes(app: App, { catalog }: Context): void {
  const exploring = new ConcurrencyLimit(MAX_WAITING, 'exploration requests');

  app.post(
    '/v1/maps/:name/explore',
    {
      schema: {
        summary: 'Plan a path to the pose from which to look next',
        params: Named,
        body: ExploreRequest,
        response: { 200: ExplorePlan },
      },
    },
    ({ params: { name }, body: { pose, reverse, spacing, ...given } }) => {
      const entry = catalog.get(name);
      const map = mapOf(entry);
      if (entry.isBorrowed)
        throw new HttpError(
          'conflict',
          `${show(name)} is fed by a recording, which cannot be steered; begin another map`,
        );
      const options = { timeLimit: TIME_LIMIT, ...given, ...(reverse === false && { reverseCost: Infinity }) };
      return exploring.admit(async () => {
        const plan = await map.explore(pose, options);
        // Exploring can find ground that was waiting, and the served mesh must hold the plan.
        const update = await map.update();
        if (update.changed.length) catalog.update(entry, update);
        return withSpacing(plan, spacing);
      });
    },
  );

  app.get(
    '/v1/maps/:name/frontiers',
    { schema: { summary: 'List where the ground ends at the unknown', params: Named, response: { 200: Frontiers } } },
    ({ params }) => exploring.admit(() => mapOf(catalog.get(params.name)).frontiers()),
  );
}

function mapOf({ name, map }: Entry): LiveMap {
  if (map) return map;
  throw new HttpError(
    'conflict',
    `${show(name)} is a finished mesh, and only a map has unknown ground; see PUT /v1/maps`,
  );
}
