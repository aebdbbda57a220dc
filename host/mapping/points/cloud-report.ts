// What became of a cloud's points, for the user.
import { UNRESOLVED } from '../../../engine/point-layout.ts';
import { BIN_GROUND_WORDS, type BinGeometry } from './classify.ts';
import type { CloudGeometry } from './cloud-geometry.ts';

/** Areas are in square metres. */
export interface CloudReport {
  /** All the ground that the points show, whether the robot fits on it or not. */
  groundArea: number;
  /** Of that, the part where the points are so sparse or noisy that they could hide a step or a gap too large for it. */
  unresolvedArea: number;
  /** What was left out: level surfaces that are ceilings, mirror images under the floor, and points that stand alone. */
  ceilingArea: number;
  ghostArea: number;
  strayPoints: number;
}

export function reportOf({ grid, bins, removed }: CloudGeometry): CloudReport {
  const sum = (count: (bin: BinGeometry) => number) => bins.reduce((total, bin) => total + count(bin), 0);
  const columnArea = grid.columnSize ** 2;
  return {
    groundArea: columnArea * sum(({ grounds }) => grounds.length / BIN_GROUND_WORDS),
    unresolvedArea: columnArea * sum(unresolvedGrounds),
    ceilingArea: columnArea * removed.ceilings,
    ghostArea: columnArea * removed.ghosts,
    strayPoints: sum(({ strays }) => strays),
  };
}

export function unresolvedGrounds({ grounds }: BinGeometry): number {
  let count = 0;
  for (let at = 0; at < grounds.length; at += BIN_GROUND_WORDS) if (grounds[at + 2] & UNRESOLVED) count++;
  return count;
}

export function describeUnresolved(area: number): string {
  return `${area.toFixed(1)} m² of ground, where points are too sparse or noisy to rule out a step or a gap`;
}
