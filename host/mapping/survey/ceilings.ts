// A finished cloud does not say from which side a surface was seen, so a ceiling looks just like a floor. This tells
// them apart, surface by surface, by how buildings are made:
//
//      ___________   top ceiling: high over other ground, and walls only hang from it
//     |           |
//     |___________|  upper floor: high too, but walls stand on it, or steps lead to it from a floor
//      ___________   underside: high, with the upper floor close over it
//     |           |
//     |___________|  floor: nothing lies far under it
//
// A trajectory settles the matter: the surface under the sensor is a floor, and the one over it a ceiling.
import { PRISM_ROLE, PRISM_TOP, PRISM_WORDS, PRISM_X, PRISM_Y } from '../../../engine/layout.ts';
import { HIGHEST_SENSOR } from '../../base/cloud.ts';
import { DisjointSets } from '../../base/disjoint-sets.ts';
import type { Bin } from '../evidence/bin.ts';
import type { Bins } from '../evidence/bins.ts';
import { BIN_COLUMNS, BIN_SHIFT, binKey, COLUMN, COLUMN_SIZE, columnInBin, inUnits } from '../evidence/grid.ts';
import { LOWEST_ROOM, SAME_THING } from '../sensor-model.ts';
import { NO_FLOOR, OVERHANG, RIM, WALL_FOOT } from './grounds.ts';
import type { Limits } from './limits.ts';
import { isGround } from './prisms.ts';
import { Surfaces } from './surfaces.ts';
import type { BinSurvey } from './survey.ts';
import { withNeighbours } from './window.ts';

/** How many of a surface's columns show each sign. */
class Signs {
  columns = 0;
  /** A room's height lower there is ground: in the same column, or a good part of it nearby. */
  overRoom = 0;
  high = 0;
  /** Close over it there is ground, or close under it there are points. */
  covered = 0;
  onSlab = 0;
  wallsAbove = 0;
  wallsBelow = 0;
  /** Poses of the trajectory for which it is the nearest surface below, and above. */
  walkedOn = 0;
  walkedUnder = 0;
}

/** A doubtful surface is a floor if steps lead to it from one. A hanging one is so only if they lead up to it. */
type Verdict = 'floor' | 'ceiling' | 'doubtful' | 'hanging';

/** No deck is thicker than this, with its beams. */
const THICKEST_DECK = inUnits(0.8);
/** In columns. A surface of under 2 m² is a tread, a shelf or a scrap, and is no room's floor or ceiling. */
const LEAST_FLOOR = 2 / COLUMN_SIZE ** 2;
/** In bins. A lidar sees the ceiling over floor that is hidden from it, about this far. */
const NEARBY = 2;
/** Of two surfaces, one that is this many times smaller is a detail of the other: a pit in it, or a mirror image under it. */
const DETAIL = 4;

/**
 * Takes the ground off ceilings and mirror images, whose points stay obstacles, and marks it in the surveys' flags. Returns how
 * many columns each had, and how many have no floor under their ceiling.
 */
export function removeCeilings(
  bins: Bins,
  surveys: BinSurvey[],
  limits: Limits,
  { trajectory = [], keepsStrays }: { trajectory?: ArrayLike<number>; keepsStrays?: boolean },
): { ceilings: number; floorless: number; ghosts: number } {
  const surfaces = new Surfaces(surveys, limits);
  const signs = signsOf(surfaces);
  addWalls(signs, surfaces, bins);
  addTrajectory(signs, surfaces, trajectory);
  const isFloor = floorsAmong(signs, surfaces);
  const isGhost = keepsStrays ? [] : ghostsAmong(surfaces, isFloor, signs);

  let first = 0;
  for (const survey of surveys) {
    const { prisms, flags } = survey;
    for (let i = 0; i < flags.length; i++, first++)
      if (!isFloor[surfaces.surfaceOf[first]] || isGhost[surfaces.surfaceOf[first]]) flags[i] |= NO_FLOOR;
    let end = 0;
    for (let at = 0; at < prisms.length; at += PRISM_WORDS) {
      if (isGround(prisms[at + PRISM_ROLE])) {
        const column = columnInBin(prisms[at + PRISM_X], prisms[at + PRISM_Y]);
        if (flags[survey.heights.indexOf(prisms[at + PRISM_TOP], survey.starts[column])] & NO_FLOOR) continue;
      }
      for (let word = 0; word < PRISM_WORDS; word++) prisms[end++] = prisms[at + word];
    }
    survey.prisms = prisms.subarray(0, end);
  }
  const columnsWhere = (holds: (surface: number) => boolean) =>
    signs.reduce((sum, { columns }, surface) => sum + (holds(surface) ? columns : 0), 0);
  let floorless = 0;
  surfaces.forEachColumn((first, end) => {
    const own = surfaces.surfaceOf.subarray(first, end);
    const hasFloor = own.some((surface) => isFloor[surface] && signs[surface].columns >= LEAST_FLOOR);
    floorless += Number(!hasFloor && own.some((surface) => !isFloor[surface]));
  });
  const ghosts = columnsWhere((i) => isFloor[i] && isGhost[i]);
  return { ceilings: columnsWhere((i) => !isFloor[i]), floorless, ghosts };
}

function signsOf(surfaces: Surfaces): Signs[] {
  const { surfaceOf, heights, flags } = surfaces;
  const signs = Array.from({ length: surfaces.count }, () => new Signs());
  for (const surface of surfaceOf) signs[surface].columns++;

  const lowestNear = new Map<number, number>();
  const lowestIn = new Map<number, [x: number, y: number, ground: number]>();
  surfaces.forEachColumn((first, _end, x, y) => {
    const key = binKey(x >> BIN_SHIFT, y >> BIN_SHIFT);
    const isLower = !lowestIn.has(key) || heights[first] < heights[lowestIn.get(key)![2]];
    if (isLower && signs[surfaceOf[first]].columns >= LEAST_FLOOR / DETAIL)
      lowestIn.set(key, [x >> BIN_SHIFT, y >> BIN_SHIFT, first]);
  });
  for (const [x, y, ground] of lowestIn.values()) {
    for (let row = y - NEARBY; row <= y + NEARBY; row++) {
      for (let place = x - NEARBY; place <= x + NEARBY; place++) {
        const known = lowestNear.get(binKey(place, row));
        if (known === undefined || heights[ground] < heights[known]) lowestNear.set(binKey(place, row), ground);
      }
    }
  }

  surfaces.forEachColumn((first, end, x, y) => {
    const lowest = lowestNear.get(binKey(x >> BIN_SHIFT, y >> BIN_SHIFT)) ?? first;
    for (let ground = first; ground < end; ground++) {
      const own = signs[surfaceOf[ground]];
      const other = signs[surfaceOf[lowest]];
      const isOverRoom = heights[ground] - heights[first] > LOWEST_ROOM;
      // A hillside is not high over itself.
      const isOverOther = heights[ground] - heights[lowest] > LOWEST_ROOM && other !== own;
      own.overRoom += Number(isOverRoom);
      own.high += Number(isOverRoom || (isOverOther && DETAIL * other.columns >= own.columns));
      own.covered += Number(ground + 1 < end && heights[ground + 1] - heights[ground] < THICKEST_DECK);
      own.onSlab += Number((flags[ground] & OVERHANG) > 0);
      own.wallsAbove += Number((flags[ground] & WALL_FOOT) > 0);
      own.wallsBelow += Number((flags[ground] & RIM) > 0);
    }
  });
  return signs;
}

/** A glossy floor gives no returns. Its ceiling is high all the same: a cut through the room meets walls, and one over it few. */
function addWalls(signs: Signs[], surfaces: Surfaces, bins: Bins): void {
  const { surfaceOf, heights } = surfaces;
  const visited = signs.map(() => new Set<number>());
  const heightsNear = new Map<number, Map<Bin, number>>();
  surfaces.forEachColumn((first, end, x, y) => {
    for (let ground = first; ground < end; ground++) {
      const [surface, key] = [surfaceOf[ground], binKey(x >> BIN_SHIFT, y >> BIN_SHIFT)];
      const { columns, overRoom } = signs[surface];
      if (columns < LEAST_FLOOR / DETAIL || 2 * overRoom >= columns || visited[surface].has(key)) continue;
      visited[surface].add(key);
      const near = heightsNear.get(surface) ?? heightsNear.set(surface, new Map()).get(surface)!;
      for (const place of withNeighbours([{ x: x >> BIN_SHIFT, y: y >> BIN_SHIFT }])) {
        const bin = bins.get(place.x, place.y);
        if (bin) near.set(bin, heights[ground]);
      }
    }
  });
  for (const [surface, near] of heightsNear) {
    const cut = (rise: number) => [...near].reduce((sum, [bin, z]) => sum + columnsCut(bin, z + rise), 0);
    const [own, below] = [signs[surface], cut(-LOWEST_ROOM)];
    if (below >= 2 * Math.sqrt(own.columns) && below > DETAIL * cut(LOWEST_ROOM / 2))
      own.high = own.overRoom = own.columns;
  }
}

/** How many of a bin's columns have points near a height. */
function columnsCut(bin: Bin, height: number): number {
  let count = 0;
  for (let column = 0; column < BIN_COLUMNS; column++)
    count += Number(bin.firstFrom(column, height - SAME_THING) < bin.firstOver(column, height + SAME_THING));
  return count;
}

function addTrajectory(signs: Signs[], surfaces: Surfaces, trajectory: ArrayLike<number>): void {
  const { heights, surfaceOf } = surfaces;
  for (let at = 0; at < trajectory.length; at += 3) {
    const [first, end] = surfaces.groundsIn(
      Math.floor(trajectory[at] / COLUMN_SIZE),
      Math.floor(trajectory[at + 1] / COLUMN_SIZE),
    );
    // A trajectory may be that of the robot's base, which is on the ground, or a little under its noisy surface.
    const z = inUnits(trajectory[at + 2]) + COLUMN;
    let above = first;
    while (above < end && heights[above] <= z) above++;
    if (above > first && z - heights[above - 1] <= inUnits(HIGHEST_SENSOR)) signs[surfaceOf[above - 1]].walkedOn++;
    if (above < end) signs[surfaceOf[above]].walkedUnder++;
  }
}

function judge(signs: Signs): Verdict {
  if (DETAIL * signs.walkedOn > signs.walkedUnder) return 'floor';
  const verdict = judgeByShape(signs);
  return signs.walkedUnder && verdict !== 'ceiling' ? 'hanging' : verdict;
}

function judgeByShape(signs: Signs): Verdict {
  const { columns, wallsAbove, wallsBelow } = signs;
  const mostly = (sign: keyof Signs) => 2 * signs[sign] >= columns;
  if (mostly('high') && mostly('covered')) return columns < LEAST_FLOOR ? 'hanging' : 'ceiling';
  if (!mostly('high')) return 'floor';

  const isHanging = wallsBelow > 2 * wallsAbove;
  const side = Math.sqrt(columns);
  if (columns < LEAST_FLOOR) return isHanging ? 'hanging' : 'doubtful';
  // A ceiling beside a stairwell has walls both over and under it. So has an upper floor, but that lies on an underside.
  if (mostly('onSlab') ? wallsAbove >= side || !isHanging : wallsAbove >= 2 * Math.max(side, wallsBelow))
    return 'floor';
  // The undersides of stairs lead up to a room's ceiling, just as their treads would.
  if (isHanging && mostly('overRoom') && !mostly('onSlab') && wallsBelow >= 2 * side) return 'ceiling';
  return isHanging ? 'hanging' : 'doubtful';
}

/** For each surface, whether it is a floor or is reached from one by steps. */
function floorsAmong(signs: Signs[], { steps }: Surfaces): boolean[] {
  const verdicts = signs.map(judge);
  const leadsTo: Set<number>[] = [];
  for (const [lower, upper] of steps) {
    if (verdicts[upper] !== 'ceiling') (leadsTo[lower] ??= new Set()).add(upper);
    // A ceiling lies a step under the edge of the floor above it, and must not be entered from there.
    const isUnderFloor = verdicts[lower] === 'hanging' && verdicts[upper] === 'floor';
    if (verdicts[lower] !== 'ceiling' && !isUnderFloor) (leadsTo[upper] ??= new Set()).add(lower);
  }
  const largest = signs.map((sign, surface) => (verdicts[surface] === 'floor' ? largestReachedFrom(sign) : 0));
  const queue = [...largest.keys()].filter((surface) => largest[surface]);
  for (const surface of queue) {
    for (const next of leadsTo[surface] ?? []) {
      if (largest[next] >= largest[surface] || signs[next].columns > largest[surface]) continue;
      largest[next] = largest[surface];
      queue.push(next);
    }
  }
  return verdicts.map((verdict, surface) => verdict === 'floor' || largest[surface] > 0);
}

/**
 * In columns, the largest surface that is a floor because steps lead to it from this one. What only passes for a floor,
 * such as a scrap or a gantry, must not make a floor of the roof beside it.
 */
function largestReachedFrom({ columns, high, walkedOn }: Signs): number {
  if (walkedOn) return Infinity;
  if (columns < LEAST_FLOOR) return 0;
  return 2 * high < columns ? Infinity : DETAIL * columns;
}

/** A lidar sees mirror images under a shiny floor. They are islands that lie mostly under it, with no ceiling in between. */
function ghostsAmong(surfaces: Surfaces, isFloor: boolean[], signs: Signs[]): boolean[] {
  const { count, steps, surfaceOf } = surfaces;
  const islands = new DisjointSets(count);
  for (const [lower, upper] of steps) if (isFloor[lower] && isFloor[upper]) islands.join(lower, upper);
  const [sizes, hidden] = [new Float64Array(count), new Int32Array(count)];
  signs.forEach(({ columns, walkedOn }, surface) => (sizes[islands.find(surface)] += walkedOn ? Infinity : columns));
  surfaces.forEachColumn((first, end) => {
    for (let ground = first; ground + 1 < end; ground++) {
      const [island, over] = [islands.find(surfaceOf[ground]), surfaceOf[ground + 1]];
      if (isFloor[over] && sizes[islands.find(over)] >= DETAIL * sizes[island]) hidden[island]++;
    }
  });
  return signs.map((_, surface) => hidden[islands.find(surface)] >= (1 - 1 / DETAIL) * sizes[islands.find(surface)]);
}
