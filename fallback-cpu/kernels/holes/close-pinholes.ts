// A scan often lacks a few faces in the middle of a floor. This takes such pinholes out of the shrunk holes, so that they
// do not grow again. A pinhole is small, lies alone, and has no sign of being real: see `realEdges` in cover-subcells.ts.
import { NO_SPAN, PINHOLE_CELLS, SUBCELLS, SUBCELLS_ACROSS } from '../../../engine/layout';
import { Words } from '../common/words';
import { spanAt } from '../edges/span-at';

/** Returns how many spans had one. */
export function closePinholes(
  holedCount: i32,
  holedSpans: Words,
  connections: Words,
  realEdges: Words,
  before: Words,
  after: Words,
): i32 {
  let closed = 0;
  for (let i = 0; i < holedCount; i++) {
    const span = holedSpans[i];
    const holes = before.pair(span);
    const isClosed = holes !== 0 && isPinhole(connections, realEdges, before, span);
    after.setPair(span, isClosed ? 0 : holes);
    closed += i32(isClosed);
  }
  return closed;
}

/** Whether all that is left of the holes nearby is at most `PINHOLE_CELLS` long, and a cell in area. */
function isPinhole(connections: Words, realEdges: Words, holes: Words, middle: i32): bool {
  if (realEdges[middle] || !i32x4.all_true(connections.four(4 * middle))) return false;
  let area = 0;
  let west = SUBCELLS_ACROSS;
  let south = SUBCELLS_ACROSS;
  let east = 0;
  let north = 0;
  for (let y = -PINHOLE_CELLS; y <= PINHOLE_CELLS; y++) {
    for (let x = -PINHOLE_CELLS; x <= PINHOLE_CELLS; x++) {
      const span = spanAt(connections, middle, x, y);
      const isBeside = max(abs(x), abs(y)) <= 1;
      if (isBeside && (span === NO_SPAN || realEdges[span])) return false;
      if (span === NO_SPAN) continue;
      area += <i32>popcnt(holes.pair(span));
      if (area > SUBCELLS) return false;
      for (let bits = holes.pair(span); bits; bits &= bits - 1) {
        const column = SUBCELLS_ACROSS * x + ((<i32>ctz(bits)) & 7);
        const row = SUBCELLS_ACROSS * y + ((<i32>ctz(bits)) >> 3);
        west = min(west, column);
        east = max(east, column);
        south = min(south, row);
        north = max(north, row);
      }
    }
  }
  const longest = PINHOLE_CELLS * SUBCELLS_ACROSS;
  return (east - west) * (east - west) + (north - south) * (north - south) < longest * longest;
}
