// Between clouds, which are plain arrays in metres, and bins. A finished cloud is one frame without rays.
import { type Bounds, boundsOf } from '../../base/bounds.ts';
import type { BlindRing, CheckedCloud } from '../../base/cloud.ts';
import { tooLarge } from '../../pipeline/tiles/split-triangles.ts';
import type { Robot } from '../../robot/robot.ts';
import { DEFAULT_VOXEL_SIZE } from '../voxel-size.ts';
import { AIR_SHIFT } from './bin.ts';
import { Bins } from './bins.ts';
import { addDrive } from './drive.ts';
import { BIN, BIN_COLUMNS, BIN_WIDTH, COLUMN_SIZE, MAX_DISTANCE, MAX_HEIGHT, UNITS_A_METRE } from './grid.ts';
import { Hits } from './hits.ts';
import { LabelTable } from './label-table.ts';
import {
  FROM_ABOVE,
  HEIGHT,
  labelAt,
  MAX_SCORE,
  NO_LABEL,
  packView,
  PLACE,
  POINT_WORDS,
  PRIOR,
  STATE,
  VIEW,
  viewAlong,
  xOf,
  yOf,
} from './point.ts';
import { Votes } from './votes.ts';

/** A record of seen air is a bin's x and y, its key in the bin's `air`, and a word for each column. */
export const AIR_WORDS = 3 + BIN_COLUMNS;

/** The cloud's labels are read only for a robot with a `terrain`. */
export function binsOfCloud(cloud: CheckedCloud, robot: Robot, voxelSize = cloud.evidence?.voxelSize): Bins {
  const { points, views, evidence, trajectory, driven } = cloud;
  const { terrain } = robot;
  const { min, max } = boundsOf(points);
  if (Math.max(-min[0], -min[1], max[0], max[1]) > MAX_DISTANCE || Math.max(-min[2], max[2]) > MAX_HEIGHT)
    throw tooLarge('lies too far from the origin');
  const bins = new Bins(voxelSize ?? DEFAULT_VOXEL_SIZE, new LabelTable(terrain));
  const hits = new Hits(bins);
  for (let at = 0; at < points.length; at += 3) {
    const state = evidence ? evidence.states[at / 3] : 1 | MAX_SCORE | FROM_ABOVE | PRIOR;
    const view = views ? packView(views[at] / 127, views[at + 1] / 127, views[at + 2] / 127) : 0;
    hits.add(points[at] * UNITS_A_METRE, points[at + 1] * UNITS_A_METRE, points[at + 2] * UNITS_A_METRE, state, view);
  }
  hits.merge();
  if (evidence) addAir(bins, evidence.air);
  if (terrain) addLabels(bins, cloud);
  if (driven !== undefined) addDrive(bins, trajectory!, driven, robot);
  return bins;
}

function addLabels(bins: Bins, { points, labels, evidence }: CheckedCloud): void {
  if (!labels) return;
  // No other view of a finished cloud will come, so what has no label there is plain ground.
  const none = evidence ? NO_LABEL : bins.labels.numberOfShare(1);
  const numbers = bins.labels.numbersOf(labels.names).map((label) => label || none);
  const votes = new Votes(bins);
  for (let at = 0; at < points.length; at += 3) {
    const label = numbers[labels.ids[at / 3]];
    votes.add(points[at] * UNITS_A_METRE, points[at + 1] * UNITS_A_METRE, points[at + 2] * UNITS_A_METRE, label);
  }
  if (evidence) votes.assign();
  else votes.count();
}

/** `binsOfCloud` makes of it bins that give the same survey. */
export function cloudOfBins(bins: Bins, voxelSize: number, blindRing?: BlindRing): CheckedCloud {
  const count = bins.all().reduce((sum, { end }) => sum + end / POINT_WORDS, 0);
  const [points, views, states] = [new Float64Array(3 * count), new Int8Array(3 * count), new Int32Array(count)];
  const { names } = bins.labels;
  const labels = names.length > 1 ? { names: [...names], ids: new Uint16Array(count) } : undefined;
  let point = 0;
  for (const { x, y, points: records, end } of bins.all()) {
    for (let at = 0; at < end; at += POINT_WORDS, point++) {
      points[3 * point] = (x * BIN_WIDTH + xOf(records[at + PLACE]) + 0.5) / UNITS_A_METRE;
      points[3 * point + 1] = (y * BIN_WIDTH + yOf(records[at + PLACE]) + 0.5) / UNITS_A_METRE;
      points[3 * point + 2] = (records[at + HEIGHT] + 0.5) / UNITS_A_METRE;
      for (let axis = 0; axis < 3; axis++) views[3 * point + axis] = 127 * viewAlong(records[at + VIEW], axis);
      states[point] = records[at + STATE];
      if (labels) labels.ids[point] = labelAt(records, at);
    }
  }
  return { points, labels, views, evidence: { states, air: airOf(bins), voxelSize, blindRing } };
}

export function airOf(bins: Bins): Int32Array {
  const levels = bins
    .all()
    .flatMap((bin) => [...bin.air].sort(([a], [b]) => a - b).map(([key, words]) => ({ bin, key, words })));
  const records = new Int32Array(levels.length * AIR_WORDS);
  levels.forEach(({ bin, key, words }, i) => {
    records.set([bin.x, bin.y, key], i * AIR_WORDS);
    records.set(words.subarray(0, BIN_COLUMNS), i * AIR_WORDS + 3);
  });
  return records;
}

export function addAir(bins: Bins, records: Int32Array): void {
  for (let at = 0; at < records.length; at += AIR_WORDS) {
    const bin = bins.getOrAdd(records[at], records[at + 1]);
    bin.airAt(records[at + 2] << AIR_SHIFT).set(records.subarray(at + 3, at + AIR_WORDS));
    bins.changed.add(bin);
  }
}

/** In metres, for each bin that has points. */
export function boundsOfBins(bins: Bins): Bounds[] {
  return bins.all().flatMap(({ x, y, points, end }): Bounds[] => {
    let [bottom, top] = [Infinity, -Infinity];
    for (let at = HEIGHT; at < end; at += POINT_WORDS)
      [bottom, top] = [Math.min(bottom, points[at]), Math.max(top, points[at])];
    const side = BIN * COLUMN_SIZE;
    return end
      ? [
          {
            min: [x * side, y * side, bottom / UNITS_A_METRE],
            max: [(x + 1) * side, (y + 1) * side, top / UNITS_A_METRE],
          },
        ]
      : [];
  });
}
