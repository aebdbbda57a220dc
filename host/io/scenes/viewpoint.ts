// A PCD file's VIEWPOINT is the pose of its sensor, but nothing says in which frame the points are. PCL's loader leaves
// them as they are, while its viewer moves them by the pose, and files are written for both.
import { cloudOf, type FileModel } from './model.ts';
import { boundsOfSamples, coreBounds, type Sample, samplesOf } from './samples.ts';

/** In metres above the ground, for a usual sensor. */
const SENSOR_HEIGHT = 1;
/** A cloud is clearly more level if its height is less than this share. */
const FLATTER = 0.7;

/** Whether most of the clouds that have a viewpoint look as if they were in their sensor's frame. */
export function areInSensorFrames(models: FileModel[]): boolean {
  const votes = models.map((model) => (model.viewpoint ? voteOf(samplesOf([model]), model.viewpoint) : 0));
  return votes.reduce((sum, vote) => sum + vote, 0) > 0;
}

/** Moves the positions in place. */
export function applyViewpoint(positions: Float64Array, m: number[]): void {
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    for (let row = 0; row < 3; row++) positions[at + row] = m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row];
  }
}

/** 1 for the sensor's frame, -1 for the world's, and 0 if there is no telling. */
function voteOf(samples: Sample[], viewpoint: number[]): number {
  const { min, max } = boundsOfSamples(samples);
  const moved = Float64Array.from(samples.flatMap(({ point }) => point));
  applyViewpoint(moved, viewpoint);
  const movedBounds = coreBounds(cloudOf(moved));

  // The world's frame is the one in which the scan lies level.
  const height = max[2] - min[2];
  const movedHeight = movedBounds.max[2] - movedBounds.min[2];
  if (movedHeight < FLATTER * height) return 1;
  if (height < FLATTER * movedHeight) return -1;

  // A scan surrounds its sensor, which is either at the origin or at the viewpoint.
  const [middleX, middleY] = boundsOfSamples(samples, 0.5).min;
  const distanceTo = ([x, y, z]: number[]) => Math.hypot(x - middleX, y - middleY, z - min[2] - SENSOR_HEIGHT);
  return Math.sign(distanceTo(viewpoint.slice(12, 15)) - distanceTo([0, 0, 0]));
}
