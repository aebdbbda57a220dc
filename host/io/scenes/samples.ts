// Even samples of a scene. Guesses rest on these, so that a few outliers do not sway them.
import { groupBy } from '../../base/arrays.ts';
import { type Bounds, boundsFrom, type Point3 } from '../../base/bounds.ts';
import { evenly } from '../../base/random.ts';
import { forEachNormal, type Model } from './model.ts';

export interface Sample {
  point: Point3;
  /** Of unit length. A cloud's points have none. */
  normal?: Point3;
  /** How much of a mesh's surface the sample stands for. */
  area: number;
}

const SAMPLE_COUNT = 4096;
/** The share of the samples, at each end of an axis, that may be outliers. */
const OUTLIERS = 0.01;

/** Faces are sampled by their area, and points by their number. */
export function samplesOf(models: Model[]): Sample[] {
  const clouds = models.filter(({ indices }) => !indices.length);
  const points = clouds.reduce((sum, { positions }) => sum + positions.length / 3, 0);
  const share = Math.min(1, SAMPLE_COUNT / points);
  return [...sampleFaces(models), ...clouds.flatMap(({ positions }) => samplePoints(positions, share))];
}

/** The box that holds a model except for its outliers. */
export function coreBounds(model: Model): Bounds {
  return boundsOfSamples(samplesOf([model]));
}

/**
 * In a small scene, one stray face has more than an outlier's share of the area. But no scene is much taller than the root of
 * its area, so a face that lies farther than that above or below the others is no part of it.
 */
export function withoutStrayFaces(samples: Sample[]): Sample[] {
  const faces = [...groupBy(samples, (sample) => sample).values()].sort((a, b) => a.length - b.length);
  // The largest face may be the stray itself.
  const area = faces.slice(0, -1).reduce((sum, face) => sum + face.length * face[0].area, 0);
  if (!area) return samples;
  const middle = boundsOfSamples(
    faces.map(([sample]) => sample),
    0.5,
  ).min[2];
  return samples.filter(({ point }) => Math.abs(point[2] - middle) <= 2 * Math.sqrt(area));
}

/** The box that leaves out this share of the samples on each side. A half gives the median. */
export function boundsOfSamples(samples: Sample[], share = OUTLIERS): Bounds {
  const dropped = Math.floor(share * (samples.length - 1));
  return boundsFrom((axis) => {
    const sorted = new Float64Array(samples.map(({ point }) => point[axis])).sort();
    return samples.length ? [sorted[dropped], sorted[sorted.length - 1 - dropped]] : [0, 0];
  });
}

function samplePoints(positions: Float64Array, share: number): Sample[] {
  const points = positions.length / 3;
  return evenly(points, Math.ceil(share * points)).map((i) => ({
    point: [positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]],
    area: 0,
  }));
}

function sampleFaces(models: Model[]): Sample[] {
  // Numbers that a closure changes would each be allocated.
  const sums = { total: 0.0, passed: 0.0 };
  const lengthOf = (normal: Float64Array) =>
    Math.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  for (const model of models) {
    forEachNormal(model, (_, normal) => {
      sums.total += lengthOf(normal) / 2;
    });
  }
  const area = sums.total / SAMPLE_COUNT;
  if (!(area > 0 && area < Infinity)) return [];

  const samples: Sample[] = [];
  for (const model of models) {
    forEachNormal(model, (at, normal) => {
      const length = lengthOf(normal);
      sums.passed += length / 2;
      const due = Math.round(sums.passed / area);
      if (samples.length >= due) return;
      const unit: Point3 = [normal[0] / length, normal[1] / length, normal[2] / length];
      const sample: Sample = { point: medianCorner(model, at), normal: unit, area };
      while (samples.length < due) samples.push(sample);
    });
  }
  return samples;
}

/** The middle of a triangle's three values on each axis, which one stray vertex cannot move far. */
function medianCorner({ positions, indices }: Model, at: number): Point3 {
  const median = (axis: number) => {
    const a = positions[3 * indices[at] + axis];
    const b = positions[3 * indices[at + 1] + axis];
    const c = positions[3 * indices[at + 2] + axis];
    return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  };
  return [median(0), median(1), median(2)];
}
