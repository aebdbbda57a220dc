// The options of plans and tours.
import { appendText } from '../base/command-words.ts';
import { type Declarations, type Given, omit, type Resolved, resolveOptions } from '../base/declarations.ts';
import { checkPoses, type PathPose } from '../base/pose.ts';
import { checkTexts } from '../base/validate.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';

/** In metres. */
export const WHEELED_CORNER_RADIUS = 1;

export const PLAN_OPTIONS = {
  snap: {
    about: 'How far the start and the goal may move to get onto the mesh.',
    unit: 'm',
    range: [0, Infinity],
    default: DEFAULT_SNAP,
  },
  reverseCost: {
    about: 'How many times its true time moving backward counts for.',
    unit: '×',
    range: [1, Infinity],
    default: 2.5,
  },
  sideways: {
    about: 'With this off, the robot never steps sideways, as a differential drive.',
    default: true,
  },
  keepAway: {
    about: 'The room to keep on either side, where there is any. It also favours wide passages.',
    unit: 'm',
    range: [0, 10],
    default: 0.3,
  },
  cornerRadius: {
    about: `Corners become arcs of up to this radius. The default is ${WHEELED_CORNER_RADIUS} m for a differential drive that keeps away, and else 0.`,
    unit: 'm',
    range: [0, 100],
  },
  goalTolerance: {
    about: "The path may end this far from the goal's position, if that saves a manoeuvre.",
    unit: 'm',
    range: [0, 100],
    default: 0,
  },
  yawTolerance: {
    about: "The path may end this far from the goal's heading, likewise.",
    unit: 'rad',
    range: [0, Math.PI],
    default: 0,
  },
  approach: {
    about: "The path ends with this much of a straight line along the goal's heading; backward if negative.",
    unit: 'm',
    range: [-100, 100],
    default: 0,
  },
  previous: {
    about: 'The path that the robot is on. The plan keeps to it, unless it is blocked or another is clearly better.',
    written: 'file',
    check: (poses: readonly PathPose[]) => checkPoses(poses, 'previous'),
    default: [],
  },
  closed: {
    about: 'The ids of the links that are not to be taken.',
    written: 'id',
    fromText: appendText,
    check: (ids: readonly string[]) => checkTexts('bad-query', 'closed', ids, 'the names of links'),
    default: [],
  },
  assume: {
    about: 'Takes assumed ground as confirmed. The guarantee does not hold there.',
    default: false,
  },
  partial: {
    about: 'If the goal cannot be reached, the path goes as near as it can.',
    default: false,
  },
  timeLimit: {
    about: 'The search gives up after this long.',
    unit: 'ms',
    range: [0, Infinity],
    default: Infinity,
  },
  maxExpansions: {
    about: 'The search gives up after expanding this many states.',
    unit: 'states',
    range: [0, Infinity],
    default: Infinity,
  },
  stages: {
    about: "Also gives the path after each of the planner's stages.",
    default: false,
  },
} as const satisfies Declarations;

/** Those that hold for each leg of a tour too. */
export const LEG_OPTIONS = omit(PLAN_OPTIONS, 'approach', 'previous', 'partial', 'stages');

export const TOUR_OPTIONS = {
  return: { about: 'Ends the tour where it began.', default: false },
  inOrder: { about: 'Keeps the stops in the order given.', default: false },
  ...LEG_OPTIONS,
} as const satisfies Declarations;

export type PlanOptions = Given<typeof PLAN_OPTIONS>;
export type ResolvedPlanOptions = Resolved<typeof PLAN_OPTIONS>;

export function resolvePlanOptions(given: PlanOptions): ResolvedPlanOptions {
  return resolveOptions('bad-query', PLAN_OPTIONS, given);
}
