// From a robot and its mesh back to the fewest choices that make them: a preset, and what differs from it.
import { SETTINGS, type Settings } from '../navmesh/settings.ts';
import { robotRequestOf } from '../robot/describe.ts';
import type { MeshOutline } from './worker/outline.ts';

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
