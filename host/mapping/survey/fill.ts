// Assumes ground where none was measured, but nothing speaks against it. Measured ground spreads level over the unseen
// columns around it, and is then taken back from wherever it has met neither more ground nor a wall:
//
//     measured      ___     ___   #        ___   _ _
//     spread      __________________#      ________|_
//     taken back    ________________#        ___   _ _        a drop is never filled
import type { BlindRing } from '../../base/cloud.ts';
import { COLUMN_SIZE, columnOf, inUnits } from '../evidence/grid.ts';
import { FROM_ABOVE, PRIOR } from '../evidence/point.ts';
import { LEAST_NOISE, LOWEST_ROOM } from '../sensor-model.ts';
import { THIN } from './intervals.ts';
import { DENSE, FROM_DENSE, MEASURED, NO_GROUND, ON_PRIOR, OVERHANG, RIM, TRACK, WALL_FOOT } from './grounds.ts';
import type { Limits } from './limits.ts';
import type { Site } from './site.ts';

/** In columns, from each side. A 16-ring lidar leaves up to a metre between its rings, where it sees the ground well. */
const REACH = 5;
/** Where a saved cloud is dense, only a thing's shadow or a real hole leaves a gap, and no rays tell which. */
const DENSE_REACH = 3;
/** What `evidenceAt` gives where there can be no ground. */
const DROP = -1;

export function fillGaps(site: Site): void {
  const measured = site.grounds.count;
  spread(site);
  if (site.limits.stairsRise > site.limits.slopeRise) addTreads(site, measured);
  slopeWithTrack(site, measured);
  takeBack(site, measured);
}

/** The ground that the robot's sensor cannot see from where it stands is taken to be level, so that it can always plan. */
export function fillBlindRing(site: Site): void {
  const { window, grounds, limits, blindRing } = site;
  if (!blindRing) return;
  const [x, y, z] = [blindRing.x / COLUMN_SIZE, blindRing.y / COLUMN_SIZE, inUnits(blindRing.z)];
  const near = limits.radius + limits.margin;
  const far = reachOfBlindRing(blindRing, limits);
  for (let row = Math.floor(y - far); row <= y + far; row++) {
    for (let place = Math.floor(x - far); place <= x + far; place++) {
      const distance = Math.sqrt((place + 0.5 - x) ** 2 + (row + 0.5 - y) ** 2);
      if (distance > far || !window.holds(place, row)) continue;
      const column = window.columnAt(place, row);
      if (grounds.near(column, z, limits.height) !== NO_GROUND) continue;
      // Rays have crossed the ring, so where none has, it is behind a wall.
      const isInSight = distance <= near || window.isAnyAirSeen(column, columnOf(z), columnOf(z + limits.height));
      const evidence = isInSight ? evidenceAt(site, column, z) : DROP;
      if (evidence !== DROP) grounds.add(column, z, LEAST_NOISE, evidence, REACH);
    }
  }
}

/** In columns. */
export function reachOfBlindRing({ radius }: BlindRing, limits: Limits): number {
  return Math.max(radius / COLUMN_SIZE, limits.radius) + limits.margin;
}

/** The list of grounds is its own queue, so the nearest measured ground gets to a column first. */
function spread(site: Site): void {
  const { window, intervals, grounds, limits } = site;
  for (let ground = 0; ground < grounds.count; ground++) {
    const height = grounds.height[ground];
    const distance = grounds.distance[ground];
    const flags = grounds.flags[ground] | (distance ? 0 : densityAround(site, ground));
    if (distance === (flags & FROM_DENSE ? DENSE_REACH : REACH) || flags & (WALL_FOOT | RIM)) continue;
    for (const side of window.sides) {
      const column = grounds.column[ground] + side;
      if (grounds.near(column, height, limits.climb) !== NO_GROUND) continue;
      if (flags & TRACK && trackNear(site, column, height) !== NO_GROUND) continue;
      const evidence = evidenceAt(site, column, height, flags, distance);
      if (evidence === DROP) continue;
      const noise = grounds.noise[ground];
      // The top of a face that ends within a step is the nose of the next tread.
      const face = (evidence & ~ON_PRIOR) === (MEASURED | RIM) ? intervals.meeting(column, height, height) : -1;
      const top = face < 0 ? height : Math.max(intervals.top[face] - 2 * noise, height);
      grounds.add(column, top, noise, evidence | (flags & (TRACK | OVERHANG | FROM_DENSE)), distance + 1);
    }
  }
}

/** `FROM_DENSE` if a finished cloud's ground, or one beside it, is dense. An edge may cut the ground's own column. */
function densityAround({ window, grounds, limits }: Site, ground: number): number {
  let flags = grounds.flags[ground];
  if (!(flags & ON_PRIOR)) return 0;
  for (let side = 0; side < 4 && !(flags & DENSE); side++)
    flags |= grounds.flags[grounds.beside(ground, window.sides[side], limits.climb)] ?? 0;
  return flags & DENSE ? FROM_DENSE : 0;
}

/** The flags that a ground would have in a column, or `DROP`. It has spread so far, from ground with these flags. */
function evidenceAt(site: Site, column: number, height: number, from = 0, distance = REACH): number {
  const { window, intervals, grounds, limits } = site;
  const low = height - limits.climb;
  const high = height + limits.climb;
  const wall = intervals.meeting(column, high + 1, height + limits.leastHeight) < 0 ? 0 : WALL_FOOT;
  const level = intervals.meeting(column, low, high);
  if (level >= 0) {
    // Ground that lies lower may reach this level with its noise, or with the track over it.
    if (intervals.flags[level] & THIN && intervals.mean[level] < low) return DROP;
    const rim = intervals.bottom[level] < low ? RIM : 0;
    const prior = intervals.flags[level] & PRIOR ? from & ON_PRIOR : 0;
    return wall | rim | prior | (intervals.flags[level] & FROM_ABOVE ? MEASURED : 0);
  }
  // Ground that has spread here a little higher is this one's own slope.
  if (!wall && grounds.isAnyBetween(column, high, high + limits.climb)) return DROP;
  // Only the top one counts, since the underside of stairs may lie under it.
  let below = intervals.meeting(column, height - LOWEST_ROOM, low);
  while (below >= 0 && below + 1 < intervals.end[column] && intervals.bottom[below + 1] <= low) below++;
  // Between sparse points, the bottom of a drop shows only in the ground that has spread over it.
  const isOverFill = below < 0 && distance > 1 && !wall && grounds.isAnyBetween(column, height - LOWEST_ROOM, low);
  if (!(from & OVERHANG) && (isOverFill || (below >= 0 && intervals.flags[below] & FROM_ABOVE))) return DROP;
  return window.isAllAirSeen(column, columnOf(low) - 1, columnOf(height)) ? DROP : wall | (from & ON_PRIOR);
}

/** Sparse points miss whole treads. For a robot that climbs stairs, filled ground lies halfway between sides up to a step and a half apart. */
function addTreads({ window, grounds, limits: { climb }, scratch }: Site, measured: number): void {
  const { flags } = grounds;
  const height = scratch.uninitialized('level heights', grounds.count);
  height.set(grounds.height.subarray(0, grounds.count));
  /** The only ground within two steps in the next column, not counting the foot of a wall. */
  const beside = (ground: number, side: number) => {
    let found = NO_GROUND;
    for (let other = grounds.first[grounds.column[ground] + side]; other !== NO_GROUND; other = grounds.next[other]) {
      if (flags[other] & WALL_FOOT || Math.abs(height[other] - height[ground]) > 2 * climb) continue;
      if (found !== NO_GROUND) return NO_GROUND;
      found = other;
    }
    return found;
  };
  for (let ground = measured; ground < grounds.count; ground++) {
    for (let axis = 0; axis < 2 && !(flags[ground] & (MEASURED | WALL_FOOT | OVERHANG)); axis++) {
      const before = beside(ground, -window.sides[axis]);
      const after = beside(ground, window.sides[axis]);
      if (before === NO_GROUND || after === NO_GROUND || !((flags[before] | flags[after]) & MEASURED)) continue;
      const lower = height[before] < height[after] ? before : after;
      const highest = flags[lower] & MEASURED ? 1.5 * climb : climb;
      if (Math.abs(height[after] - height[before]) <= highest)
        grounds.height[ground] = (height[before] + height[after]) >> 1;
    }
  }
}

/** Fill is level, so beside a track up some stairs it has ledges that the robot never met. It gets the mean of the track around it. */
function slopeWithTrack(site: Site, measured: number): void {
  const { window, grounds, scratch } = site;
  const means = scratch.uninitialized('mean heights', grounds.count);
  means.set(grounds.height.subarray(0, grounds.count));
  for (let ground = measured; ground < grounds.count; ground++) {
    if ((grounds.flags[ground] & (TRACK | MEASURED)) !== TRACK) continue;
    let [low, high] = [grounds.height[ground], grounds.height[ground]];
    for (const side of window.sides) {
      const other = trackNear(site, grounds.column[ground] + side, grounds.height[ground]);
      if (other === NO_GROUND) continue;
      low = Math.min(low, grounds.height[other]);
      high = Math.max(high, grounds.height[other]);
    }
    means[ground] = (low + high) >> 1;
  }
  grounds.height.set(means.subarray(0, grounds.count));
}

function trackNear({ grounds, limits }: Site, column: number, height: number): number {
  const ground = grounds.near(column, height, 2 * limits.climb);
  return ground !== NO_GROUND && grounds.flags[ground] & TRACK ? ground : NO_GROUND;
}

/** From each open end, as many columns are taken back as the ground had spread to get there. */
function takeBack({ window, grounds, limits, scratch }: Site, measured: number): void {
  const { count, flags, distance } = grounds;
  const mayGo = (ground: number) => ground >= measured && !(flags[ground] & (MEASURED | WALL_FOOT));
  const isMissing = (ground: number, offset: number) => grounds.beside(ground, offset, limits.climb) === NO_GROUND;
  const left = scratch.uninitialized('columns to take back', count).fill(0);
  for (let ground = measured; ground < count; ground++) {
    for (let i = 0; i < 4 && mayGo(ground); i++) {
      // One column without ground is no end, since the robot may step across it.
      if (isMissing(ground, window.sides[i]) && isMissing(ground, 2 * window.sides[i])) left[ground] = distance[ground];
    }
  }
  for (let columns = REACH; columns > 1; columns--) {
    for (let ground = measured; ground < count; ground++) {
      if (left[ground] !== columns) continue;
      for (const side of window.sides) {
        const other = grounds.beside(ground, side, limits.climb);
        if (mayGo(other)) left[other] = Math.max(left[other], columns - 1);
      }
    }
  }
  for (let ground = measured; ground < count; ground++) {
    // The mesh needs a margin around the robot's track, for it to find its way back.
    const isBesideTrack = flags[ground] & TRACK && distance[ground] <= limits.margin + 1;
    if (left[ground] && !isBesideTrack) grounds.remove(ground);
  }
}
