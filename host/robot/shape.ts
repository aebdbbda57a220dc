// From a robot's shape as people describe it, Nav2's way included, to a checked `Footprint`.
import { NavMeshError } from '../base/errors.ts';
import { separation } from '../base/polygon-distance.ts';
import { area, crossesItself, type Point2 } from '../base/polygon.ts';
import { checkNumber, type Range, show } from '../base/validate.ts';
import { circle, type Footprint, rectangle } from './footprint.ts';

export interface ShapeSpec {
  length?: number;
  width?: number;
  radius?: number;
  /** The corners of a polygon, as a list or in a string as Nav2 has them; or the footprint of another `Robot`. */
  footprint?: readonly Point2[] | string | Footprint;
  /** Nav2's name for the radius. As in Nav2, a `footprint` overrides it. */
  robot_radius?: number;
  /** As in Nav2, each corner moves outward by this much along x and along y. */
  footprint_padding?: number;
}

export const SHAPE_KEYS = ['length', 'width', 'radius', 'footprint', 'robot_radius', 'footprint_padding'] as const;

const SIZE: Range = { min: 0.01, max: 20, unit: 'metres' };
const COORDINATE: Range = { min: -20, max: 20, unit: 'metres' };
const MAX_CORNERS = 256;

export function footprintFrom(spec: ShapeSpec): Footprint {
  const footprint = bareFootprint(withoutNav2Names(spec));
  const padding = checkNumber('bad-robot', 'footprint_padding', spec.footprint_padding ?? 0, { ...SIZE, min: 0 });
  // Checked again, since a mesh file must hold only what can be read back.
  return padding ? checkFootprint(padAsNav2(footprint, padding)) : footprint;
}

function withoutNav2Names(spec: ShapeSpec): ShapeSpec {
  const footprint = typeof spec.footprint === 'string' ? cornersIn(spec.footprint) : spec.footprint;
  const hasCorners = footprint !== undefined && !(Array.isArray(footprint) && !footprint.length);
  if (hasCorners || spec.robot_radius === undefined) return { ...spec, footprint };
  return { ...spec, footprint: circle(checkNumber('bad-robot', 'robot_radius', spec.robot_radius, SIZE)) };
}

function cornersIn(text: string): Point2[] {
  const pair = /\[([^[\],]+),([^[\],]+)\]/g;
  if (!/^\s*(\[[\s,]*\])?\s*$/.test(text.replace(pair, ''))) {
    throw new NavMeshError('bad-robot', `footprint is ${show(text)}; give its corners as [[x, y], ...], in metres`);
  }
  const numberIn = (part: string) => (part.trim() ? Number(part) : NaN);
  return Array.from(text.matchAll(pair), ([, x, y]) => [numberIn(x), numberIn(y)]);
}

function bareFootprint({ length, width, radius, footprint }: ShapeSpec): Footprint {
  const shapes = [length ?? width, radius, footprint].filter((shape) => shape !== undefined);
  if (shapes.length !== 1) {
    throw new NavMeshError('bad-robot', 'the robot needs exactly one shape: length and width, radius, or footprint');
  }
  if (radius !== undefined) return circle(checkNumber('bad-robot', 'radius', radius, SIZE));
  if (footprint === undefined) {
    return rectangle(checkNumber('bad-robot', 'length', length, SIZE), checkNumber('bad-robot', 'width', width, SIZE));
  }
  const whole = Array.isArray(footprint) ? { outline: footprint, padding: 0 } : { ...(footprint as Footprint) };
  if (!Array.isArray(whole.outline) || whole.outline.length > MAX_CORNERS) {
    const remedy = `give 3 to ${MAX_CORNERS} corners as [[x, y], ...]`;
    throw new NavMeshError('bad-robot', `footprint is ${show(footprint)}; ${remedy}`);
  }
  return checkFootprint(whole);
}

function checkFootprint({ outline, padding }: Footprint): Footprint {
  const corners = outline.map((corner, i): Point2 => {
    const coordinate = (axis: number) =>
      checkNumber('bad-robot', `footprint[${i}][${axis}]`, corner?.[axis], COORDINATE);
    return [coordinate(0), coordinate(1)];
  });
  checkNumber('bad-robot', 'footprint.padding', padding, { ...SIZE, min: 0 });
  if (crossesItself(corners)) {
    throw new NavMeshError('bad-robot', 'footprint crosses itself; list its corners in order around it');
  }
  if (!(corners.length && (padding > 0 || area(corners) > 0))) {
    throw new NavMeshError('bad-robot', 'footprint has no area; give three or more corners that are not in line');
  }
  return { outline: corners, padding };
}

/**
 * Nav2 moves each corner away from both axes, so a rectangle keeps its sharp corners, and a circle's polygon gains up
 * to √2 times the padding. That can move a concave or off-centre outline off the body; it then gets √2 all round,
 * which covers both.
 */
function padAsNav2({ outline, padding }: Footprint, margin: number): Footprint {
  const moved = outline.map(([x, y]): Point2 => [x + Math.sign(x) * margin, y + Math.sign(y) * margin]);
  const coversBody = outline.length > 2 && outline.every((corner) => separation(moved, [corner]).distance === 0);
  return coversBody ? { outline: moved, padding } : { outline, padding: padding + Math.SQRT2 * margin };
}
