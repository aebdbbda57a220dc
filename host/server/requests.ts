// What requests hold. The same schemas check them and make the OpenAPI document. The library checks ranges.
import Type, { type Static, type TProperties } from 'typebox';
import type { Point3 } from '../base/bounds.ts';
import { omit } from '../base/declarations.ts';
import type { Point2 } from '../base/polygon.ts';
import type { Quaternion } from '../base/transform.ts';
import { LOAD_OPTIONS } from '../io/scenes/options.ts';
import { SCENE_FORMATS } from '../io/scenes/scene-file.ts';
import { EVIDENCE_SETTINGS, FRAME_OPTIONS } from '../mapping/options.ts';
import { SETTINGS } from '../navmesh/settings.ts';
import { PLAN_OPTIONS, TOUR_OPTIONS } from '../plan/options.ts';
import { ROBOT_CHANGES } from '../robot/adjust.ts';
import { PRESETS } from '../robot/presets.ts';
import { SHAPE } from '../robot/shape.ts';
import { fieldsOf } from './fields.ts';

/** A misspelt key is an error. */
export const strict = <P extends TProperties>(properties: P, description?: string) =>
  Type.Object(properties, { additionalProperties: false, ...(description && { description }) });
const number = (description: string) => Type.Optional(Type.Number({ description }));
const flag = (description: string) => Type.Optional(Type.Boolean({ description }));
export const numbers = <Tuple extends readonly number[]>(
  count: Tuple['length'],
  description: string,
  maximum?: number,
) =>
  Type.Unsafe<Tuple>(
    Type.Array(Type.Number(maximum ? { maximum } : {}), { minItems: count, maxItems: count, description }),
  );

/** No obstacle or zone is wider than this many metres, so that none can hold a map's thread for long. */
export const MAX_OBJECT_WIDTH = 200;
/** The most milliseconds that one search may hold up the others. */
export const TIME_LIMIT = 2000;
const MAX_BATCH = 1000;
const MAX_STOPS = 500;

export const Name = Type.String({ minLength: 1, maxLength: 200 });
export const Named = strict({ name: Name });

export const POINT = { x: Type.Number(), y: Type.Number(), z: Type.Number() };
const YAW = Type.Number({ description: 'Radians, from +X toward +Y.' });
/** A pose of a path can be sent back as it is. */
const OF_PATH = {
  time: number('In a request, this and the next two are ignored.'),
  crouch: flag('The leg that begins here is walked crouched.'),
  link: Type.Optional(Type.String({ description: 'The leg that begins here is this link.' })),
};
export const Pose = strict({ ...POINT, yaw: YAW, ...OF_PATH }, 'Metres, with Z up.');
export const Goal = strict({ ...POINT, yaw: Type.Optional(YAW), ...OF_PATH }, 'Without a yaw, any will do.');
const QUERY = { start: Pose, goal: Goal };

/** A request cannot say Infinity. */
const reverse = flag('False forbids moving backward.');
const spacing = Type.Optional(
  Type.Number({ minimum: 0.01, description: 'Adds poses so that none are farther apart.' }),
);
const SEARCH = {
  closed: Type.Array(Type.String()),
  timeLimit: Type.Number({ maximum: TIME_LIMIT, description: `Here the default is the most, ${TIME_LIMIT}.` }),
};

export const PlanOptions = strict({
  ...fieldsOf(PLAN_OPTIONS, { ...SEARCH, previous: Type.Array(Pose) }),
  reverse,
  spacing,
});
export const PlanRequest = strict({ ...QUERY, ...PlanOptions.properties });
export const PlansRequest = strict({
  queries: Type.Array(Type.Object(QUERY, { description: 'It may have labels of your own, but no options.' }), {
    maxItems: MAX_BATCH,
  }),
  ...PlanOptions.properties,
});
export const TourRequest = strict({
  start: Pose,
  stops: Type.Array(Goal, { minItems: 1, maxItems: MAX_STOPS }),
  ...fieldsOf(TOUR_OPTIONS, SEARCH),
  reverse,
  spacing,
});
export const TravelTimesRequest = strict({
  start: Pose,
  goals: Type.Array(Goal, { maxItems: MAX_BATCH }),
  ...Type.Pick(PlanOptions, ['snap', 'reverse', 'reverseCost', 'sideways', 'closed', 'assume']).properties,
});
export const ProbeRequest = strict({
  points: Type.Array(Goal, { maxItems: MAX_BATCH }),
  explain: flag('Whether to say why a spot is refused. That needs the scene.'),
});

const Corners = Type.Array(numbers<Point2>(2, 'x and y, in metres.'));

const SHARE = "A share of the robot's speeds.";
const Footprint = strict({ outline: Corners, padding: Type.Number() }, 'All within the padding of the outline.');
export const Parts = Type.Array(
  strict({
    ...fieldsOf(SHAPE, { footprint: Type.Union([Corners, Type.String(), Footprint]) }),
    bottom: number('Metres above the ground. The default is 0.'),
    top: Type.Number(),
  }),
);
export const Crouch = strict({
  height: number('It may be left out if there are parts.'),
  speed: Type.Number({ description: SHARE }),
  parts: Type.Optional(Parts),
});
const Terrain = Type.Record(Type.String(), Type.Number({ description: `${SHARE} 0 forbids.` }));

export const Zone = strict({
  id: Type.Optional(Name),
  outline: Corners,
  bottom: number('The zone holds the ground from this height to the top. Without them, it holds every storey.'),
  top: number('See bottom.'),
  speed: Type.Number({ description: `${SHARE} At 0 it keeps out.` }),
});
export const Edit = strict({
  id: Type.Optional(Name),
  kind: Type.Enum(['clear', 'floor'], { description: 'Empties the prism, or lays ground at its top.' }),
  outline: Corners,
  bottom: number('Only for clear.'),
  top: Type.Number(),
});
export const Link = strict({
  id: Name,
  from: Pose,
  to: Pose,
  time: Type.Number({ description: 'Seconds, waiting included.' }),
  oneWay: flag('Whether it leads only from "from" to "to".'),
});
export const MapLink = strict({ ...Link.properties, id: Type.Optional(Name) }, 'Its id is the one in the path.');

/** The flags of `se2nav build`, with angles in radians. */
export const BuildRequest = strict({
  robot: Type.Optional(Type.Enum(Object.keys(PRESETS), { description: 'A preset, which the other fields change.' })),
  ...fieldsOf(ROBOT_CHANGES, {
    footprint: Type.Union([Corners, Type.String()]),
    parts: Type.Union([Parts, Type.String()], { description: 'As text: the same in JSON.' }),
    crouch: Type.Union([Crouch, Type.String(), Type.Null()], { description: 'As text: 0.6,0.5. Null takes it away.' }),
    terrain: Type.Union([Terrain, Type.String()], { description: 'As text: grass=0.5,water=0.' }),
  }),
  ...fieldsOf(SETTINGS),
});
export type BuildRequest = Static<typeof BuildRequest>;

/** No request can name a file. */
export const UPLOAD_OPTIONS = omit(LOAD_OPTIONS, 'trajectory', 'driven', 'colours');

export const UploadQuery = strict({
  format: Type.Enum([...SCENE_FORMATS, 'se2nav'], { description: "The body's kind, as its file's extension." }),
  ...fieldsOf(UPLOAD_OPTIONS, { gravity: Type.String({ description: 'As x,y,z.' }) }),
  ...BuildRequest.properties,
});
export const RebuildRequest = strict({
  as: Type.Optional(Type.String({ ...Name, description: 'A name for the result. Without one, it replaces the mesh.' })),
  ...BuildRequest.properties,
  zones: Type.Optional(Type.Array(Zone, { maxItems: 10 * MAX_BATCH })),
  links: Type.Optional(Type.Array(Link, { maxItems: MAX_BATCH })),
});

export type RebuildRequest = Static<typeof RebuildRequest>;

export const MAP_OPTIONS = { ...EVIDENCE_SETTINGS, ...FRAME_OPTIONS };
export const MapRequest = strict({
  prior: Type.Optional(
    Type.String({ ...Name, description: 'The name of a mesh or a map, from whose scene to start.' }),
  ),
  ...BuildRequest.properties,
  ...fieldsOf(MAP_OPTIONS),
});

const Transform = strict({
  position: numbers<Point3>(3, 'x, y and z, in metres.'),
  orientation: numbers<Quaternion>(4, 'A unit quaternion: x, y, z and w.'),
});
const labelsFor = (item: string) =>
  Type.Optional(
    Type.Array(Type.Union([Type.Number(), Type.String(), Type.Null()]), {
      description: `A number or a name for each ${item}, for the robot's terrain. Null is no label.`,
    }),
  );

export const Frame = strict({
  points: Type.Union([Type.Array(Type.Number()), Type.String()], {
    description: "x, y, z for each point in the sensor's frame: numbers, or little-endian float32 in base64.",
  }),
  labels: labelsFor('point'),
  pose: Transform,
  robotPose: Type.Optional(Pose),
  time: number('When it was taken, in seconds on any clock. Without it, frames are 0.1 s apart.'),
});
export const Obstacle = strict(
  {
    size: Type.Optional(numbers<Point3>(3, 'In metres.', MAX_OBJECT_WIDTH)),
    scene: Type.Optional(
      strict({
        positions: Type.Array(Type.Number()),
        indices: Type.Array(Type.Integer()),
        labels: labelsFor('triangle'),
      }),
    ),
    pose: Type.Optional(Type.Partial(Transform, { additionalProperties: false })),
  },
  'A box of this size, centred on the pose, or triangles.',
);
