import { NavMeshError } from '../errors.ts';
import type { Frame } from '../online/frame.ts';
import type { LiveMap, Update } from '../online/live-map.ts';
import type { Point, Pose } from '../pose.ts';
import type { Point3 } from '../scene.ts';
import { apply, compose, IDENTITY, levelling, matrixOf, type Transform } from '../transform.ts';
import type { PosedCloud, Source } from './source.ts';

export interface PlayOptions {
  /** The way down in the recording's world. The map is turned by the least angle that makes it level. */
  gravity?: Point3;
  /** Where the sensor is from the robot's position on the ground: forward, left and up. */
  sensorAt?: Point;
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
  /** Whether the recording broke off. */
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
  const { update, timings } = played;
  try {
    for await (const { name, read } of source.frames) {
      if (options.signal.aborted) break;
      options.onProgress((played.frames + played.skipped) / source.count);
      let began: number;
      try {
        const frame = frameOf(await read(), options);
        began = performance.now();
        await map.integrate(frame);
      } catch (error) {
        if (!(error instanceof NavMeshError)) throw error;
        if (++played.skipped <= MAX_REPORTS)
          options.onProblem(`Skipping ${error.message.startsWith(name) ? '' : `${name}: `}${error.message}`);
        continue;
      }
      const integrated = performance.now();
      const latest = await map.update();
      timings.integrate += integrated - began;
      timings.update += performance.now() - integrated;
      update.maxMs = Math.max(update.maxMs, performance.now() - began);
      update.meanMs = (timings.integrate + timings.update) / ++played.frames;
      options.onUpdate?.(latest);
    }
  } catch (error) {
    if (!(error instanceof NavMeshError) || !played.frames) throw error;
    options.onProblem(`Stopping: ${error.message}`);
    played.isCut = true;
  }
  return played;
}

function frameOf({ points, pose: recorded, base }: PosedCloud, { gravity, sensorAt }: PlayOptions): Frame {
  const level = (transform: Transform) => (gravity ? compose(levelling(gravity), transform) : transform);
  const pose = level(recorded);
  if (base) return { points, pose, robotPose: poseBehind(level(base), { x: 0, y: 0, z: 0 }) };
  return { points, pose, robotPose: sensorAt && poseBehind(pose, sensorAt) };
}

/** The level pose from which a frame lies at `offset`. A frame whose y points down is optical, and faces along its z. */
function poseBehind({ position, orientation }: Transform, offset: Point): Pose {
  const m = matrixOf(orientation);
  const ahead = m[7] < -0.5 ? 2 : 0;
  const yaw = Math.atan2(m[3 + ahead], m[ahead]);
  const [dx, dy, dz] = apply({ ...IDENTITY, orientation: [0, 0, Math.sin(yaw / 2), Math.cos(yaw / 2)] }, [
    offset.x,
    offset.y,
    offset.z,
  ]);
  return { x: position[0] - dx, y: position[1] - dy, z: position[2] - dz, yaw };
}
