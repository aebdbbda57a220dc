// SDFormat's primitive shapes as triangles that face outwards, each in its own frame.
import earcut from 'earcut';
import { Vector3 } from 'three';
import { contains, type Point2 } from '../../../base/polygon.ts';
import { merge, type Model, ModelBuilder } from '../model.ts';
import { counterClockwise } from '../triangulate.ts';
import { type Element, fault, select } from '../xml.ts';
import { valuesOf } from './values.ts';

type Point = readonly number[];

/** Round shapes become polygons that enclose them, and stand out by about this many metres at most. */
const TOLERANCE = 0.005;
const FEWEST_SIDES = 16;
const MOST_SIDES = 256;

/** Undefined for a kind that is no primitive. Sizes that are left out have SDFormat's defaults. */
export function primitiveOf(shape: Element): Model | undefined {
  const radius = (otherwise: number) => sizesOf(shape, 'radius', [otherwise])[0];
  const halfLength = () => sizesOf(shape, 'length', [1])[0] / 2;
  switch (shape.name) {
    case 'box': {
      const [x, y, z] = sizesOf(shape, 'size', [1, 1, 1]).map((size) => size / 2);
      return prism(
        [
          [-x, -y],
          [x, -y],
          [x, y],
          [-x, y],
        ],
        [],
        -z,
        z,
      );
    }
    case 'cylinder':
      return revolve([
        [0, -halfLength()],
        [radius(1), -halfLength()],
        [radius(1), halfLength()],
        [0, halfLength()],
      ]);
    case 'cone':
      return revolve([
        [0, -halfLength()],
        [radius(0.5), -halfLength()],
        [0, halfLength()],
      ]);
    case 'sphere':
      return capsule(radius(1), 0);
    case 'capsule':
      return capsule(radius(0.5), halfLength());
    case 'ellipsoid':
      return ellipsoid(sizesOf(shape, 'radii', [1, 1, 1]));
    default:
      return undefined;
  }
}

/** The polylines of one geometry are extruded together, upwards from z = 0. One that lies within another is a hole. */
export function extrudePolylines(polylines: Element[]): Model {
  const [height] = sizesOf(polylines[0], 'height', [1]);
  const rings = polylines.map((polyline) => {
    const ring = select(polyline, 'point').map((point) => valuesOf(point, 2) as unknown as Point2);
    if (ring.length < 3) throw fault(polyline, `has ${ring.length} points and needs three`);
    return signedArea(ring) < 0 ? ring.reverse() : ring;
  });
  const around = rings.map((ring) =>
    rings.filter((other) => other !== ring && ring.every((point) => contains(other, ...point))),
  );
  const solids = rings.flatMap((ring, i) => {
    if (around[i].length % 2) return [];
    const holes = rings.filter((_, j) => around[j].length === around[i].length + 1 && around[j].includes(ring));
    return [
      prism(
        ring,
        holes.map((hole) => hole.toReversed()),
        0,
        height,
      ),
    ];
  });
  return merge(solids);
}

/** Undefined for a mesh that is flat. */
export async function convexHullOf({ positions }: Model): Promise<Model | undefined> {
  const { ConvexHull } = await import('three/addons/math/ConvexHull.js');
  const points = Array.from({ length: positions.length / 3 }, (_, i) => new Vector3().fromArray(positions, 3 * i));
  if (!hasVolume(points)) return undefined;
  const { faces } = new ConvexHull().setFromPoints(points);
  const model = new ModelBuilder();
  for (const face of faces) {
    for (const edge of [0, 1, 2]) model.addVertex(...face.getEdge(edge).head().point.toArray());
    model.addTriangle(model.vertices - 3, model.vertices - 2, model.vertices - 1);
  }
  return model.finish();
}

function hasVolume(points: Vector3[]): boolean {
  const offsets = points.map((point) => point.clone().sub(points[0]));
  const longest = (vectors: Vector3[]) => vectors.reduce((a, b) => (b.lengthSq() > a.lengthSq() ? b : a));
  const along = longest(offsets);
  const normal = longest(offsets.map((offset) => offset.clone().cross(along))).normalize();
  return offsets.some((offset) => Math.abs(offset.dot(normal)) > 1e-6 * along.length());
}

/** A rectangle at z = 0 that faces up. */
export function rectangle([left, bottom]: Point, [right, top]: Point): Model {
  return {
    positions: Float64Array.of(left, bottom, 0, right, bottom, 0, right, top, 0, left, top, 0),
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
  };
}

/** The numbers in a child of `parent`, which are as many as the defaults. */
export function vectorOf(parent: Element, name: string, defaults: number[]): number[] {
  const [element] = select(parent, name);
  return element ? valuesOf(element, defaults.length) : defaults;
}

export function sizesOf(shape: Element, name: string, defaults: number[]): number[] {
  const sizes = vectorOf(shape, name, defaults);
  if (sizes.some((size) => size < 0)) throw fault(shape, `has a negative <${name}>`);
  return sizes;
}

/** The outline runs counter-clockwise, and the holes clockwise. */
function prism(outline: Point[], holes: Point[][], bottom: number, top: number): Model {
  const model = new ModelBuilder();
  const rings = [outline, ...holes];
  const starts: number[] = [];
  // Point i has vertex 2i at the bottom, and 2i + 1 at the top.
  for (const ring of rings) {
    const start = model.vertices / 2;
    starts.push(start);
    for (const [i, [x, y]] of ring.entries()) {
      model.addVertex(x, y, bottom);
      model.addVertex(x, y, top);
      const here = 2 * (start + i);
      const next = 2 * (start + ((i + 1) % ring.length));
      model.addFan([here, next, next + 1, here + 1]);
    }
  }
  const flat = rings.flat(2);
  const cap = counterClockwise(flat, earcut(flat, starts.slice(1)));
  model.addTriangles(cap.map((point) => 2 * point + 1));
  model.addTriangles(cap.map((point) => 2 * point).reverse());
  return model.finish();
}

function capsule(radius: number, halfLength: number): Model {
  const steps = sidesFor(radius) / 4;
  const step = Math.PI / 2 / steps;
  const outer = radius / Math.cos(step / 2);
  // The corners lie half a step off the pole and the equator, so that the faces touch the shape there.
  const dome = Array.from({ length: steps }, (_, i) => [
    outer * Math.cos((i + 0.5) * step),
    halfLength + outer * Math.sin((i + 0.5) * step),
  ]);
  dome.push([0, halfLength + radius]);
  return revolve([...dome.map(([r, z]) => [r, -z]).reverse(), ...dome]);
}

function ellipsoid(radii: number[]): Model {
  const largest = Math.max(...radii) || 1;
  const { positions, indices } = capsule(largest, 0);
  return { positions: positions.map((value, i) => (value * radii[i % 3]) / largest), indices };
}

/** Turns a profile of radii and heights, from the bottom up, about Z. */
function revolve(profile: Point[]): Model {
  const sides = sidesFor(Math.max(...profile.map(([radius]) => radius)));
  const step = (2 * Math.PI) / sides;
  const model = new ModelBuilder();
  for (const [radius, z] of profile) {
    const outer = radius / Math.cos(step / 2);
    for (let i = 0; i < sides; i++)
      model.addVertex(outer * Math.cos((i + 0.5) * step), outer * Math.sin((i + 0.5) * step), z);
  }
  for (let ring = 0; ring + 1 < profile.length; ring++) {
    for (let i = 0; i < sides; i++) {
      const here = ring * sides + i;
      const next = ring * sides + ((i + 1) % sides);
      if (profile[ring][0] > 0) model.addTriangle(here, next, next + sides);
      if (profile[ring + 1][0] > 0) model.addTriangle(here, next + sides, here + sides);
    }
  }
  return model.finish();
}

/** A multiple of four. */
function sidesFor(radius: number): number {
  const sides = Math.PI / Math.acos(radius / (radius + TOLERANCE));
  return 4 * Math.ceil(Math.min(Math.max(sides, FEWEST_SIDES), MOST_SIDES) / 4);
}

function signedArea(ring: Point[]): number {
  return ring.reduce((sum, [x, y], i) => sum + (ring.at(i - 1)![0] * y - x * ring.at(i - 1)![1]) / 2, 0);
}
