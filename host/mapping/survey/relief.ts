// Judges the shape of the ground, from its heights in the two columns to each side along each axis. The build links only
// columns within a step of each other, but a step may be blurred over two, and a slope may be too steep.
import { EAST, NORTH } from '../../../engine/layout.ts';
import { NOISE_BOUND } from '../sensor-model.ts';
import { DENSE, type Grounds, MEASURED, NO_GROUND, SEAM, TRACK, WALL_FOOT } from './grounds.ts';
import type { Site } from './site.ts';

export type Relief = 'even' | 'step' | 'may hide a step' | 'steep slope' | 'may be stairs';

/** A rise in a column counts as a tread if it is under this share of the mean, and as part of a slope if it is over this one. */
const TREAD = 1 / 2;
const SLOPE = 3 / 4;

/** The ground along one axis. Rises are in units a column. */
class Profile {
  /** From the column before to the one after, and the greater of the rises just beyond those. */
  across = 0;
  beyond = 0;
  mean = 0;
  /** The least rise between two columns that were both measured. */
  least = 0;
  /** How many such pairs there are, of four. */
  measured = 0;

  /** What the slope beyond does not explain, where all of that was measured. */
  get step(): number {
    return this.measured === 4 ? this.across - 2 * this.beyond : 0;
  }

  measure({ height, flags, links }: Grounds, middle: number, side: number): this {
    let low = middle;
    let high = middle;
    let length = 0;
    this.least = Infinity;
    this.beyond = this.measured = 0;
    for (let reach = 1; reach <= 2; reach++) {
      for (let end = 0; end < 2; end++) {
        const from = end ? high : low;
        const to = links[4 * from + (end ? side : side + 2)];
        if (to === NO_GROUND || flags[to] & WALL_FOOT) continue;
        const rise = Math.abs(height[to] - height[from]);
        if (flags[from] & flags[to] & MEASURED) {
          this.least = Math.min(this.least, rise);
          this.measured++;
        }
        if (reach === 2) this.beyond = Math.max(this.beyond, rise);
        if (end) high = to;
        else low = to;
        length++;
      }
      if (reach === 1) this.across = Math.abs(height[high] - height[low]);
    }
    this.mean = Math.abs(height[high] - height[low]) / Math.max(length, 1);
    return this;
  }
}

const [alongX, alongY] = [new Profile(), new Profile()];

export function reliefOf({ grounds, limits }: Site, ground: number): Relief {
  // The foot of a wall has the height of the ground beside it, and none of its own.
  if (grounds.flags[ground] & WALL_FOOT) return 'even';
  if (grounds.flags[ground] & SEAM) return 'may hide a step';
  const x = alongX.measure(grounds, ground, EAST);
  const y = alongY.measure(grounds, ground, NORTH);
  const noise = grounds.noise[ground];
  const flags = grounds.flags[ground];
  const step = Math.max(x.step, y.step);
  // Two rises that are more than a climb together may be those of a short tread. The build tells that from the points on it.
  if (step > limits.step + noise && step <= limits.climb) return 'step';

  const slope = Math.sqrt(x.mean * x.mean + y.mean * y.mean);
  const { least, mean, measured } = x.mean > y.mean ? x : y;
  // Where the robot has walked, it can.
  if (slope > limits.slopeRise && least > TREAD * mean && !(flags & TRACK)) {
    const isSmooth = flags & DENSE && measured === 4 && least > SLOPE * mean;
    return isSmooth || slope > limits.stairsRise ? 'steep slope' : 'may be stairs';
  }
  const across = Math.max(x.across, y.across);
  const mayHideStep = across > limits.step && (!(flags & DENSE) || limits.step < limits.climb);
  return mayHideStep || (NOISE_BOUND / 2) * noise > limits.step ? 'may hide a step' : 'even';
}
