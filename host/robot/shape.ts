// From a robot's shape as people describe it, Nav2's way included, to a checked `Footprint`.
import { checkValue, type Declarations, type Given, pick, resolve } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { separation } from '../base/polygon-distance.ts';
import { area, crossesItself, type Point2 } from '../base/polygon.ts';
import { checkNumber, type Range, show } from '../base/validate.ts';
import { circle, type Footprint, rectangle } from './footprint.ts';

const SIZE = { unit: 'm', range: [0.01, 20] } as const;
const MARGIN = { unit: 'm', range: [0, 20] } as const;

/** A robot has one shape. */
export const SHAPE = {
  length: { about: 'With a width, the footprint is a rectangle.', ...SIZE },
  width: { about: 'With a length, the footprint is a rectangle.', ...SIZE },
  radius: { about: 'The footprint is a circle.', ...SIZE },
  footprint: {
    about: 'The corners of a polygon, as a list or in a string as Nav2 has them: [[x, y], ...].',
    written: 'corners',
    check: (corners: readonly Point2[] | string | Footprint): typeof corners =>
      typeof corners === 'string' ? cornersIn(corners) : corners,
  },
} as const satisfies Declarations;

/** Nav2's keys, which can be pasted into a robot's file. */
export const NAV2_SHAPE = {
  robot_radius: { about: 'As in Nav2, a footprint overrides it.', ...SIZE },
  footprint_padding: { about: 'As in Nav2, each corner moves outward by this much along x and along y.', ...MARGIN },
} as const satisfies Declarations;

export type ShapeSpec = Given<typeof SHAPE & typeof NAV2_SHAPE>;

const COORDINATE: Range = { min: -20, max: 20, unit: 'metres' };
const MAX_CORNERS = 256;

export function footprintFrom(spec: ShapeSpec): Footprint {
  const footprint = bareFootprint(withNav2Radius(resolve('bad-robot', SHAPE, spec), spec.robot_radius));
  const { footprint_padding: padding } = resolve('bad-robot', pick(NAV2_SHAPE, 'footprint_padding'), spec);
  // Checked again, since a mesh file must hold only what can be read back.
  return padding ? checkFootprint(padAsNav2(footprint, padding)) : footprint;
}

function withNav2Radius(shape: ShapeSpec, radius?: number): ShapeSpec {
  const { footprint } = shape;
  const hasCorners = footprint !== undefined && !(Array.isArray(footprint) && !footprint.length);
  if (hasCorners || radius === undefined) return shape;
  return { ...shape, footprint: circle(checkValue('bad-robot', 'robot_radius', radius, NAV2_SHAPE.robot_radius)) };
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
  if (radius !== undefined) return circle(radius);
  if (footprint === undefined) {
    const side = (key: 'length' | 'width', metres?: number) => checkValue('bad-robot', key, metres, SHAPE[key]);
    return rectangle(side('length', length), side('width', width));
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
  checkValue('bad-robot', 'footprint.padding', padding, NAV2_SHAPE.footprint_padding);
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
