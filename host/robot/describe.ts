// From a checked robot back to how people describe it: as a request, as a robot file, and in a line.
import { degrees } from '../base/angles.ts';
import { angleText } from '../base/command-words.ts';
import { declaredIn, isAngle, keysOf } from '../base/declarations.ts';
import { metres } from '../base/format.ts';
import type { Point2 } from '../base/polygon.ts';
import { isSame } from '../base/same.ts';
import { adjustRobot } from './adjust.ts';
import { CHASSIS } from './chassis.ts';
import { circle, type Footprint, rectangle, sizeOf } from './footprint.ts';
import { LIMITS } from './limits.ts';
import { partsFrom, type PartSpec } from './parts.ts';
import { PRESETS } from './presets.ts';
import type { Robot } from './robot.ts';
import type { RobotSpec } from './spec.ts';

/** As a request's fields and the flags of `se2nav build` have it. */
export interface RobotRequest extends RobotSpec {
  robot?: string;
}

/** The plainest keys for a footprint. A polygon with round corners has none. */
export function shapeOf(
  footprint: Footprint,
): { length: number; width: number } | { radius: number } | { footprint: readonly Point2[] } | undefined {
  const [length, width] = sizeOf(footprint);
  if (isSame(footprint, rectangle(length, width))) return { length, width };
  if (isSame(footprint, circle(footprint.padding))) return { radius: footprint.padding };
  return footprint.padding ? undefined : { footprint: footprint.outline };
}

export function plainParts(parts: readonly PartSpec[]): PartSpec[] {
  return partsFrom('parts', parts).map(({ footprint, bottom, top }) => ({
    bottom,
    top,
    ...(shapeOf(footprint) ?? { footprint }),
  }));
}

/** All but the name and the one shape. It has parts or a height, and never both. */
function keysBesidesShape({ parts, crouch, terrain, ...robot }: Robot): RobotSpec {
  return {
    ...(parts && { parts: plainParts(parts) }),
    ...declaredIn({ ...LIMITS, ...CHASSIS }, { ...robot, ...(parts && { height: undefined }) }),
    ...(crouch && { crouch: { ...crouch, ...(crouch.parts && { parts: plainParts(crouch.parts) }) } }),
    ...(terrain && { terrain }),
  };
}

/** A preset, and what differs from it. A polygon with round corners cannot be asked for, so it stays as its mesh has it. */
export function robotRequestOf(robot: Robot): RobotRequest {
  const shape = robot.parts ? {} : shapeOf(robot.footprint);
  const keys: RobotSpec = keysBesidesShape(robot);
  if (!shape) return { ...keys, wheelbase: robot.wheelbase ?? 0 };
  const preset = Object.hasOwn(PRESETS, robot.name) ? robot.name : 'anymal';
  const request: RobotRequest = { robot: preset, ...(!isSame(robot.footprint, PRESETS[preset].footprint) && shape) };
  if (PRESETS[preset].wheelbase && !robot.wheelbase) request.wheelbase = 0;
  // One change can bring on another, as a steeper slope brings a steeper incline, so what differs is looked at twice.
  const changesFrom = (made: Robot) =>
    Object.fromEntries(
      Object.entries(keys).filter(([key]) => !isSame(robot[key as keyof Robot], made[key as keyof Robot])),
    );
  Object.assign(request, changesFrom(PRESETS[preset]));
  return Object.assign(request, changesFrom(adjustRobot(PRESETS[preset], request)));
}

export function withAngleUnits(spec: RobotSpec): Record<string, unknown> {
  const angles = keysOf(LIMITS).filter((key) => isAngle(LIMITS[key]) && key in spec);
  return { ...spec, ...Object.fromEntries(angles.map((key) => [key, angleText(spec[key]!)])) };
}

/** YAML that reads back as the very same robot. */
export function robotFileOf(robot: Robot): string {
  const { name, footprint, parts } = robot;
  const keys = withAngleUnits({ ...(!parts && (shapeOf(footprint) ?? { footprint })), ...keysBesidesShape(robot) });
  const lines = Object.entries(keys).map(([key, value]) => {
    if (key === 'parts') return `parts:${(value as PartSpec[]).map((part) => `\n  - ${flowOf(part)}`).join('')}`;
    return `${key}: ${key === 'terrain' ? JSON.stringify(value) : flowOf(value)}`;
  });
  return `name: ${JSON.stringify(name)}\n${lines.join('\n')}\n`;
}

export function summaryOf(robot: Robot): string {
  const { name, footprint, height, parts, wheelbase, groundClearance, maxStep, maxSlope, crouch } = robot;
  const [length, width] = sizeOf(footprint).map((side) => metres(side));
  const facts = [
    `${length} × ${width} × ${height} m${parts && parts.length > 1 ? ` in ${parts.length} parts` : ''}`,
    `step ${maxStep} m`,
    `slope ${degrees(maxSlope)}`,
    wheelbase && `wheelbase ${wheelbase} m, ground clearance ${groundClearance} m`,
    crouch && `crouches to ${crouch.height} m`,
  ];
  return `${name}: ${facts.filter(Boolean).join(', ')}`;
}

/** On one line, for values whose keys and words need no quotes. */
function flowOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return `${value}`;
  if (Array.isArray(value)) return `[${value.map(flowOf).join(', ')}]`;
  const entries = Object.entries(value).map(([key, inner]) => `${key}: ${flowOf(inner)}`);
  return `{ ${entries.join(', ')} }`;
}
