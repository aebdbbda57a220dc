// The obstacles of one part around one span, and their test against the masks of its patches.
import { STEP_WORDS, SUBCELL_OFFSET, SUBCELLS, SUBCELLS_ACROSS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { Params } from '../common/params';
import { ALL_SUBCELLS, Words } from '../common/words';
import { walkFootprint } from './walk';

/** What is ruled out at each subcell of one row. */
const ruledOut = changetype<Words>(memory.data(4 * SUBCELLS_ACROSS, 16));

@unmanaged
@final
export class Obstacles {
  params: Params;
  walk: Words;
  patchMasks: Words;
  connections: Words;
  blocked: Words;
  /** For each step: its span, and the x and y of its cell from the robot's. */
  visited: Words;
  cellsX: Words;
  cellsY: Words;
  /** Each obstacle's step and subcells. So many are blocked on the ground, and the rest were added. */
  steps: Words;
  subcells: Words;
  blockedCount: i32;
  count: i32;
  /** For each that was added: the furthest lean at which it counts. */
  maxLeans: Words;
  /** Places in a table of subcell offsets. */
  entries: Words;

  static make(
    arena: Arena,
    params: Params,
    walk: Words,
    patchMasks: Words,
    connections: Words,
    blocked: Words,
  ): Obstacles {
    const length = params.walkLength;
    const obstacles = arena.make<Obstacles>();
    obstacles.params = params;
    obstacles.walk = walk;
    obstacles.patchMasks = patchMasks;
    obstacles.connections = connections;
    obstacles.blocked = blocked;
    obstacles.visited = arena.words(length);
    obstacles.cellsX = arena.filled(length + 4, 0);
    obstacles.cellsY = arena.filled(length + 4, 0);
    obstacles.steps = arena.words(2 * length + 1);
    obstacles.subcells = arena.words(4 * length + 2);
    obstacles.maxLeans = arena.words(2 * length + 1);
    obstacles.entries = arena.words(2 * SUBCELLS * length + 1);
    for (let step = 0; step < length; step++) {
      const offset = walk[STEP_WORDS * step + SUBCELL_OFFSET];
      obstacles.cellsX[step] = (offset % params.patchMaskSide) / SUBCELLS_ACROSS - params.reach;
      obstacles.cellsY[step] = offset / params.patchMaskSide / SUBCELLS_ACROSS - params.reach;
    }
    return obstacles;
  }

  /** `distance` is the squared distance to the nearest boundary span, or less. */
  moveTo(span: i32, distance: i32): void {
    this.count = this.blockedCount = walkFootprint(
      this.params,
      span,
      distance,
      this.walk,
      this.connections,
      this.blocked,
      this.visited,
      this.steps,
      this.subcells,
    );
  }

  @inline add(step: i32, subcells: u64, maxLean: i32): void {
    this.maxLeans[this.count] = maxLean;
    this.steps[this.count] = step;
    this.subcells.setPair(this.count, subcells);
    this.count += i32(subcells !== 0);
  }

  @inline forgetAdded(): void {
    this.count = this.blockedCount;
  }

  /**
   * Lists in `entries` the subcells that bear on some channels of a word, of the obstacles from `first` on, for a part that
   * leans by x and y subcells. It stops once it has `enough`, and returns their number. If that is 0, it does not stop, and
   * lists a wholly blocked cell as its last subcell in the second table.
   */
  listEntries(word: i32, channels: i32, first: i32, x: i32, y: i32, enough: i32): i32 {
    const side = this.params.patchMaskSide;
    const reach = SUBCELLS_ACROSS * this.params.reach;
    const last = SUBCELLS_ACROSS - 1;
    const entries = this.entries;
    const anywhere = this.patchMasks.from((2 * word + 1) * side * side);
    let count = 0;
    for (let i = first; i < this.count && (!enough || count < enough); i++) {
      if (i >= this.blockedCount && max(abs(x), abs(y)) > this.maxLeans[i]) continue;
      const step = this.steps[i];
      if (
        x | y &&
        max(abs(SUBCELLS_ACROSS * this.cellsX[step] - x), abs(SUBCELLS_ACROSS * this.cellsY[step] - y)) > reach
      )
        continue;
      const cell = this.walk[STEP_WORDS * step + SUBCELL_OFFSET] - y * side - x;
      const north = cell + last * side;
      if (!((anywhere[cell] | anywhere[cell + last] | anywhere[north] | anywhere[north + last]) & channels)) continue;
      if (!enough && this.subcells.pair(i) === ALL_SUBCELLS) {
        entries[count++] = side * side + north + last;
        continue;
      }
      for (let bits = this.subcells.pair(i); bits; bits &= bits - 1) {
        const subcell = <i32>ctz(bits);
        const entry = cell + subcell + (subcell >> 3) * (side - SUBCELLS_ACROSS);
        entries[count] = entry;
        count += i32((anywhere[entry] & channels) !== 0);
      }
    }
    return count;
  }

  /** Takes from each patch's word what so many entries rule out in a table. */
  ruleOut(masks: Words, count: i32, patches: Words): void {
    const refinement = this.params.refinement;
    const side = this.params.patchMaskSide;
    const pitch = SUBCELLS_ACROSS / refinement;
    const entries = this.entries;
    // A row's eight subcells are tested side by side, from the last to the first, and two rows share each turn of the loop.
    for (let row = 0; count && row < refinement; row += 2) {
      const table = masks.from(-row * pitch * side - (SUBCELLS_ACROSS - 1));
      const next = table.from(-pitch * side);
      let east = i32x4.splat(0);
      let west = east;
      let nextEast = east;
      let nextWest = east;
      for (let i = 0; i < count; i++) {
        const own = table.from(entries[i]);
        const nextOwn = next.from(entries[i]);
        east = v128.or(east, own.four(0));
        west = v128.or(west, own.four(4));
        nextEast = v128.or(nextEast, nextOwn.four(0));
        nextWest = v128.or(nextWest, nextOwn.four(4));
      }
      takeFromRow(east, west, pitch, patches.from(row * refinement));
      takeFromRow(nextEast, nextWest, pitch, patches.from((row + 1) * refinement));
    }
  }
}

function takeFromRow(east: v128, west: v128, pitch: i32, patches: Words): void {
  ruledOut.setFour(0, i32x4.shuffle(west, west, 3, 2, 1, 0));
  ruledOut.setFour(4, i32x4.shuffle(east, east, 3, 2, 1, 0));
  for (let column = 0, patch = 0; column < SUBCELLS_ACROSS; column += pitch, patch++)
    patches[patch] &= ~ruledOut[column];
}

/** Gives each of a cell's patches the same word. */
export function fillPatches(params: Params, patches: Words, word: i32): void {
  for (let at = 0; at < params.refinement * params.refinement; at += 4) patches.setFour(at, i32x4.splat(word));
}
