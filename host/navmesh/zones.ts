// Zones where the robot must go slowly or not at all.
import { type Bounds, boundsOf } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { area, crossesItself, type Point2 } from '../base/polygon.ts';
import { VERTICAL_REACH } from '../base/pose.ts';
import { checkEach, checkKeys, checkNumber, show } from '../base/validate.ts';

/** An upright prism that someone has drawn, in metres. */
export interface Outlined {
  /** A name for messages. */
  id?: string;
  /** A simple polygon. */
  outline: readonly Point2[];
  bottom?: number;
  top?: number;
}

/** It holds the ground between its heights, and up to 0.3 m beyond them. Without them, it holds every storey. */
export interface Zone extends Outlined {
  /** A share of the robot's speeds, while its position is inside. At 0, no part of its footprint may enter. */
  speed: number;
}

const MAX_CORNERS = 1024;

export function checkZones(zones: readonly Zone[]): Zone[] {
  return checkEach('zones', zones, checkZone);
}

export function checkZone(zone: Zone): Zone {
  return {
    ...checkOutlined('the zone', zone, 'speed'),
    speed: checkNumber('bad-setting', 'speed', zone.speed, { min: 0, max: 1, unit: "a share of the robot's" }),
  };
}

/** `ownKey` is the one that the caller checks. */
export function checkOutlined(name: string, zone: Outlined, ownKey: string): Outlined {
  checkKeys('bad-setting', name, zone, ['id', 'outline', 'bottom', 'top', ownKey]);
  const metres = (name: string, value: number, min = -1e8) =>
    checkNumber('bad-setting', name, value, { min, max: 1e8, unit: 'metres' });
  const corners = Array.isArray(zone.outline) && zone.outline.length <= MAX_CORNERS ? zone.outline : [];
  const outline = corners.map((corner, i): Point2 => [
    metres(`outline[${i}][0]`, corner?.[0]),
    metres(`outline[${i}][1]`, corner?.[1]),
  ]);
  if (outline.length < 3 || crossesItself(outline) || !area(outline)) {
    throw new NavMeshError(
      'bad-setting',
      `outline is ${show(zone.outline)}; give 3 to ${MAX_CORNERS} corners [x, y], in order around ${name}`,
    );
  }
  const { id, bottom, top } = zone;
  if (id !== undefined && typeof id !== 'string')
    throw new NavMeshError('bad-setting', `id is ${show(id)}; give a string`);
  return {
    ...(id !== undefined && { id }),
    outline,
    ...(bottom !== undefined && { bottom: metres('bottom', bottom) }),
    ...(top !== undefined && { top: metres('top', top, bottom) }),
  };
}

/** The box of the ground that a zone holds. As with a pose, a height stands for any ground near it: no floor is exact. */
export function boundsOfZone({ outline, bottom = -Infinity, top = Infinity }: Outlined): Bounds {
  const { min, max } = boundsOf(outline.flatMap(([x, y]) => [x, y, 0]));
  return { min: [min[0], min[1], bottom - VERTICAL_REACH], max: [max[0], max[1], top + VERTICAL_REACH] };
}

export function holdsHeight({ bottom = -Infinity, top = Infinity }: Zone, z: number): boolean {
  return z >= bottom - VERTICAL_REACH && z <= top + VERTICAL_REACH;
}
