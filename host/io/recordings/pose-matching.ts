// Gives each file of a folder its pose: by time where files and poses both have times, and otherwise line by line.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { median } from '../../base/arrays.ts';
import type { Warn } from '../../base/errors.ts';
import { hasUnitQuaternion, type Transform, withUnitQuaternion } from '../../base/transform.ts';
import { MAX_SWEEP } from './deskew.ts';
import { isOneSeries, type Reading, readingsOf } from './file-names.ts';
import { badFrame } from './source.ts';
import { describeSpan, Timeline } from './timeline.ts';
import { readPose, type TrajectoryRow } from './trajectory.ts';

export interface PosedFile {
  file: string;
  /** In seconds, if it is known. */
  time?: number;
  pose(): Promise<Transform>;
}

/** Each file's pose is in `NAME.pose.txt` beside it. */
export function matchPoseFiles(files: string[], warn: Warn): PosedFile[] {
  const poseFileOf = (file: string) => file.replace(/(\.depth)?\.\w+$/i, '.pose.txt');
  if (!files.some((file) => existsSync(poseFileOf(file))))
    throw badFrame(`its frames have no poses; give --trajectory FILE, or add ${poseFileOf(files[0])} and so on`);
  return inOrderTaken(files, warn).map((file) => ({ file, pose: () => readPose(poseFileOf(file)) }));
}

/** A SLAM program's keyframe N has its pose N, from 0. One that was stopped may have saved more of either. */
export function matchKeyframes(files: string[], rows: TrajectoryRow[], warn: Warn): PosedFile[] {
  if (files.length === rows.length) return matchByLine(files, rows, warn);
  const rowOf = (file: string) => rows[Number(basename(file).split('.')[0])];
  const posed = files.filter(rowOf);
  const counts = `it has ${files.length} keyframes and ${rows.length} poses`;
  if (!posed.length) throw badFrame(`${counts}; give one pose for each, or number the keyframes from 0`);
  warn(`${counts}; ${posed.length} are matched by the numbers in their names`);
  return matchByLine(posed, posed.map(rowOf), warn);
}

/** `files` are in the order of their names. `name` is the trajectory's, for messages. */
export function matchTrajectory(files: string[], rows: TrajectoryRow[], name: string, warn: Warn): PosedFile[] {
  if (rows[0].isPositionOnly)
    throw badFrame(`${name} has positions but no orientations; give full poses, such as LIO-SAM's transformations.pcd`);
  const timeline = timelineOf(rows);
  const readings = readingsOf(files);
  const isOneEach = rows.length === files.length;

  if (!readings.length || !timeline.samples.length) {
    if (isOneEach) return matchByLine(files, rows, warn);
    const untimed = readings.length ? 'the poses have' : "the frames' names have";
    throw badFrame(
      `it has ${files.length} frames and ${name} has ${rows.length} poses; ${untimed} no times, so give one line for each frame`,
    );
  }

  const reading = bestReading(readings, timeline);
  const covered = countCovered(reading, timeline);
  const isExact = reading.times.every((time) => timeline.hasSampleAt(time));
  const isSameClock = covered >= files.length / 2 && (isExact || !areLineNumbers(rows)) && !hasRepeatedTimes(rows);
  if (isOneEach && !isSameClock) {
    warn(`the times in ${name} are not those in the frames' names, so poses are matched to frames line by line`);
    return matchByLine(files, rows, warn);
  }
  if (!covered) {
    const frameTimes = reading.times.toSorted((a, b) => a - b);
    const frameSpan = describeSpan(frameTimes[0], frameTimes.at(-1)!);
    const poseSpan = describeSpan(timeline.samples[0].time, timeline.samples.at(-1)!.time);
    throw badFrame(
      `no frame has a pose near its time: the frames run ${frameSpan}, and ${name} ${poseSpan}; put both on one clock, with poses at most 2 s apart`,
    );
  }
  if (reading.remark) warn(reading.remark);
  return matchByTime(files, reading.times, timeline, name);
}

/** The pose at any time. Poses that are usually over a sweep apart are those of keyframes, and give none. */
export function motionOf(rows: TrajectoryRow[]): (time: number) => Transform {
  const timeline = timelineOf(rows);
  const { samples } = timeline;
  const usualGap = median(samples.slice(1).map(({ time }, i) => time - samples[i].time));
  return (time) => {
    if (usualGap <= MAX_SWEEP) return withUnitQuaternion(poseAt(timeline, time, 'the trajectory'));
    throw badFrame('the poses are too far apart to show the motion within a sweep');
  };
}

function poseAt(timeline: Timeline, time: number, name: string): Transform {
  const sample = timeline.at(time);
  if (!sample) throw badFrame(`${name} has no pose ${timeline.explainGap(time)}`);
  if (!hasUnitQuaternion(sample.transform))
    throw badFrame(`the pose in ${name} around ${time.toFixed(3)} s has no valid rotation`);
  return sample.transform;
}

function matchByTime(files: string[], times: number[], timeline: Timeline, name: string): PosedFile[] {
  return files
    .map((file, i) => ({ file, time: times[i], pose: async () => poseAt(timeline, times[i], name) }))
    .sort((a, b) => a.time - b.time);
}

function matchByLine(files: string[], rows: TrajectoryRow[], warn: Warn): PosedFile[] {
  const hasClock = rows.every(({ time }) => Number.isFinite(time)) && !areLineNumbers(rows) && !hasRepeatedTimes(rows);
  return inOrderTaken(files, warn).map((file, i) => ({
    file,
    time: hasClock ? rows[i].time : undefined,
    pose: async () => rows[i].pose,
  }));
}

function inOrderTaken(files: string[], warn: Warn): string[] {
  const [reading] = readingsOf(files);
  if (!reading?.remark || !isOneSeries(files)) return files;
  warn(reading.remark);
  const order = files.map((_, i) => i).sort((a, b) => reading.times[a] - reading.times[b]);
  return order.map((i) => files[i]);
}

function timelineOf(rows: TrajectoryRow[]): Timeline {
  const timeline = new Timeline();
  for (const { time, pose } of rows) {
    if (time === undefined || !Number.isFinite(time)) continue;
    // Interpolation would make a bad quaternion look like a good one, but it passes NaN on.
    const transform: Transform = hasUnitQuaternion(pose) ? pose : { ...pose, orientation: [NaN, NaN, NaN, NaN] };
    timeline.add({ time, transform });
  }
  return timeline;
}

/** The likeliest reading, unless another puts every frame on a pose, or is the first to put half of them near one. */
function bestReading(readings: Reading[], timeline: Timeline): Reading {
  const isDistinct = ({ times }: Reading) => new Set(times.map((time) => timeline.nearest(time))).size === times.length;
  const isExact = (reading: Reading) =>
    reading.times.every((time) => timeline.hasSampleAt(time)) && isDistinct(reading);
  const isCovered = (reading: Reading) => countCovered(reading, timeline) >= reading.times.length / 2;
  const [likeliest] = readings;
  return (
    readings.find(isExact) ?? (countCovered(likeliest, timeline) ? likeliest : readings.find(isCovered)) ?? likeliest
  );
}

function countCovered({ times }: Reading, timeline: Timeline): number {
  return times.filter((time) => timeline.at(time)).length;
}

function areLineNumbers(rows: TrajectoryRow[]): boolean {
  return [0, 1].some((first) => rows.every(({ time }, i) => time === first + i));
}

/** As when times were printed with too few digits. */
function hasRepeatedTimes(rows: TrajectoryRow[]): boolean {
  return new Set(rows.map(({ time }) => time)).size < rows.length;
}
