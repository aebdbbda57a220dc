// A floor that was mapped twice, with some drift in between, has two sheets. Where one of them ends there seems to be a
// step, but the other sheet runs on under it or over it, as the ground at a real step does not.
//
//     points                ___________        ground              _______
//                 _____________________                  ____....''
import { MOST_NOISE, SAME_THING } from '../sensor-model.ts';
import { NO_GROUND, SEAM } from './grounds.ts';
import type { Site } from './site.ts';

/** In columns. Noise blurs a real step over one or two. */
const SEAM_WIDTH = 4;

/** Makes a ramp of each such step that would stop the robot. The top of a pallet looks the same, so the ramp is only assumed. */
export function joinSheets(site: Site): void {
  const { window, grounds, limits } = site;
  const ramps = new Map<number, number>();
  for (let edge = 0; limits.step < SAME_THING && edge < grounds.count; edge++) {
    const level = grounds.height[edge];
    for (const side of window.sides) {
      const next = grounds.beside(edge, side, SAME_THING);
      if (next === NO_GROUND || 2 * Math.abs(grounds.height[next] - level) <= limits.step) continue;
      doubledBeyond(site, edge, side).forEach((ground, i) => {
        const fall = Math.round((level - grounds.height[ground]) * (1 - (i + 1) / (SEAM_WIDTH + 1)));
        if (Math.abs(fall) >= Math.abs(ramps.get(ground) ?? 0)) ramps.set(ground, fall);
      });
    }
  }
  for (const [ground, fall] of ramps) {
    grounds.height[ground] += fall;
    grounds.noise[ground] = MOST_NOISE;
    grounds.flags[ground] |= SEAM;
  }
}

/** The next grounds to one side, if each has a sheet of points at this one's level, and another over a step away. */
function doubledBeyond({ intervals, grounds, limits }: Site, edge: number, side: number): number[] {
  const [level, noise] = [grounds.height[edge], 2 * grounds.noise[edge]];
  const found: number[] = [];
  for (let columns = 1; columns <= SEAM_WIDTH; columns++) {
    const ground = grounds.beside(edge, columns * side, SAME_THING);
    const interval = intervals.meeting(grounds.column[edge] + columns * side, level - noise, level + noise);
    if (ground === NO_GROUND || interval < 0) return [];
    if (Math.max(intervals.top[interval] - level, level - intervals.bottom[interval]) <= limits.step) return [];
    found.push(ground);
  }
  return found;
}
