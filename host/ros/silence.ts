// Notices that a sensor has fallen silent, after which nothing would see a new obstacle in the robot's way.
import type { Scan } from './sensors.ts';
import type { RobotStateOptions } from './options.ts';

export interface SilenceOptions extends Pick<RobotStateOptions, 'sensorTimeout'> {
  /** Without any, one sensor is expected. */
  topics: string[];
}

/** A sensor may lose so many scans in a row, and the map or a long plan may hold up the next by so many seconds. */
const LOST_SCANS = 2;
const DELAY = 2;
/** In seconds. A sensor that is slower still gets no more time. */
const LONGEST_PERIOD = 1;

export class SilenceWatch {
  readonly #options: SilenceOptions;
  /** For each sensor, the last scan that was used, and the seconds since the one before. */
  readonly #last = new Map<string, Pick<Scan, 'time' | 'arrival'> & { period: number }>();

  constructor(options: SilenceOptions) {
    this.#options = options;
  }

  /** For each scan that the map has taken. */
  hear({ topic, time, arrival }: Pick<Scan, 'topic' | 'time' | 'arrival'>): void {
    const period = Math.abs(time - (this.#last.get(topic)?.time ?? Infinity));
    this.#last.set(topic, { time, arrival, period: Math.min(period, LONGEST_PERIOD) });
  }

  /** Why the map is out of date at this time of ROS's clock, if it is. */
  stalenessAt(now: number): string | undefined {
    const { topics, sensorTimeout } = this.#options;
    if (this.#last.size < Math.max(topics.length, 1))
      return `no scan has been used yet from ${this.#last.size ? 'one of ' : ''}${topics.join(', ') || 'any sensor'}`;
    for (const [topic, { time, arrival, period }] of this.#last) {
      const age = Math.abs(now - time);
      const timeout = sensorTimeout ?? DELAY + LOST_SCANS * period;
      if (age <= timeout) continue;
      const isArriving = (performance.now() - arrival) / 1000 < timeout / 2;
      if (isArriving) return `the scans on ${topic} are stamped ${age.toFixed(1)} s from the clock; check use_sim_time`;
      return `the last scan that was used from ${topic} is ${age.toFixed(1)} s old`;
    }
    return undefined;
  }
}
