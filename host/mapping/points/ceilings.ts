// A finished cloud does not say from which side a surface was seen, so a ceiling looks just like a floor. This tells
// them apart, stretch by stretch, by what is around them:
//
//      ___________   top ceiling: high over other ground, and walls only hang from it
//     |           |
//     |___________|  upper floor: high too, but walls stand on it, or steps lead to it from a floor
//      ___________   underside: high, with the upper floor close over it
//     |           |
//     |___________|  floor: nothing lies far under it
//
// A trajectory settles the matter: the surface under the sensor is a floor, and the one over it a ceiling.
import { COLUMN, COVERED, ELEVATED, ON_SLAB, WALL_ABOVE, WALL_BELOW, WALL_FOOT } from '../../../engine/point-layout.ts';
import { DisjointSets } from '../../base/disjoint-sets.ts';
import { BIN_GROUND_WORDS, type BinGeometry } from './classify.ts';
import { BIN, binKey, type PointGrid } from './grid.ts';
import { Stretches } from './stretches.ts';

/** How many of a stretch's columns have each kind of evidence. */
interface Evidence {
  columns: number;
  wallFeet: number;
  wallAbove: number;
  wallBelow: number;
  covered: number;
  onSlab: number;
  /** A room's height lower, there is: anything in the same column; a stretch nearby; one at least a quarter as large. */
  elevated: number;
  overGround: number;
  overLargeGround: number;
  /** Poses of the trajectory for which it is the nearest surface below, and above. */
  walkedOn: number;
  walkedUnder: number;
}

/** A doubtful stretch is a floor if steps lead to it from one. A hanging one is so only if they lead up to it. */
type Verdict = 'floor' | 'ceiling' | 'doubtful' | 'hanging';

/** No room is lower than this, about 1.5 m, and no sensor is carried higher than this, about 2.5 m. */
const ROOM = 15 * COLUMN;
const HIGHEST_SENSOR = 25 * COLUMN;
/** A smaller stretch, under about 2 m², is too small for its walls to make it an upper floor or a room's ceiling. */
const LEAST_FLOOR = 200;
/** Lower ground counts if it is a stretch of about half a square metre, within this many bins. */
const LEAST_LOWER_GROUND = 50;
const NEARBY_BINS = 2;

export interface Removed {
  /** In columns. */
  ceilings: number;
  ghosts: number;
}

/** Takes ceilings out of the bins' grounds, and ghosts too if the grid drops strays. */
export function removeCeilings(bins: BinGeometry[], grid: PointGrid, trajectory: ArrayLike<number> = []): Removed {
  const stretches = new Stretches(bins, grid.settings.climb);
  const evidence = gatherEvidence(bins, stretches);
  addTrajectory(evidence, stretches, grid, trajectory);
  const isFloor = spreadFloors(evidence, stretches);
  const isGhost = grid.settings.dropsStrays ? findGhosts(stretches, isFloor, evidence) : [];

  const removed = { ceilings: 0, ghosts: 0 };
  let ground = 0;
  for (const bin of bins) {
    let end = 0;
    for (let at = 0; at < bin.grounds.length; at += BIN_GROUND_WORDS) {
      const stretch = stretches.stretchOf[ground++];
      if (!isFloor[stretch]) removed.ceilings++;
      else if (isGhost[stretch]) removed.ghosts++;
      else for (let word = 0; word < BIN_GROUND_WORDS; word++) bin.grounds[end++] = bin.grounds[at + word];
    }
    bin.grounds = bin.grounds.subarray(0, end);
  }
  return removed;
}

function gatherEvidence(bins: BinGeometry[], stretches: Stretches): Evidence[] {
  const { count, stretchOf, heights, infos, columnStarts } = stretches;
  const evidence = Array.from({ length: count }, noEvidence);
  for (let ground = 0; ground < stretchOf.length; ground++) {
    const own = evidence[stretchOf[ground]];
    own.columns++;
    if (infos[ground] & WALL_FOOT) own.wallFeet++;
    if (infos[ground] & WALL_ABOVE) own.wallAbove++;
    if (infos[ground] & WALL_BELOW) own.wallBelow++;
    if (infos[ground] & COVERED) own.covered++;
    if (infos[ground] & ON_SLAB) own.onSlab++;
    if (infos[ground] & ELEVATED) own.elevated++;
  }

  const lowestIn = new Map<number, number>();
  bins.forEach(({ x, y }, bin) => {
    let lowest = -1;
    for (let ground = columnStarts[bin * BIN * BIN]; ground < columnStarts[(bin + 1) * BIN * BIN]; ground++) {
      const isLower = lowest < 0 || heights[ground] < heights[lowest];
      if (isLower && evidence[stretchOf[ground]].columns >= LEAST_LOWER_GROUND) lowest = ground;
    }
    if (lowest >= 0) lowestIn.set(binKey(x, y), lowest);
  });

  bins.forEach(({ x, y }, bin) => {
    let lowest = -1;
    for (let dy = -NEARBY_BINS; dy <= NEARBY_BINS; dy++) {
      for (let dx = -NEARBY_BINS; dx <= NEARBY_BINS; dx++) {
        const ground = lowestIn.get(binKey(x + dx, y + dy));
        if (ground !== undefined && (lowest < 0 || heights[ground] < heights[lowest])) lowest = ground;
      }
    }
    for (
      let ground = columnStarts[bin * BIN * BIN];
      lowest >= 0 && ground < columnStarts[(bin + 1) * BIN * BIN];
      ground++
    ) {
      // A hillside is not high over itself.
      if (heights[ground] - heights[lowest] <= ROOM || stretchOf[ground] === stretchOf[lowest]) continue;
      const own = evidence[stretchOf[ground]];
      own.overGround++;
      if (4 * evidence[stretchOf[lowest]].columns >= own.columns) own.overLargeGround++;
    }
  });
  return evidence;
}

function noEvidence(): Evidence {
  // prettier-ignore
  return {
    columns: 0, wallFeet: 0, wallAbove: 0, wallBelow: 0, covered: 0, onSlab: 0, elevated: 0, overGround: 0, overLargeGround: 0,
    walkedOn: 0, walkedUnder: 0,
  };
}

function addTrajectory(
  evidence: Evidence[],
  stretches: Stretches,
  { columnSize }: PointGrid,
  trajectory: ArrayLike<number>,
): void {
  const { columnStarts, heights, stretchOf } = stretches;
  for (let at = 0; at < trajectory.length; at += 3) {
    const column = stretches.columnAt(
      Math.floor(trajectory[at] / columnSize),
      Math.floor(trajectory[at + 1] / columnSize),
    );
    if (column < 0) continue;
    // A trajectory may be that of the robot's base, which is on the ground, or a little under its noisy surface.
    const z = (trajectory[at + 2] / columnSize + 1) * COLUMN;
    const first = columnStarts[column];
    const grounds = Array.from({ length: columnStarts[column + 1] - first }, (_, i) => first + i);
    grounds.sort((a, b) => heights[a] - heights[b]);
    const below = grounds.findLast((ground) => heights[ground] <= z);
    const above = grounds.find((ground) => heights[ground] > z);
    if (below !== undefined && z - heights[below] <= HIGHEST_SENSOR) evidence[stretchOf[below]].walkedOn++;
    if (above !== undefined) evidence[stretchOf[above]].walkedUnder++;
  }
}

function judge(evidence: Evidence): Verdict {
  const { columns, wallFeet, wallAbove, wallBelow, walkedOn, walkedUnder } = evidence;
  const share = (key: keyof Evidence) => evidence[key] / columns;
  // The foot of a wall is a stretch of one column. It is kept, since a robot could stand only on what lies beside it.
  if (wallFeet || walkedOn > walkedUnder / 4) return 'floor';
  if (share('overGround') >= 0.5 && share('covered') >= 0.3) return 'ceiling';
  if (walkedUnder) return 'hanging';

  const isHanging = wallBelow > 2 * wallAbove;
  const isPlainlyHigh = share('elevated') >= 0.3 || share('overLargeGround') >= 0.5;
  const isHighEnoughToHang = share('elevated') >= 0.05 || share('overGround') >= 0.6;
  if (!isPlainlyHigh && !(isHanging && isHighEnoughToHang)) return 'floor';
  const hasWallAlongSide = wallAbove >= Math.sqrt(columns);
  // A ceiling beside a stairwell has walls both over and under it. So has an upper floor, but that lies on an underside.
  const isUpperFloor =
    share('onSlab') >= 0.5 ? hasWallAlongSide || !isHanging : hasWallAlongSide && wallAbove > 2 * wallBelow;
  if (columns >= LEAST_FLOOR && isUpperFloor) return 'floor';
  // The undersides of stairs lead up to a room's ceiling, just as their treads would. A few open treads close no room.
  const closesRoom = share('elevated') >= 0.8 && share('onSlab') < 0.5 && wallBelow >= 2 * Math.sqrt(columns);
  if (columns >= LEAST_FLOOR && isHanging && closesRoom) return 'ceiling';
  return isHanging ? 'hanging' : 'doubtful';
}

/** For each stretch, whether it is a floor or is reached from one by steps. */
function spreadFloors(evidence: Evidence[], { steps, stretchOf }: Stretches): boolean[] {
  const verdicts = evidence.map(judge);
  const leadsTo: number[][] = [];
  const link = (from: number, to: number) => {
    leadsTo[from] ??= [];
    if (leadsTo[from].at(-1) !== to) leadsTo[from].push(to);
  };
  for (let at = 0; at < steps.length; at += 2) {
    const lower = stretchOf[steps[at]];
    const upper = stretchOf[steps[at + 1]];
    if (verdicts[upper] !== 'ceiling') link(lower, upper);
    // A ceiling lies a step under the edge of the floor above it, and must not be entered from there.
    const isUnderFloor = verdicts[lower] === 'hanging' && verdicts[upper] === 'floor';
    if (verdicts[lower] !== 'ceiling' && !isUnderFloor) link(upper, lower);
  }

  // A scrap that passes for a floor, for want of evidence, must not make a floor of the ceiling beside it.
  const isSure = (stretch: number) => evidence[stretch].columns >= LEAST_FLOOR || evidence[stretch].walkedOn > 0;
  const reached = new Set([...verdicts.keys()].filter((stretch) => verdicts[stretch] === 'floor' && isSure(stretch)));
  for (const stretch of reached) for (const next of leadsTo[stretch] ?? []) reached.add(next);
  return verdicts.map((verdict, stretch) => verdict === 'floor' || reached.has(stretch));
}

/**
 * A shiny floor mirrors things, and a lidar sees their ghosts under it. A ghost is an island, nearly all of which lies
 * under a floor at least four times its size, with no ceiling between the two.
 */
function findGhosts(
  { count, steps, stretchOf, heights, columnStarts }: Stretches,
  isFloor: boolean[],
  evidence: Evidence[],
): boolean[] {
  const islands = new DisjointSets(count);
  for (let at = 0; at < steps.length; at += 2) {
    if (isFloor[stretchOf[steps[at]]] && isFloor[stretchOf[steps[at + 1]]])
      islands.join(stretchOf[steps[at]], stretchOf[steps[at + 1]]);
  }
  const sizes = new Float64Array(count);
  evidence.forEach(
    ({ columns, walkedOn, wallFeet }, stretch) =>
      (sizes[islands.find(stretch)] += walkedOn || wallFeet ? Infinity : columns),
  );

  const hidden = new Int32Array(count);
  for (let column = 0; column + 1 < columnStarts.length; column++) {
    for (let ground = columnStarts[column]; ground < columnStarts[column + 1]; ground++) {
      let next = -1;
      for (let other = columnStarts[column]; other < columnStarts[column + 1]; other++) {
        if (heights[other] > heights[ground] && (next < 0 || heights[other] < heights[next])) next = other;
      }
      if (next < 0 || !isFloor[stretchOf[next]]) continue;
      const island = islands.find(stretchOf[ground]);
      if (sizes[islands.find(stretchOf[next])] >= 4 * sizes[island] && sizes[island] < Infinity) hidden[island]++;
    }
  }
  return evidence.map((_, stretch) => hidden[islands.find(stretch)] >= 0.8 * sizes[islands.find(stretch)]);
}
