// What every kind of recording comes down to.
import { NavMeshError, type Warn } from '../../base/errors.ts';
import type { GivenLabels } from '../../base/label-ids.ts';
import type { Transform } from '../../base/transform.ts';

/** A recording, ready to be played. */
export interface Source {
  /** In the order in which they were taken. */
  frames: RecordedFrame[];
  /** Only a ROS recording has this. */
  provenance?: Provenance;
  close?(): void;
}

/** Where the points and poses of a ROS recording came from. */
export interface Provenance {
  topic: string;
  /** The coordinate frames from the world to the sensor. */
  chain: string[];
  poseTopics: string[];
}

/** Each frame reads itself, so that one which is damaged can be reported and passed over. */
export interface RecordedFrame {
  name: string;
  /** In seconds, if it is known. */
  time?: number;
  /** Cheap enough to ask of every frame before any is played. */
  poses(): Promise<Poses>;
  /** x, y, z for each point, in the sensor's frame. */
  points(): Promise<ArrayLike<number>>;
  /** What each point is, if the frame has a field of labels. This reads the frame again. */
  labels?(): Promise<GivenLabels | undefined>;
}

export interface Poses {
  sensor: Transform;
  /** The pose of the robot's base, if the recording has one. */
  base?: Transform;
}

export function badFrame(message: string): NavMeshError {
  return new NavMeshError('bad-frame', message);
}

/** For a message that would otherwise come with every frame. */
export function withoutRepeats(warn: Warn): Warn {
  const said = new Set<string>();
  return (line) => {
    if (!said.has(line)) warn(line);
    said.add(line);
  };
}
