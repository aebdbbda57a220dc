// Gives each column its grounds: its own samples, and else what the samples around it support. The CPU twin explains
// the idea, with a figure.
// uses points/common

var<storage, read> samples: array<vec4i>;
var<storage, read_write> groundCounts: array<i32>;
var<storage, read_write> grounds: array<vec2i>;

// The nearer bank of a gap is within this many columns, and the farther one within FAR_RINGS.
const NEAR_RINGS = 3;
const FAR_RINGS = GROUND_MARGIN - SAMPLE_MARGIN;
// A noisy wall can be two columns thick.
const WALL_RINGS = 2;
const RISE_A_RING = COLUMN / 2;
const MAX_LEVELS = 2 * MAX_GROUNDS;

struct Bank {
  // Its index, or NONE.
  sample: i32,
  offset: vec2i,
  // In quarter columns.
  distance: i32,
}

// The heights at which the column's ground has been settled, one way or the other.
var<private> settled: array<i32, MAX_LEVELS>;
// The nearest sample in each of eight directions.
var<private> banks: array<Bank, 8>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let column = invocation(id);
  if (!isInside(column, GROUND_MARGIN)) { return; }
  let found = findGround(column);
  groundCounts[column] = found;
  atomicMax(&counters[MOST_GROUNDS], found);
  reportCutLoops();
}

// Returns the number of grounds.
fn findGround(column: i32) -> i32 {
  var found = 0;
  var levels = 0;
  // The column's own samples are ring 0, and settle most of what the others could add.
  for (var ring = 0; ring <= NEAR_RINGS; ring++) {
    for (var index = 0; index < max(8 * ring, 1); index++) {
      let offset = vec2i(ringX(ring, index), ringY(ring, index));
      let other = columnAt(column, offset.x, offset.y);
      let end = clustersEnd(other);
      for (var seed = pointStarts[other]; seed < end; seed++) {
        if (!isSeed(seed)) { continue; }
        let height = heightFrom(samples[seed], offset);
        if (ring > 0 && isSettled(levels, height, params.climb + (ring - 1) * RISE_A_RING)) { continue; }
        if (levels == MAX_LEVELS || found == MAX_GROUNDS) { return found; }

        var info = samples[seed][SAMPLE_INFO];
        if (ring > 0) { info = infoOfFill(column, ring, height, info); }
        if (info == NONE) { continue; }
        settled[levels] = height;
        levels++;
        if (has(info, REJECTED)) { continue; }
        grounds[found * columnCount() + column] = vec2i(height, info);
        found++;
      }
    }
  }
  return found;
}

// A *seed* is a sample that may give ground.
fn isSeed(cluster: i32) -> bool {
  return has(clusters[cluster][CLUSTER_INFO], THIN) && !has(samples[cluster][SAMPLE_INFO], BESIDE_WALL);
}

// The height of a sample's plane in the column from which the sample lies at this offset.
fn heightFrom(sample: vec4i, offset: vec2i) -> i32 {
  return sample[SAMPLE_HEIGHT] - sample[SAMPLE_SLOPE_X] * offset.x - sample[SAMPLE_SLOPE_Y] * offset.y;
}

fn isSettled(levels: i32, height: i32, reach: i32) -> bool {
  for (var level = 0; level < levels; level++) {
    if (abs(settled[level] - height) <= reach) { return true; }
  }
  return false;
}

// The info of the ground that a sample `ring` columns away supports; REJECTED; or NONE, to leave it to other samples.
fn infoOfFill(column: i32, ring: i32, height: i32, seedInfo: i32) -> i32 {
  if (has(seedInfo, REJECTED)) { return REJECTED; }
  let inherited = (seedInfo & (NOISE_BITS | AREAL | DENSE | UNRESOLVED)) | FILLED;
  let tolerance = COLUMN / 2 + (seedInfo & NOISE_BITS);
  let end = clustersEnd(column);
  for (var cluster = pointStarts[column]; cluster < end; cluster++) {
    let high = clusters[cluster][CLUSTER_HIGH];
    if (clusters[cluster][CLUSTER_LOW] > height + params.climb || high < height - tolerance) { continue; }
    let rises = high > height + params.climb;
    let isBeside = ring == 1 || (rises && ring <= WALL_RINGS);
    if (has(seedInfo, AREAL) && isBeside) { return select(inherited, inherited | WALL_FOOT, rises); }
  }

  let longest = (seedInfo >> SPAN_SHIFT) & SPAN_BITS;
  if (8 * ring > longest) { return NONE; }
  let span = spanOfGap(column, height, longest);
  if (span == NONE) { return REJECTED; }
  return select(inherited, inherited | UNRESOLVED, span > params.maxSpan);
}

// Looks outward for the banks of the gap that a column lies in. Returns the span across it, or NONE if it stays open.
fn spanOfGap(column: i32, height: i32, longest: i32) -> i32 {
  for (var sector = 0; sector < 8; sector++) { banks[sector].sample = NONE; }
  for (var ring = 1; ring <= FAR_RINGS && 4 * ring < longest; ring++) {
    let reach = params.climb + ring * RISE_A_RING;
    var hasNewBank = false;
    for (var index = 0; index < 8 * ring; index++) {
      let dx = ringX(ring, index);
      let dy = ringY(ring, index);
      let sector = sectorOf(dx, dy);
      if (banks[sector].sample != NONE) { continue; }
      let sample = nearestThin(columnAt(column, dx, dy), height, reach);
      if (sample == NONE) { continue; }
      banks[sector] = Bank(sample, vec2i(dx, dy), squareRoot(16 * (dx * dx + dy * dy)));
      hasNewBank = true;
    }
    if (!hasNewBank) { continue; }
    let span = spanBetweenBanks(height);
    if (span != NONE) { return span; }
  }
  return NONE;
}

// The shortest span between opposite banks that both explain, if the usable banks surround the column; else NONE.
fn spanBetweenBanks(height: i32) -> i32 {
  var usable = 0;
  for (var sector = 0; sector < 8; sector++) {
    let bank = banks[sector];
    if (bank.sample == NONE) { continue; }
    let sample = samples[bank.sample];
    let here = heightFrom(sample, bank.offset);
    if (!has(sample[SAMPLE_INFO], REJECTED) && abs(here - height) <= params.climb) { usable |= bit(sector); }
  }
  if (countOneBits(usable) < 2) { return NONE; }

  var shortest = NONE;
  for (var left = usable; left != 0; left &= left - 1) {
    let sector = firstTrailingBit(left);
    let bank = banks[sector];
    // Going round, the column must not lie over half a column outside the line from one bank to the next.
    let usableAfter = (usable | (usable << 8)) >> u32(sector + 1);
    let next = banks[(sector + 1 + firstTrailingBit(usableAfter)) & 7];
    let cross = bank.offset.x * next.offset.y - bank.offset.y * next.offset.x;
    let chord = next.offset - bank.offset;
    if (cross < 0 && 4 * cross * cross > dot(chord, chord)) { return NONE; }

    for (var turn = 3; turn <= 5; turn++) {
      let across = (sector + turn) & 7;
      if (!has(usable, bit(across))) { continue; }
      let opposite = banks[across];
      let span = bank.distance + opposite.distance;
      let isExplained = span <= min(spanOf(bank.sample), spanOf(opposite.sample));
      if (isExplained && (shortest == NONE || span < shortest)) { shortest = span; }
    }
  }
  return shortest;
}

fn spanOf(sample: i32) -> i32 {
  return (samples[sample][SAMPLE_INFO] >> SPAN_SHIFT) & SPAN_BITS;
}
