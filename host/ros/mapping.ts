// Takes scans to the map as fast as it can use them. A scan waits a little for its pose; if the map falls behind, several
// scans share one update, and then the oldest are dropped.
import { describeJump, type LiveMap } from '../api/live-map.ts';
import { NavMeshError, unlessRefused } from '../base/errors.ts';
import { transformPoints } from '../base/transform.ts';
import { deskew, endOf } from '../io/recordings/deskew.ts';
import type { Frame } from '../mapping/frame.ts';
import type { Localizer } from './localizer.ts';
import type { Log } from './log.ts';
import { RecentValues } from './recent-values.ts';
import type { Scan } from './sensors.ts';
import type { SilenceWatch } from './silence.ts';

/** What has become of the scans since the node started. */
export interface ScanCounts {
  received: number;
  used: number;
  /** For newer ones, since the map was busy. */
  dropped: number;
  /** They had no pose, or could not be read. */
  refused: number;
}

/** In milliseconds: how long a scan waits for its pose, and how long the sensors pause before the map catches up. */
const POSE_WAIT = 2000;
const PAUSE = 500;
/** For each sensor, how many scans with a pose may wait for the map, and how many without one for tf. */
const MOST_READY = 4;
const MOST_WAITING = 30;

export class Mapping {
  readonly counts: ScanCounts = { received: 0, used: 0, dropped: 0, refused: 0 };
  /** In milliseconds, from a scan's arrival to the mesh that shows it. */
  readonly latencies = new RecentValues();
  readonly #map: LiveMap;
  readonly #localizer: Localizer;
  readonly #watch: SilenceWatch;
  readonly #log: Log;
  readonly #readsLabels: boolean;
  readonly #queues = new Map<string, Scan[]>();
  #wake = () => {};

  constructor(map: LiveMap, localizer: Localizer, watch: SilenceWatch, log: Log) {
    this.#map = map;
    this.#localizer = localizer;
    this.#watch = watch;
    this.#log = log;
    this.#readsLabels = map.mesh.robot.terrain !== undefined;
  }

  add(scan: Scan): void {
    const queue = this.#queues.get(scan.topic) ?? [];
    this.#queues.set(scan.topic, queue);
    this.counts.received++;
    if (queue.push(scan) > MOST_WAITING) {
      const oldest = queue.shift()!;
      if (this.#hasPose(oldest)) this.counts.dropped++;
      else this.#refuse(oldest, `tf has no pose of ${oldest.frame} at its time yet`);
    }
    this.#wake();
  }

  /** Tells the mapping that a pose which it waits for may have come. */
  wake(): void {
    if ([...this.#queues.values()].some((queue) => queue.length)) this.#wake();
  }

  async run(stop: AbortSignal): Promise<void> {
    let isFlushed = true;
    let updatedAt = 0;
    while (!stop.aborted) {
      const used: Scan[] = [];
      for (const scan of this.#takeReady()) if (await this.#integrate(scan)) used.push(scan);
      if (used.length || (!isFlushed && performance.now() - updatedAt >= PAUSE)) {
        isFlushed = !used.length;
        await this.#map.update({ flush: isFlushed });
        updatedAt = performance.now();
        for (const { arrival } of used) this.latencies.add(updatedAt - arrival);
      } else {
        await this.#rest();
      }
    }
  }

  #rest(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, PAUSE / 2);
      this.#wake = () => resolve(clearTimeout(timer));
    });
  }

  /** The scans that have their pose, or have waited long enough for it, in the order of their arrival. */
  #takeReady(): Scan[] {
    const isReady = (scan: Scan) =>
      (this.#hasPose(scan) && this.#hasMotion(scan)) || performance.now() - scan.arrival > POSE_WAIT;
    const ready = [...this.#queues.values()].flatMap((queue) => {
      const taken = queue.splice(0, queue.findLastIndex(isReady) + 1);
      this.counts.dropped += Math.max(taken.length - MOST_READY, 0);
      return taken.slice(-MOST_READY);
    });
    return ready.sort((a, b) => a.arrival - b.arrival);
  }

  #hasPose({ frame, time }: Scan): boolean {
    const latest = unlessRefused(() => this.#localizer.latest(this.#localizer.sensorFrameFor(frame)));
    return latest !== undefined && latest >= time;
  }

  /** Whether tf has come as far as the sweep's last point. A scan that cannot be read has nothing to wait for. */
  #hasMotion(scan: Scan): boolean {
    const isAwaited = unlessRefused(() => {
      const odom = this.#odomFor(scan);
      return odom && this.#localizer.frames.latest(this.#pointsFrameOf(scan), odom)! < endOf(scan.sweep(), scan.time);
    });
    return !isAwaited;
  }

  /** The nearest world frame, which is free of a localizer's jumps. Undefined if the scan is not to be deskewed. */
  #odomFor(scan: Scan): string | undefined {
    const { frames, world } = this.#localizer;
    if (!scan.isRaw || frames.isWorldFrame(scan.frame)) return undefined;
    return frames.lineage(this.#pointsFrameOf(scan)).find((frame) => frames.isWorldFrame(frame)) ?? world;
  }

  /** Where nothing says how the sensor is mounted, its points are taken to be in the frame that the user named. */
  #pointsFrameOf({ frame }: Scan): string {
    const sensor = this.#localizer.sensorFrameFor(frame);
    return this.#localizer.frames.latest(frame, sensor) === undefined ? sensor : frame;
  }

  async #integrate(scan: Scan): Promise<boolean> {
    try {
      const frame = { ...this.#frameOf(scan), labels: this.#labelsOf(scan), time: scan.time };
      // The map clears the floor around the first pose that it is given, and the robot may have moved on from there.
      const start = this.#localizer.takeLateStart();
      if (start) await this.#map.integrate({ points: [], pose: frame.pose, robotPose: start });
      const { jumps } = this.#map.status;
      await this.#map.integrate(frame);
      if (this.#map.status.jumps > jumps) this.#log.say(`On ${scan.topic}, ${describeJump(this.#map.status)}`);
    } catch (error) {
      if (!(error instanceof NavMeshError) || error.code !== 'bad-frame') throw error;
      this.#refuse(scan, error.message);
      return false;
    }
    this.#map.placement.worldFrame = this.#localizer.world;
    this.counts.used++;
    this.#watch.hear(scan);
    return true;
  }

  #frameOf(scan: Scan): Frame {
    const localizer = this.#localizer;
    const sensor = localizer.sensorFrameFor(scan.frame);
    const pose = localizer.lookUp(sensor, scan.time);
    const robotPose = unlessRefused(() => localizer.footingAt(scan.time));
    const frame = this.#pointsFrameOf(scan);
    const odom = this.#odomFor(scan);
    const poseAt = (time: number) => localizer.frames.lookUp(frame, odom!, time);
    const warn = (line: string) => this.#log.sayOnce(`On ${scan.topic}, ${line}.`);
    const points = odom ? deskew(scan.sweep(), scan.time, poseAt, warn) : scan.sweep().points;
    if (frame === sensor) return { points, pose, robotPose };
    return { points: transformPoints(localizer.frames.lookUp(frame, sensor, scan.time), points), pose, robotPose };
  }

  #labelsOf(scan: Scan): Frame['labels'] {
    if (!this.#readsLabels) return undefined;
    const labels = scan.labels?.();
    if (!labels) this.#log.sayOnce(`The robot has a terrain, but the scans on ${scan.topic} have no field "label".`);
    return labels;
  }

  #refuse({ topic }: Scan, reason: string): void {
    this.counts.refused++;
    this.#log.sayRarely(`refused ${topic}`, `Skipping scans on ${topic}: ${reason}.`);
  }
}
