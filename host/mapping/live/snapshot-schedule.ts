// Says when the bins of a live map get new snapshots.
//
// A lidar changes nearly every bin in its range with each frame, and classifying them all takes several frames' time.
// So the work is rationed: each frame earns *credit*, counted in points, and a batch of bins gets its snapshots when
// the credit covers the points that must then be classified. A room is covered in every frame, and a hall in turns,
// the longest wait first. New obstacles do not wait: see points/recent-obstacles.ts.
//
// Only the frames decide this, and never a clock, so the same frames give the same map on any machine.
import { COLUMN, COLUMN_SHIFT } from '../../../engine/point-layout.ts';
import type { Pose } from '../../base/pose.ts';
import { circumradius, footprintTest } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import { unpackAttributes, unpackX, unpackY } from '../points/classify.ts';
import { BIN, BIN_WIDTH, type PointGrid } from '../points/grid.ts';
import { REMOVED } from '../points/recent-obstacles.ts';
import { halvesOf, windowsOver, withNeighbours } from '../points/windows.ts';
import type { LiveBin, Snapshots } from './snapshots.ts';

/** Classifying this many points takes about as long as adding a frame. */
const CREDIT_A_FRAME = 34_000;
/** A frame that shows much that is new earns more. */
const CREDIT_A_CHANGE = 6;
/** No more is saved up, and no batch is dearer, which bounds the slowest update. */
export const MAX_CREDIT = 230_000;
/** The columns of a bin cost about as much as this many points. */
const COST_OF_BIN = BIN * BIN;

export class SnapshotSchedule {
  credit: number;
  readonly #snapshots: Snapshots;
  readonly #grid: PointGrid;
  #paidChanges: number;

  constructor(snapshots: Snapshots, grid: PointGrid, credit = MAX_CREDIT) {
    this.#snapshots = snapshots;
    this.#grid = grid;
    this.#paidChanges = snapshots.changeCount;
    this.credit = credit;
  }

  /** Takes the snapshots that a frame has earned. */
  endFrame(): void {
    const snapshots = this.#snapshots;
    const earned = CREDIT_A_FRAME + CREDIT_A_CHANGE * (snapshots.changeCount - this.#paidChanges);
    this.#paidChanges = snapshots.changeCount;
    this.credit = Math.min(this.credit + earned, Math.max(MAX_CREDIT, earned));
    while (snapshots.changed.size) {
      const { bins, cost } = this.#nextBatch([...snapshots.changed]);
      if (cost > this.credit) break;
      this.credit -= cost;
      snapshots.take(bins);
    }
  }

  /** The robot must be able to plan from where it stands, so changes there do not wait. */
  attendTo(robot: Robot, pose: Pose): void {
    const reach = circumradius(robot.footprint);
    const binOf = (metres: number) => Math.floor(metres / this.#grid.columnSize / BIN);
    const near: LiveBin[] = [];
    for (let y = binOf(pose.y - reach); y <= binOf(pose.y + reach); y++) {
      for (let x = binOf(pose.x - reach); x <= binOf(pose.x + reach); x++) {
        const bin = this.#snapshots.binAt(x, y);
        if (bin?.changes.length) near.push(bin);
      }
    }
    if (near.some((bin) => freesRobot(bin, this.#grid, robot, pose))) this.#snapshots.take(near);
  }

  /** All the bins or, if that is too dear, a part that holds the one that has waited longest. */
  #nextBatch(bins: LiveBin[]): { bins: LiveBin[]; cost: number } {
    const cost = this.#costOf(bins);
    if (cost <= MAX_CREDIT || bins.length === 1) return { bins, cost: Math.min(cost, MAX_CREDIT) };
    const [low, high] = halvesOf(bins);
    return this.#nextBatch(earliestChange(low) <= earliestChange(high) ? low : high);
  }

  /** The points in all the windows that must be classified if these bins get new snapshots. */
  #costOf(bins: LiveBin[]): number {
    const pointsIn = (x: number, y: number) => this.#snapshots.binAt(x, y)?.snapshot;
    let cost = 0;
    for (const { west, south, east, north } of windowsOver(withNeighbours(bins), pointsIn)) {
      for (let y = south - 1; y <= north; y++) {
        for (let x = west - 1; x <= east; x++) cost += COST_OF_BIN + (pointsIn(x, y)?.words.length ?? 0) / 2;
      }
    }
    return cost;
  }
}

function earliestChange(bins: LiveBin[]): number {
  return bins.reduce((earliest, { changedAt }) => Math.min(earliest, changedAt), Infinity);
}

/** Whether a change has taken something from where the robot's body is, or put the first ground in a column under it. */
function freesRobot(bin: LiveBin, { columnSize, settings }: PointGrid, robot: Robot, pose: Pose): boolean {
  const unit = columnSize / COLUMN;
  const isUnder = footprintTest(robot.footprint, pose, columnSize);
  const columnOf = (packed: number) => (unpackY(packed) >> COLUMN_SHIFT) * BIN + (unpackX(packed) >> COLUMN_SHIFT);
  const floor = pose.z / unit;

  const hasGround = new Uint8Array(BIN * BIN);
  const { words } = bin.snapshot;
  for (let at = 0; at < words.length; at += 2) {
    if (Math.abs(words[at + 1] - floor) <= settings.climb) hasGround[columnOf(words[at])] = 1;
  }

  const changes = bin.changes.values;
  for (let at = 0; at < changes.length; at += 2) {
    const packed = changes[at];
    const height = changes[at + 1] - floor;
    const frees =
      unpackAttributes(packed) & REMOVED
        ? height > settings.knee && height < settings.headroom
        : Math.abs(height) <= settings.climb && !hasGround[columnOf(packed)];
    if (frees && isUnder((bin.x * BIN_WIDTH + unpackX(packed)) * unit, (bin.y * BIN_WIDTH + unpackY(packed)) * unit))
      return true;
  }
  return false;
}
