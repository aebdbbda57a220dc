// The node's health, as a `diagnostic_msgs/DiagnosticArray` has it.
import { describeJump, type LiveMap } from '../api/live-map.ts';
import { NavMeshError } from '../base/errors.ts';
import type { Localizer } from './localizer.ts';
import type { Mapping, ScanCounts } from './mapping.ts';
import type { Planning } from './planning.ts';
import type { RecentValues } from './recent-values.ts';

export interface Health {
  level: number;
  message: string;
  values: Record<string, number | undefined>;
}

const OK = 0;
const WARN = 1;
export const ERROR = 2;

/** Returns a function to call about once a second. Its rates count from the call before. */
export function mappingHealth(mapping: Mapping, map: LiveMap, staleness: () => string | undefined): () => Health {
  let before = { ...mapping.counts, jumps: map.status.jumps, time: performance.now() };
  return () => {
    const now = { ...mapping.counts, jumps: map.status.jumps, time: performance.now() };
    const rate = (key: keyof ScanCounts) => (1000 * (now[key] - before[key])) / (now.time - before.time);
    const values = {
      'scans received (Hz)': rate('received'),
      'scans used (Hz)': rate('used'),
      'scans received': now.received,
      'scans used': now.used,
      'scans dropped': now.dropped,
      'scans refused': now.refused,
      'pose jumps': now.jumps,
      ...quantilesOf('scan to mesh', mapping.latencies),
      'map (MB)': map.status.megabytes,
      'process (MB)': process.memoryUsage.rss() / 1e6,
    };
    const problem =
      (now.jumps > before.jumps ? describeJump(map.status) : undefined) ??
      (rate('refused') ? 'scans have no pose, or cannot be read' : undefined) ??
      (rate('dropped') ? 'scans come faster than the map can use them' : undefined);
    before = now;
    const silence = staleness();
    if (silence) return { level: ERROR, message: `the robot gets no path, since ${silence}`, values };
    return { level: problem ? WARN : OK, message: problem ?? 'mapping', values };
  };
}

/** `status` is the last that was published. */
export function planningHealth(planning: Planning, localizer: Localizer, status: string): Health {
  const values = quantilesOf('plan', planning.times);
  try {
    localizer.robot();
  } catch (error) {
    if (!(error instanceof NavMeshError)) throw error;
    return { level: ERROR, message: error.message, values };
  }
  return { level: /^(ok|arrived|cancelled|idle):/.test(status) ? OK : WARN, message: status, values };
}

export function statusMessage(name: string, { level, message, values }: Health): object {
  const known = Object.entries(values).filter(([, value]) => value !== undefined);
  return {
    level,
    name,
    message,
    hardware_id: 'none',
    values: known.map(([key, value]) => ({ key, value: `${+value!.toFixed(1)}` })),
  };
}

function quantilesOf(name: string, times: RecentValues): Health['values'] {
  return { [`${name}, median (ms)`]: times.quantile(0.5), [`${name}, most (ms)`]: times.quantile(1) };
}
