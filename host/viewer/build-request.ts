// From a robot and its mesh back to the fewest choices that make them: a preset, and what differs from it.
import { keysOf } from '../base/declarations.ts';
import type { Point2 } from '../base/polygon.ts';
import { SETTINGS, type Settings } from '../navmesh/settings.ts';
import { ABILITIES } from '../robot/abilities.ts';
import { adjustRobot } from '../robot/adjust.ts';
import { circle, type Footprint, rectangle, sizeOf } from '../robot/footprint.ts';
import { LIMITS } from '../robot/limits.ts';
import { PRESETS } from '../robot/presets.ts';
import type { Robot } from '../robot/robot.ts';
import type { RobotSpec } from '../robot/spec.ts';
import type { MeshOutline } from './worker/outline.ts';

/** As a request's fields and the flags of `se2nav build` have it. */
export interface RobotRequest extends RobotSpec {
  robot?: string;
}

const KEYS = keysOf({ ...LIMITS, ...ABILITIES });

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function buildRequestOf({ robot, settings, zones, links }: MeshOutline): object {
  return {
    ...robotRequestOf(robot),
    ...changedSettings(settings),
    ...(zones.length && { zones }),
    ...(links.length && { links }),
  };
}

export function changedSettings(settings: Settings): Partial<Settings> {
  return Object.fromEntries(
    Object.entries(settings).filter(([key, value]) => value !== SETTINGS[key as keyof Settings].default),
  );
}

/** A polygon with round corners cannot be asked for, so such a robot's request keeps the shape that its mesh has. */
export function robotRequestOf(robot: Robot): RobotRequest {
  const shape = shapeOf(robot.footprint);
  if (!shape) return limitsOf(robot);
  const preset = Object.hasOwn(PRESETS, robot.name) ? robot.name : 'anymal';
  const request: RobotRequest = { robot: preset, ...(!isSame(robot.footprint, PRESETS[preset].footprint) && shape) };
  // One change can bring on another, as a steeper slope brings a steeper incline, so what differs is looked at twice.
  const changesFrom = (made: Robot) => limitsOf(robot, (key) => !isSame(robot[key], made[key]));
  Object.assign(request, changesFrom(PRESETS[preset]));
  return Object.assign(request, changesFrom(adjustRobot(PRESETS[preset], request)));
}

export function limitsOf(robot: Robot, isWanted: (key: (typeof KEYS)[number]) => boolean = () => true): RobotSpec {
  return Object.fromEntries(KEYS.filter((key) => key in robot && isWanted(key)).map((key) => [key, robot[key]]));
}

export function shapeOf(
  footprint: Footprint,
): { length: number; width: number } | { radius: number } | { footprint: readonly Point2[] } | undefined {
  const [length, width] = sizeOf(footprint);
  if (isSame(footprint, rectangle(length, width))) return { length, width };
  if (isSame(footprint, circle(footprint.padding))) return { radius: footprint.padding };
  return footprint.padding ? undefined : { footprint: footprint.outline };
}
