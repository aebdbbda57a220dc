// Gives each column its grounds: its own samples, and else what the samples around it support.
//
// A column without a sample gets ground in two cases. It has points at the height of the ground beside it, as at the
// foot of a wall. Or it lies between samples, in a gap that their own spacing explains:
//
//   o . . o . . o . . o       filled: the gaps are alike, as between a lidar's rings
//   o o o o . . o o o o       not filled: dense samples end there, so the floor does too
import {
  BESIDE_WALL,
  CLUSTER_HIGH,
  CLUSTER_INFO,
  CLUSTER_LOW,
  CLUSTER_WORDS,
  COLUMN,
  DENSE,
  FILLED,
  GROUND_MARGIN,
  GROUND_WORDS,
  MAX_GROUNDS,
  NOISE_BITS,
  AREAL,
  REJECTED,
  SAMPLE_HEIGHT,
  SAMPLE_INFO,
  SAMPLE_MARGIN,
  SAMPLE_SLOPE_X,
  SAMPLE_SLOPE_Y,
  SAMPLE_WORDS,
  SPAN_BITS,
  SPAN_SHIFT,
  THIN,
  UNRESOLVED,
  WALL_FOOT,
} from '../../../engine/point-layout';
import { Words } from '../common/words';
import { nearestThin, NONE, PointParams, ringX, ringY, sectorOf, squareRoot } from './common';

/** The nearer bank of a gap is within this many columns, and the farther one within `FAR_RINGS`. */
const NEAR_RINGS = 3;
const FAR_RINGS = GROUND_MARGIN - SAMPLE_MARGIN;
/** A noisy wall can be two columns thick. */
const WALL_RINGS = 2;
const RISE_A_RING = COLUMN / 2;
const MAX_LEVELS = 2 * MAX_GROUNDS;

/** The heights at which the column's ground has been settled, one way or the other. */
const settled = changetype<Words>(memory.data(4 * MAX_LEVELS, 16));
/** The nearest sample in each of eight directions: its index or `NONE`, its offset, and its distance in quarter columns. */
const banks = changetype<Words>(memory.data(4 * 4 * 8, 16));

/** For each of the 7 × 7 columns around, row by row, its turn; and for each turn, that column's offset and ring. */
const SIDE = 2 * NEAR_RINGS + 1;
const turns = changetype<Words>(memory.data(4 * SIDE * SIDE, 16));
const offsets = changetype<Words>(memory.data(4 * 4 * SIDE * SIDE, 16));

/** `seedStarts` and `seeds` are working memory, as long as `pointStarts` and `samples`. */
export function findGround(
  params: PointParams,
  pointStarts: Words,
  clusterCounts: Words,
  clusters: Words,
  samples: Words,
  seedStarts: Words,
  seeds: Words,
  groundCounts: Words,
  grounds: Words,
): void {
  const columnsX = params.columnsX;
  const stride = columnsX * params.columnsY * GROUND_WORDS;
  numberTurns();
  listSeeds(params, pointStarts, clusterCounts, clusters, samples, seedStarts, seeds);
  for (let row = GROUND_MARGIN; row < params.columnsY - GROUND_MARGIN; row++) {
    for (let place = GROUND_MARGIN; place < columnsX - GROUND_MARGIN; place++) {
      const column = row * columnsX + place;
      let found = 0;
      let levels = 0;
      // The column's own samples have turn 0, and settle most of what the others could add.
      for (let waiting: u64 = 1; waiting; waiting &= waiting - 1) {
        const offset = offsets.from(4 * <i32>ctz(waiting));
        const ring = offset[2];
        const other = column + offset[1] * columnsX + offset[0];
        for (let seed = seedStarts[other]; seed < seedStarts[other + 1]; seed++) {
          const sample = seeds.from(seed * SAMPLE_WORDS);
          const height = heightFrom(sample, offset[0], offset[1]);
          if (ring && isSettled(levels, height, params.climb + (ring - 1) * RISE_A_RING)) continue;
          if (levels === MAX_LEVELS || found === MAX_GROUNDS) continue;

          let info = sample[SAMPLE_INFO];
          if (ring)
            info = infoOfFill(params, pointStarts, clusterCounts, clusters, samples, column, ring, height, info);
          if (info === NONE) continue;
          settled[levels++] = height;
          if (info & REJECTED) continue;
          grounds[found * stride + column * GROUND_WORDS] = height;
          grounds[found * stride + column * GROUND_WORDS + 1] = info;
          found++;
        }
        if (!ring)
          waiting |= turnsWorthTaking(params, seedStarts, seeds, column, place, levels, clusterCounts[column] > 0);
      }
      groundCounts[column] = found;
    }
  }
}

function numberTurns(): void {
  for (let ring = 0, turn = 0; ring <= NEAR_RINGS; ring++) {
    for (let index = 0; index < max(8 * ring, 1); index++, turn++) {
      const dx = ringX(ring, index);
      const dy = ringY(ring, index);
      offsets.setFour(4 * turn, i32x4(dx, dy, ring, 0));
      turns[(dy + NEAR_RINGS) * SIDE + dx + NEAR_RINGS] = turn;
    }
  }
}

/** A *seed* is a sample that may give ground. Its copy has its place in the row above the slope along x. */
function listSeeds(
  params: PointParams,
  starts: Words,
  counts: Words,
  clusters: Words,
  samples: Words,
  seedStarts: Words,
  seeds: Words,
): void {
  let count = 0;
  let column = 0;
  for (let row = 0; row < params.columnsY; row++) {
    const isRowJudged = row >= SAMPLE_MARGIN && row < params.columnsY - SAMPLE_MARGIN;
    for (let place = 0; place < params.columnsX; place++, column++) {
      seedStarts[column] = count;
      if (!isRowJudged || place < SAMPLE_MARGIN || place >= params.columnsX - SAMPLE_MARGIN) continue;
      for (let cluster = starts[column], left = counts[column]; left; left--, cluster++) {
        const sample = samples.from(cluster * SAMPLE_WORDS);
        if (!(clusters[cluster * CLUSTER_WORDS + CLUSTER_INFO] & THIN) || sample[SAMPLE_INFO] & BESIDE_WALL) continue;
        const slopeAndPlace = (sample[SAMPLE_SLOPE_X] & 0xffff) | (place << 16);
        seeds.setFour(count++ * SAMPLE_WORDS, i32x4.replace_lane(sample.four(0), 1, slopeAndPlace));
      }
    }
  }
  seedStarts[column] = count;
}

/** The height of a seed's plane in the column from which the seed lies at this offset. */
function heightFrom(seed: Words, dx: i32, dy: i32): i32 {
  return seed[SAMPLE_HEIGHT] - <i16>seed[SAMPLE_SLOPE_X] * dx - seed[SAMPLE_SLOPE_Y] * dy;
}

/** A bit for each neighbour with a seed that could change the column's ground. Skipping the others only saves time. */
function turnsWorthTaking(
  params: PointParams,
  seedStarts: Words,
  seeds: Words,
  column: i32,
  place: i32,
  levels: i32,
  hasPoints: bool,
): u64 {
  let fills: u64 = 0;
  let rejections: u64 = 0;
  for (let dy = -NEAR_RINGS; dy <= NEAR_RINGS; dy++) {
    const middle = column + dy * params.columnsX;
    const end = seedStarts[middle + NEAR_RINGS + 1];
    for (let seed = seedStarts[middle - NEAR_RINGS]; seed < end; seed++) {
      const sample = seeds.from(seed * SAMPLE_WORDS);
      const dx = (sample[SAMPLE_SLOPE_X] >>> 16) - place;
      if (isSettled(levels, heightFrom(sample, dx, dy), params.climb)) continue;
      const ring = max(abs(dx), abs(dy));
      const info = sample[SAMPLE_INFO];
      const turn = (<u64>1) << turns[(dy + NEAR_RINGS) * SIDE + dx + NEAR_RINGS];
      if (info & REJECTED) rejections |= turn;
      else if ((hasPoints && ring <= WALL_RINGS) || 8 * ring <= ((info >> SPAN_SHIFT) & SPAN_BITS)) fills |= turn;
    }
  }
  // A rejection matters only to the fills that come after it.
  return fills ? fills | (rejections & (~(<u64>0) >> clz(fills))) : 0;
}

function isSettled(levels: i32, height: i32, reach: i32): bool {
  for (let level = 0; level < levels; level++) if (abs(settled[level] - height) <= reach) return true;
  return false;
}

/** The info of the ground that a sample `ring` columns away supports; `REJECTED`; or `NONE`, to leave it to other samples. */
function infoOfFill(
  params: PointParams,
  starts: Words,
  counts: Words,
  clusters: Words,
  samples: Words,
  column: i32,
  ring: i32,
  height: i32,
  seedInfo: i32,
): i32 {
  if (seedInfo & REJECTED) return REJECTED;
  const inherited = (seedInfo & (NOISE_BITS | AREAL | DENSE | UNRESOLVED)) | FILLED;
  const tolerance = COLUMN / 2 + (seedInfo & NOISE_BITS);
  for (let at = starts[column] * CLUSTER_WORDS, left = counts[column]; left; left--, at += CLUSTER_WORDS) {
    const high = clusters[at + CLUSTER_HIGH];
    if (clusters[at + CLUSTER_LOW] > height + params.climb || high < height - tolerance) continue;
    const rises = high > height + params.climb;
    if (seedInfo & AREAL && (ring === 1 || (rises && ring <= WALL_RINGS)))
      return rises ? inherited | WALL_FOOT : inherited;
  }

  const longest = (seedInfo >> SPAN_SHIFT) & SPAN_BITS;
  if (8 * ring > longest) return NONE;
  const span = spanOfGap(params, starts, counts, clusters, samples, column, height, longest);
  if (span === NONE) return REJECTED;
  return span > params.maxSpan ? inherited | UNRESOLVED : inherited;
}

/** Looks outward for the banks of the gap that a column lies in. Returns the span across it, or `NONE` if it stays open. */
function spanOfGap(
  params: PointParams,
  starts: Words,
  counts: Words,
  clusters: Words,
  samples: Words,
  column: i32,
  height: i32,
  longest: i32,
): i32 {
  for (let sector = 0; sector < 8; sector++) banks[4 * sector] = NONE;
  for (let ring = 1; ring <= FAR_RINGS && 4 * ring < longest; ring++) {
    const reach = params.climb + ring * RISE_A_RING;
    let hasNewBank = false;
    for (let index = 0; index < 8 * ring; index++) {
      const dx = ringX(ring, index);
      const dy = ringY(ring, index);
      const other = column + dy * params.columnsX + dx;
      if (!counts[other]) continue;
      const sector = sectorOf(dx, dy);
      if (banks[4 * sector] !== NONE) continue;
      const sample = nearestThin(clusters, starts[other], counts[other], height, reach);
      if (sample === NONE) continue;
      banks.setFour(4 * sector, i32x4(sample, dx, dy, squareRoot(16 * (dx * dx + dy * dy))));
      hasNewBank = true;
    }
    const span = hasNewBank ? spanBetweenBanks(params, samples, height) : NONE;
    if (span !== NONE) return span;
  }
  return NONE;
}

/** The shortest span between opposite banks that both explain, if the usable banks surround the column; else `NONE`. */
function spanBetweenBanks(params: PointParams, samples: Words, height: i32): i32 {
  let usable = 0;
  for (let sector = 0; sector < 8; sector++) {
    const bank = banks.from(4 * sector);
    if (bank[0] === NONE) continue;
    const sample = samples.from(bank[0] * SAMPLE_WORDS);
    const here = sample[SAMPLE_HEIGHT] - sample[SAMPLE_SLOPE_X] * bank[1] - sample[SAMPLE_SLOPE_Y] * bank[2];
    if (!(sample[SAMPLE_INFO] & REJECTED) && abs(here - height) <= params.climb) usable |= 1 << sector;
  }
  if (popcnt(usable) < 2) return NONE;

  let shortest = NONE;
  for (let left = usable; left; left &= left - 1) {
    const sector = ctz(left);
    const bank = banks.from(4 * sector);
    // Going round, the column must not lie over half a column outside the line from one bank to the next.
    const next = banks.from(4 * ((sector + 1 + ctz((usable | (usable << 8)) >> (sector + 1))) & 7));
    const cross = bank[1] * next[2] - bank[2] * next[1];
    const length = (next[1] - bank[1]) * (next[1] - bank[1]) + (next[2] - bank[2]) * (next[2] - bank[2]);
    if (cross < 0 && 4 * cross * cross > length) return NONE;

    for (let turn = 3; turn <= 5; turn++) {
      if (!(usable & (1 << ((sector + turn) & 7)))) continue;
      const opposite = banks.from(4 * ((sector + turn) & 7));
      const span = bank[3] + opposite[3];
      const isExplained = span <= min(spanOf(samples, bank[0]), spanOf(samples, opposite[0]));
      if (isExplained && (shortest === NONE || span < shortest)) shortest = span;
    }
  }
  return shortest;
}

function spanOf(samples: Words, sample: i32): i32 {
  return (samples[sample * SAMPLE_WORDS + SAMPLE_INFO] >> SPAN_SHIFT) & SPAN_BITS;
}
