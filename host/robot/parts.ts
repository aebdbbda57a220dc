// A body that is not one prism: a footprint for each band of height.
import type { Declarations } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkKeys, checkNumber, show } from '../base/validate.ts';
import { fromJson } from './ability-text.ts';
import { type Footprint, isWithin, outlineAround } from './footprint.ts';
import { LIMITS } from './limits.ts';
import { footprintFrom, SHAPE, type ShapeSpec } from './shape.ts';

/** A footprint between two heights above the ground, in metres. */
export interface Part {
  readonly footprint: Footprint;
  readonly bottom: number;
  readonly top: number;
}

/** A part as people describe it: with any one shape, and from the ground up unless it has a bottom. */
export interface PartSpec extends ShapeSpec {
  bottom?: number;
  top: number;
}

/** Each part that the ground does not carry, or that is taller than another, costs the build one more test. */
export const MAX_PARTS = 8;
const FORM = `give 1 to ${MAX_PARTS} parts, such as [{"length": 0.9, "width": 0.8, "bottom": 0, "top": 0.35}]`;

export const PARTS = {
  parts: {
    about: 'In place of one shape and a height: a list of parts, each with a shape, a `bottom` and a `top`.',
    written: 'json',
    fromText: (text: string) => fromJson<PartSpec[]>(text, FORM),
    check: (parts: readonly PartSpec[]): readonly PartSpec[] => partsFrom('parts', parts),
  },
} as const satisfies Declarations;

/** `padding` is Nav2's, for the parts that have none of their own. */
export function partsFrom(name: string, specs: readonly PartSpec[], padding?: number): Part[] {
  if (!Array.isArray(specs) || !specs.length || specs.length > MAX_PARTS)
    throw new NavMeshError('bad-robot', `${name} is ${show(specs)}; ${FORM}`);
  return specs.map((spec: PartSpec, i) => {
    const own = `${name}[${i}]`;
    checkKeys('bad-robot', own, spec, [...Object.keys(SHAPE), 'footprint_padding', 'bottom', 'top']);
    const top = checkNumber('bad-robot', `${own}.top`, spec.top, {
      min: 0.001,
      max: LIMITS.height.range[1],
      unit: 'metres',
    });
    const bottom = checkNumber('bad-robot', `${own}.bottom`, spec.bottom ?? 0, {
      min: 0,
      max: top,
      unit: 'metres, up to its top',
    });
    try {
      return { footprint: footprintFrom({ footprint_padding: padding, ...spec }), bottom, top };
    } catch (error) {
      throw new NavMeshError('bad-robot', `${own}: ${(error as Error).message}`);
    }
  });
}

/** The one prism that holds all the parts. */
export function prismAround(parts: readonly Part[]): { footprint: Footprint; height: number } {
  const footprint = outlineAround(parts.map((part) => part.footprint));
  return { footprint, height: Math.max(...parts.map(({ top }) => top)) };
}

/** All the room that the parts may take once the body is only so high, whether it sinks as a whole or draws in its top. */
export function lowered(parts: readonly Part[], height: number): Part[] {
  const drop = prismAround(parts).height - height;
  return parts.map(({ footprint, bottom, top }) => ({
    footprint,
    bottom: Math.max(bottom - drop, 0),
    top: Math.min(top, height),
  }));
}

/** The tallest parts grow to a greater height, and all are cut off at a lesser one. */
export function withHeight(parts: readonly Part[], height: number): Part[] {
  const tallest = prismAround(parts).height;
  return parts
    .filter(({ bottom }) => height >= tallest || bottom < height)
    .map((part) => ({ ...part, top: part.top === tallest ? height : Math.min(part.top, height) }));
}

/** Without the parts that lie inside another. */
export function outermost(parts: readonly Part[]): Part[] {
  const holds = (outer: Part, inner: Part) =>
    outer.bottom <= inner.bottom && outer.top >= inner.top && isWithin(inner.footprint, outer.footprint);
  return parts.filter(
    (part, i) => !parts.some((other, j) => j !== i && holds(other, part) && (j < i || !holds(part, other))),
  );
}
