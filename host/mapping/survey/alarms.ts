// Tells which news of a live map cannot wait for its next full survey. Whatever may close a way cannot, and neither can
// the ground under the robot. What can only open a way, such as more floor or more seen air, may wait a moment.
import type { Bins } from '../evidence/bins.ts';
import { BIN_SHIFT, BIN_WIDTH, type BinPlace, COLUMN_SIZE, columnInBin, columnOf, inUnits } from '../evidence/grid.ts';
import { FIRST_HIT, STATE, TRAIL, TRODDEN } from '../evidence/point.ts';
import { SPOT_RADIUS } from '../sensor-model.ts';
import type { Terms } from './site.ts';
import { binsOver, type SurveyedBins } from './surveyed-bins.ts';

/** `surveyedAt` is the map's clock at its last full survey. */
export function alarmedBins(bins: Bins, surveys: SurveyedBins, terms: Terms, surveyedAt: number): BinPlace[] {
  const { limits, blindRing: robot } = terms;
  /** The lowest ground of a column between two heights. */
  const groundIn = (x: number, y: number, bottom: number, top: number) => {
    const survey = surveys.get(x >> BIN_SHIFT, y >> BIN_SHIFT);
    const heights = survey?.heights.subarray(survey.starts[columnInBin(x, y)], survey.starts[columnInBin(x, y) + 1]);
    return heights?.find((height) => height >= bottom && height <= top);
  };
  /** Whether a point that was surveyed keeps the robot off this spot already. */
  const isBlocked = (x: number, y: number, bottom: number, top: number) => {
    let isFound = false;
    bins.forEachNear(x, y, 2 * SPOT_RADIUS, bottom, top, ({ points }, at) => {
      isFound ||= ((points[at + FIRST_HIT] - surveyedAt) | 0) <= 0 && !(points[at + STATE] & (TRAIL | TRODDEN));
    });
    return isFound;
  };

  const alarmed = new Set<BinPlace>(bins.urgent);
  for (let at = 0; at < bins.arrivals.length; at += 3) {
    const [x, y, z] = [bins.arrivals[at], bins.arrivals[at + 1], bins.arrivals[at + 2]];
    const bin = bins.get(Math.floor(x / BIN_WIDTH), Math.floor(y / BIN_WIDTH))!;
    const ground = alarmed.has(bin)
      ? undefined
      : groundIn(columnOf(x), columnOf(y), z - limits.height, z - limits.step);
    if (ground !== undefined && !isBlocked(x, y, ground + limits.climb, Math.max(z, ground + limits.leastHeight)))
      alarmed.add(bin);
  }
  if (!robot) return [...alarmed];

  const reach = limits.radius + limits.margin - 1;
  const [x, y, z] = [robot.x / COLUMN_SIZE, robot.y / COLUMN_SIZE, inUnits(robot.z)];
  const lacksGround = (angle: number) =>
    groundIn(
      Math.floor(x + reach * Math.cos(angle)),
      Math.floor(y + reach * Math.sin(angle)),
      z - limits.height,
      z + limits.height,
    ) === undefined;
  const metres = (reach + 1) * COLUMN_SIZE;
  const underRobot = binsOver({
    min: [robot.x - metres, robot.y - metres, 0],
    max: [robot.x + metres, robot.y + metres, 0],
  });
  return [
    ...alarmed,
    ...([0, 1, 2, 3, 4, 5, 6, 7].some((eighth) => lacksGround((eighth * Math.PI) / 4)) ? underRobot : []),
  ];
}
