import { EAST, NORTH, SOUTH, WEST } from '../../../engine/layout';
import { Words } from '../common/words';

/** The span that lies so many cells away, along x and then along y. */
export function spanAt(connections: Words, span: i32, x: i32, y: i32): i32 {
  for (let left = abs(x); left; left--) span = connections[4 * span + (x < 0 ? WEST : EAST)];
  for (let left = abs(y); left; left--) span = connections[4 * span + (y < 0 ? SOUTH : NORTH)];
  return span;
}
