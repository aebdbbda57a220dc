// A robot's shape and limits, once they have been checked.
import type { Point2 } from '../base/polygon.ts';
import type { RobotAbilities } from './abilities.ts';
import type { Chassis } from './chassis.ts';
import { extentsOf, type Footprint, outlineAround } from './footprint.ts';
import type { RobotLimits } from './limits.ts';
import { lowered, type Part, partsFrom, prismAround } from './parts.ts';

/** A robot as a mesh records it. */
export interface Robot extends Readonly<RobotLimits>, Readonly<RobotAbilities>, Readonly<Partial<Chassis>> {
  readonly name: string;
  /** With parts, this and the height make the one prism that holds them all. */
  readonly footprint: Footprint;
  /** Only for a body that is not one prism. */
  readonly parts?: readonly Part[];
  /** @internal In another posture, the wheels stay where they are. */
  readonly wheels?: Point2[];
}

type Body = Pick<Robot, 'footprint' | 'height' | 'parts' | 'maxStep'>;

export function bodyParts({ footprint, height, parts }: Body): readonly Part[] {
  return parts ?? [{ footprint, bottom: 0, top: height }];
}

/** The parts that the ground must carry: the lowest, and all that begin within a step of the ground. The others may overhang. */
export function baseParts(body: Body): Part[] {
  const parts = bodyParts(body);
  const highest = Math.max(body.maxStep, Math.min(...parts.map(({ bottom }) => bottom)));
  return parts.filter(({ bottom }) => bottom <= highest);
}

/** Whether a part, by its index in `bodyParts`, is one of those. */
export function isBase(body: Body, part: number): boolean {
  return !body.parts || baseParts(body).includes(body.parts[part]);
}

/** The outline around the base. */
export function baseOf(body: Body): Footprint {
  return outlineAround(baseParts(body).map(({ footprint }) => footprint));
}

/** Where a rigid chassis touches the ground: rear right, rear left, front right, front left. Any other has no wheels. */
export function wheelsOf(robot: Robot): Point2[] {
  const { wheelbase, rearAxle = 0, track = 0 } = robot;
  if (!wheelbase || robot.wheels) return robot.wheels ?? [];
  const [right, left] = extentsOf(baseOf(robot))[1];
  const sides = [(right + left - track) / 2, (right + left + track) / 2];
  return [rearAxle, rearAxle + wheelbase].flatMap((x) => sides.map((y): Point2 => [x, y]));
}

/** The robot with its second set of parts, if it has one. */
export function crouched(robot: Robot): Robot {
  const { crouch } = robot;
  if (!crouch) return robot;
  const parts = crouch.parts ? partsFrom('crouch.parts', crouch.parts) : lowered(bodyParts(robot), crouch.height);
  return { ...robot, ...bodyOf(parts), crouch: undefined, ...(robot.wheelbase && { wheels: wheelsOf(robot) }) };
}

/** One part that stands on the ground is a plain footprint and height. */
export function bodyOf(parts: readonly Part[]): Omit<Body, 'maxStep'> {
  return { ...prismAround(parts), parts: parts.length > 1 || parts[0].bottom ? parts : undefined };
}

/** From a cell's centre to the farthest corner of the next cell, in cells. */
const CENTRE_TO_FAR_CORNER = Math.hypot(1.5, 0.5);

/** The most that walkable ground rises from a cell's centre to the farthest corner of the next cell, in metres. */
export function riseBetweenCells({ maxStep, maxSlope }: Robot, cellSize: number): number {
  return Math.max(maxStep, CENTRE_TO_FAR_CORNER * cellSize * Math.tan(maxSlope));
}

/** The slope at which ground rises by so many metres between cells. */
export function slopeWithRise(rise: number, cellSize: number): number {
  return Math.atan(rise / (CENTRE_TO_FAR_CORNER * cellSize));
}
