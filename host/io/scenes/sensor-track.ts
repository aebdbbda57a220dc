// The places that a cloud was recorded from, which tell its floors from its ceilings.
import { boundsOf, overlap } from '../../base/bounds.ts';
import { NavMeshError } from '../../base/errors.ts';
import { readTrajectory } from '../recordings/trajectory.ts';

/** x, y, z for each pose, as the file has them. */
export async function readSensorTrack(file: string, notes: string[]): Promise<Float64Array> {
  const rows = await readTrajectory(file, (line) => notes.push(line));
  return Float64Array.from(rows.flatMap(({ pose: { position } }) => (position.every(Number.isFinite) ? position : [])));
}

export function checkSensorTrack(file: string, track: Float64Array, points: Float64Array): void {
  const [ofTrack, ofCloud] = [track, points].map(boundsOf);
  // A scan of bare ground lies wholly under its sensor.
  ofCloud.max[2] = Infinity;
  if (overlap(ofTrack, ofCloud)) return;
  const problem = points.length ? 'lies outside the cloud' : 'is for point clouds, and this scene has none';
  throw new NavMeshError(
    'bad-scene',
    `the trajectory ${file} ${problem}; give one in the cloud's frame, or leave it out`,
  );
}
