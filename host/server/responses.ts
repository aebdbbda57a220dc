// What responses hold, for the OpenAPI document. Later releases may add fields.
import Type, { type TSchema } from 'typebox';
import type { MeshChange, MeshDescription } from '../api/protocol.ts';
import { CAUSES } from '../audit/refusal.ts';
import type { Point3 } from '../base/bounds.ts';
import { CHASSIS } from '../robot/chassis.ts';
import { LIMITS } from '../robot/limits.ts';
import { PLAN_REASONS, PLAN_STATUSES } from '../plan/plan.ts';
import { fieldsOf } from './fields.ts';
import { Crouch, numbers, Parts, POINT, Pose } from './requests.ts';

const orNull = <T extends TSchema>(schema: T) => Type.Union([schema, Type.Null()]);
const Point = Type.Object(POINT);
const Corner = numbers<Point3>(3, 'x, y and z, in metres.');

export const Problem = Type.Object(
  { status: Type.Integer(), code: Type.String(), message: Type.String(), field: Type.Optional(Type.String()) },
  { description: 'What went wrong, and in which field.' },
);

export const Health = Type.Object({
  status: Type.Literal('ok'),
  backend: Type.Enum(['cpu', 'gpu']),
  builds: Type.Integer({ description: 'Under way or waiting.' }),
  uploads: Type.Integer({ description: 'Arriving or being built.' }),
  megabytes: Type.Number({ description: 'Resident memory.' }),
});

export const Description = Type.Object({
  name: Type.String(),
  revision: Type.Integer({ description: 'Rises whenever the mesh changes.' }),
  live: Type.Boolean({ description: 'Whether it is the mesh of a map.' }),
  warnings: Type.Array(Type.String(), {
    description: 'What was guessed about an uploaded scene, and doubts about the robot.',
  }),
  hasScene: Type.Boolean(),
  polygons: Type.Integer(),
  components: Type.Integer(),
  area: Type.Object({
    total: Type.Number(),
    safe: Type.Number(),
    restricted: Type.Number(),
    assumed: Type.Number({ description: 'The part of the total on which no heading is confirmed.' }),
    largestComponent: Type.Number(),
  }),
  hindered: Type.Optional(Type.Object({ slow: Type.Number(), crouched: Type.Number() })),
  robot: Type.Object(
    {
      name: Type.String(),
      parts: Type.Optional(Parts),
      ...fieldsOf({ ...LIMITS, ...CHASSIS }),
      crouch: Type.Optional(Crouch),
    },
    { additionalProperties: true },
  ),
  settings: Type.Object({ channels: Type.Integer() }, { additionalProperties: true }),
} satisfies Record<keyof MeshDescription, TSchema>);

const TimedPose = Type.Object({ ...Pose.properties, time: Type.Number() });
const Path = Type.Object({
  cost: orNull(Type.Number({ description: 'Seconds.' })),
  length: orNull(Type.Number({ description: 'Metres.' })),
  poses: Type.Array(TimedPose),
});
const byEnd = (description: string) =>
  Type.Object({ start: Type.Optional(Type.Number()), goal: Type.Optional(Type.Number()) }, { description });
export const Plan = Type.Object({
  status: Type.Enum([...PLAN_STATUSES]),
  reason: Type.Optional(Type.Enum([...PLAN_REASONS])),
  ...Path.properties,
  ahead: Type.Optional(
    Type.Array(TimedPose, { description: 'The rest of the way, over assumed ground. It must not be driven yet.' }),
  ),
  clearance: Type.Number({ description: 'Metres: the least room that the body has along the path, as a lower bound.' }),
  snapped: byEnd('Metres that each moved to get onto the mesh.'),
  turned: Type.Optional(byEnd('Radians by which each was turned to fit.')),
  closest: Type.Optional(Type.Array(Point)),
  stages: Type.Optional(Type.Object({ search: Path, pulled: Path, refined: Path })),
  ms: Type.Number(),
});

const Indices = Type.Array(Type.Integer(), { description: 'Into the stops.' });
export const Tour = Type.Object({
  ...Type.Omit(Plan, ['reason', 'closest', 'stages']).properties,
  order: Indices,
  skipped: Indices,
  arrivals: Type.Array(Type.Number(), { description: 'The seconds from the start, for each entry of order.' }),
});
export const TravelTimes = Type.Array(orNull(Type.Number()), { description: 'Seconds, or null where no way leads.' });

const yawRanges = (which: string, channels: string) =>
  Type.Optional(
    Type.Array(Type.Array(Type.Number(), { minItems: 2, maxItems: 2 }), {
      description: `All yaws that ${which}, as [from, to] in radians. Only where they are finer than \`${channels}\`.`,
    }),
  );

export const Probe = Type.Object({
  channels: Type.Array(Type.Integer(), { description: 'The channels that fit at all their yaws.' }),
  yaws: yawRanges('fit', 'channels'),
  assumed: Type.Optional(
    Type.Array(Type.Integer(), { description: 'The further channels that fit on assumed ground.' }),
  ),
  assumedYaws: yawRanges('fit only on assumed ground', 'assumed'),
  z: orNull(Type.Number()),
  speed: Type.Optional(Type.Number({ description: 'A share of the speeds, if the ground is slow.' })),
  crouched: Type.Optional(Type.Array(Type.Integer(), { description: 'The channels that fit only crouched.' })),
  crouchedYaws: yawRanges('fit only crouched', 'crouched'),
  valid: Type.Optional(Type.Boolean()),
  refusal: Type.Optional(
    orNull(
      Type.Object({
        cause: Type.Enum(Object.keys(CAUSES)),
        at: Point,
        name: Type.Optional(Type.String()),
        part: Type.Optional(Type.Integer({ description: "Into the robot's parts." })),
        setting: Type.Optional(Type.String({ description: 'What to change, if the body itself fits.' })),
      }),
    ),
  ),
});

export const Change = Type.Object({
  name: Type.String(),
  revision: Type.Integer(),
  deleted: Type.Optional(Type.Boolean()),
  changed: Type.Optional(
    Type.Array(Type.Object({ min: Corner, max: Corner }), { description: "For a map, each changed slab's box." }),
  ),
} satisfies Record<keyof MeshChange, TSchema>);

export const FrameResult = Type.Object({
  ...Change.properties,
  used: Type.Boolean({ description: 'False if the frame was dropped for newer ones.' }),
  jumps: Type.Integer({ description: "How often the map's poses have jumped so far." }),
});

/** A body that is not JSON. */
export function bytes(type: string, description: string): object {
  return { description, content: { [type]: { schema: { type: 'string', format: 'binary' } } } };
}
