// Plays a recording through a map.
import { describeJump, type LiveMap, type Update } from '../api/live-map.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkLabels, listOf } from '../base/label-ids.ts';
import { warningsOfLabels } from '../base/labels.ts';
import { isSameTransform } from '../base/transform.ts';
import { frameOf, type Mounting } from '../io/recordings/posed-frame.ts';
import type { Poses, RecordedFrame, Source } from '../io/recordings/source.ts';
import { findStrayPoses } from '../io/recordings/stray-poses.ts';

export interface PlayOptions extends Mounting {
  memoryBudget?: number;
}

interface Listeners {
  signal: AbortSignal;
  onProgress(share: number): void;
  onProblem(line: string): void;
  onUpdate?(update: Update): void;
}

export interface Played {
  frames: number;
  skipped: number;
  /** Whether mapping broke off before the recording's end. */
  isCut: boolean;
  /** For each frame: integration, meshing and the navmesh together. */
  update: { meanMs: number; maxMs: number };
  timings: { integrate: number; update: number };
}

/** More bad frames than this are counted, and not reported one by one. */
const MAX_REPORTS = 10;

/** Feeds every frame to the map, updating after each. None is dropped, since a recording can wait. */
export async function play(source: Source, map: LiveMap, options: PlayOptions & Listeners): Promise<Played> {
  const played: Played = {
    frames: 0,
    skipped: 0,
    isCut: false,
    update: { meanMs: 0, maxMs: 0 },
    timings: { integrate: 0, update: 0 },
  };
  const poses = await readPoses(source.frames, options.onProblem);
  const { terrain } = map.mesh.robot;
  const labelsSeen = terrain && new Set<string>();
  let isOverBudget = false;

  for (const [index, recorded] of source.frames.entries()) {
    if (options.signal.aborted) break;
    options.onProgress(index / source.frames.length);
    const { jumps } = map.status;
    const integrateMs = await orProblem(integrate(map, recorded, poses[index], options, labelsSeen));
    if (integrateMs instanceof NavMeshError) {
      played.skipped++;
      if (played.skipped <= MAX_REPORTS) options.onProblem(`Skipping ${describe(recorded, integrateMs)}`);
      continue;
    }

    if (map.status.jumps > jumps) options.onProblem(`${recorded.name}: ${describeJump(map.status)}`);
    const began = performance.now();
    const latest = await orProblem(map.update());
    if (latest instanceof NavMeshError) {
      if (!played.frames) throw latest;
      options.onProblem(`Stopping: ${latest.message}`);
      return { ...played, isCut: true };
    }
    countFrame(played, integrateMs, performance.now() - began);
    options.onUpdate?.(latest);
    if (!isOverBudget && map.status.megabytes > (options.memoryBudget ?? Infinity)) {
      isOverBudget = true;
      const remedy = 'raise --memory-budget, or give a larger --voxel-size';
      options.onProblem(
        `After ${played.frames} frames, the map is over its ${options.memoryBudget} MB and goes on growing; ${remedy}.`,
      );
    }
  }
  if (terrain) warningsOfLabels([...labelsSeen!], terrain, 'the recording').forEach((line) => options.onProblem(line));
  const last = await map.update({ flush: true });
  if (last.changed.length) options.onUpdate?.(last);
  return played;
}

/** Every frame's poses, or why it has none. Only the whole track shows which poses are stray. */
async function readPoses(frames: RecordedFrame[], warn: (line: string) => void): Promise<(Poses | NavMeshError)[]> {
  const poses: (Poses | NavMeshError)[] = [];
  for (const frame of frames) poses.push(await orProblem(frame.poses()));

  const track = poses.flatMap((found, index) => {
    if (found instanceof NavMeshError || !found.sensor.position.every(Number.isFinite)) return [];
    return { pose: found.sensor, time: frames[index].time, index };
  });
  const strays = findStrayPoses(track);
  for (const point of track) {
    if (strays.has(point)) poses[point.index] = new NavMeshError('bad-frame', strays.get(point)!);
  }
  const kept = track.filter((point) => !strays.has(point));
  if (kept.length > 1 && kept.every(({ pose }) => isSameTransform(pose, kept[0].pose)))
    warn(
      `The sensor never moves in ${kept.length} frames. If it did move, its poses are missing and the map is wrong.`,
    );
  return poses;
}

/** Returns how many milliseconds the map took, without the time for reading. Labels are read only given `labelsSeen`. */
async function integrate(
  map: LiveMap,
  recorded: RecordedFrame,
  poses: Poses | NavMeshError,
  options: PlayOptions,
  labelsSeen?: Set<string>,
): Promise<number> {
  if (poses instanceof NavMeshError) throw poses;
  const frame = { ...frameOf(await recorded.points(), poses, options), time: recorded.time };
  const labels = labelsSeen && (await recorded.labels?.());
  if (labels) {
    frame.labels = checkLabels(labels, frame.points.length / 3, 'point', 'bad-frame');
    for (const label of frame.labels.names.flatMap(listOf)) labelsSeen.add(label);
  }
  const began = performance.now();
  await map.integrate(frame);
  return performance.now() - began;
}

/** A fault in the input becomes a value. A bug is still thrown. */
function orProblem<T>(work: Promise<T>): Promise<T | NavMeshError> {
  return work.catch((error: unknown) => {
    if (error instanceof NavMeshError) return error;
    throw error;
  });
}

function describe({ name }: RecordedFrame, { message }: NavMeshError): string {
  return message.startsWith(name) ? message : `${name}: ${message}`;
}

function countFrame(played: Played, integrateMs: number, updateMs: number): void {
  const { update, timings } = played;
  played.frames++;
  timings.integrate += integrateMs;
  timings.update += updateMs;
  update.maxMs = Math.max(update.maxMs, integrateMs + updateMs);
  update.meanMs = (timings.integrate + timings.update) / played.frames;
}
