// Finds the holes that the robot cannot bridge: those into which a disc as wide as its gap fits. Shrinking the holes by
// that disc makes the narrow ones vanish, and growing the rest again restores their outlines. This is a morphological
// opening. A disc that reaches past the next cell is applied as several smaller ones, in rounds.
//
//     gaps                shrunk              grown again
//     ####..#..######     ###.........####    ####.....######
import { EAST, NO_SPAN, NORTH, SOUTH, SUBCELLS, SUBCELLS_ACROSS, WEST } from '../../../engine/layout';
import { ALL_SUBCELLS, Words } from '../common/words';
import { Params } from '../common/params';

/** The subcells of the 3 × 3 cells around a span, a row of 24 bits in each word. */
const rows = changetype<Words>(memory.data(4 * 3 * SUBCELLS_ACROSS, 16));
/** For each row of the disc, how many subcells it has. */
const discWidths = changetype<Words>(memory.data(4 * (2 * SUBCELLS_ACROSS + 1), 4));

/** One round. Growing a set is shrinking all that is not in it, with the disc turned round. */
export function reshapeHoles(
  params: Params,
  isGrowing: bool,
  holedCount: i32,
  holedSpans: Words,
  connections: Words,
  gaps: Words,
  before: Words,
  after: Words,
): void {
  const size = params.gapSubcells;
  let discArea = 0;
  for (let row = 0; row < size; row++) {
    let width = 0;
    for (let i = 1 - size; i < size; i += 2)
      width += i32(i * i + (2 * row + 1 - size) * (2 * row + 1 - size) <= params.gapSquared);
    discWidths[row] = width;
    discArea += width;
  }
  const flip: u64 = isGrowing ? ALL_SUBCELLS : 0;
  const first = SUBCELLS_ACROSS - ((size - i32(isGrowing)) >> 1);

  after.setPair(NO_SPAN, ALL_SUBCELLS);
  for (let i = 0; i < holedCount; i++) {
    const span = holedSpans[i];
    if (span === NO_SPAN) continue;
    const holes = gaps.pair(span);
    // Growing only adds, and shrinking only takes away.
    if (before.pair(span) === (isGrowing ? holes : 0)) {
      after.setPair(span, before.pair(span));
      continue;
    }
    // Around a speck, or in the middle of a large hole, the area tells.
    const area = gatherRows(connections, before, span, flip);
    const fits = area < discArea ? 0 : area === 9 * SUBCELLS ? ALL_SUBCELLS : whereDiscFits(size, first);
    after.setPair(span, holes & (fits ^ flip));
  }
}

/** Returns how many subcells they have. */
function gatherRows(connections: Words, sets: Words, span: i32, flip: u64): i32 {
  let area: u64 = 0;
  for (let band = 0; band < 3; band++) {
    const direction = band ? NORTH : SOUTH;
    const middle = band === 1 ? span : connections[4 * span + direction];
    const west = band === 1 ? connections[4 * span + WEST] : diagonal(connections, span, direction, WEST);
    const east = band === 1 ? connections[4 * span + EAST] : diagonal(connections, span, direction, EAST);
    const westAndMiddle = i64x2(sets.pair(west) ^ flip, sets.pair(middle) ^ flip);
    const eastAndZeros = i64x2(sets.pair(east) ^ flip, 0);
    area += popcnt(sets.pair(west) ^ flip) + popcnt(sets.pair(middle) ^ flip) + popcnt(sets.pair(east) ^ flip);
    // prettier-ignore
    rows.setFour(8 * band, i8x16.shuffle(westAndMiddle, eastAndZeros, 0, 8, 16, 24, 1, 9, 17, 24, 2, 10, 18, 24, 3, 11, 19, 24));
    // prettier-ignore
    rows.setFour(8 * band + 4, i8x16.shuffle(westAndMiddle, eastAndZeros, 4, 12, 20, 24, 5, 13, 21, 24, 6, 14, 22, 24, 7, 15, 23, 24));
  }
  return <i32>area;
}

function diagonal(connections: Words, span: i32, alongY: i32, alongX: i32): i32 {
  const found = connections[4 * connections[4 * span + alongY] + alongX];
  return found !== NO_SPAN ? found : connections[4 * connections[4 * span + alongX] + alongY];
}

/** The middle cell's subcells at which the disc lies wholly in `rows`. For its first one, the disc's box begins at `first`. */
function whereDiscFits(size: i32, first: i32): u64 {
  let south = i32x4.splat(0xff);
  let north = south;
  for (let row = 0; row < size; row++) {
    const width = discWidths[row];
    const shift = first + ((size - width) >> 1);
    let southRuns = i32x4.shr_u(rows.four(first + row), shift);
    let northRuns = i32x4.shr_u(rows.four(first + row + 4), shift);
    // Each pass doubles the length of the runs that a bit stands for.
    for (let length = 1; length < width;) {
      const more = min(length, width - length);
      southRuns = v128.and(southRuns, i32x4.shr_u(southRuns, more));
      northRuns = v128.and(northRuns, i32x4.shr_u(northRuns, more));
      length += more;
    }
    south = v128.and(south, southRuns);
    north = v128.and(north, northRuns);
  }
  const halves = i16x8.narrow_i32x4_u(south, north);
  return i64x2.extract_lane(i8x16.narrow_i16x8_u(halves, halves), 0);
}
