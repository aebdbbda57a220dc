// What responses hold, for the OpenAPI document and the viewer's types. Later releases may add fields.
import Type, { type Static, type TSchema } from 'typebox';
import { CAUSES } from '../audit/refusal.ts';
import type { Point3 } from '../scene.ts';
import { numbers, POINT, Pose } from './schemas.ts';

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
  megabytes: Type.Number({ description: 'Resident memory.' }),
});

export const Description = Type.Object({
  name: Type.String(),
  revision: Type.Integer({ description: 'Rises whenever the mesh changes.' }),
  live: Type.Boolean({ description: 'Whether it is the mesh of a map.' }),
  warnings: Type.Array(Type.String(), { description: 'Limits of the robot that the mesh cannot hold it to.' }),
  hasScene: Type.Boolean(),
  polygons: Type.Integer(),
  components: Type.Integer(),
  area: Type.Object({
    total: Type.Number(),
    safe: Type.Number(),
    restricted: Type.Number(),
    largestComponent: Type.Number(),
  }),
  robot: Type.Object({ name: Type.String() }, { additionalProperties: true }),
  settings: Type.Object({ channels: Type.Integer() }, { additionalProperties: true }),
});
export type Description = Static<typeof Description>;

const Path = Type.Object({
  cost: orNull(Type.Number({ description: 'Seconds.' })),
  length: orNull(Type.Number({ description: 'Metres.' })),
  poses: Type.Array(Type.Object({ ...Pose.properties, time: Type.Number() })),
});
export const Plan = Type.Object({
  status: Type.Enum(['ok', 'partial', 'unreachable', 'start-off-mesh', 'goal-off-mesh', 'limit-reached']),
  ...Path.properties,
  snapped: Type.Object({ start: Type.Optional(Type.Number()), goal: Type.Optional(Type.Number()) }),
  closest: Type.Optional(Type.Array(Point)),
  stages: Type.Optional(Type.Object({ search: Path, pulled: Path, refined: Path })),
  ms: Type.Number(),
});

export const Probe = Type.Object({
  channels: Type.Array(Type.Integer()),
  z: orNull(Type.Number()),
  valid: Type.Optional(Type.Boolean()),
  refusal: Type.Optional(orNull(Type.Object({ cause: Type.Enum(Object.keys(CAUSES)), at: Point }))),
});

export const Change = Type.Object({
  name: Type.String(),
  revision: Type.Integer(),
  deleted: Type.Optional(Type.Boolean()),
  changed: Type.Optional(
    Type.Array(Type.Object({ min: Corner, max: Corner }), { description: "For a map, each changed slab's box." }),
  ),
});
export type Change = Static<typeof Change>;

export const Fed = Type.Object({
  ...Change.properties,
  used: Type.Boolean({ description: 'False if the frame was dropped for newer ones.' }),
});

/** A body that is not JSON. */
export function bytes(type: string, description: string): object {
  return { description, content: { [type]: { schema: { type: 'string', format: 'binary' } } } };
}
