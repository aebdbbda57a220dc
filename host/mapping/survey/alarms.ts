// The news of a live map that cannot wait for its next full survey: whatever may close a way, and the ground under the
// robot. What can only open a way, such as more floor or more seen air, may wait a moment.
import { OBSTACLE } from '../../../engine/layout.ts';
import { concatenate } from '../../base/arrays.ts';
import type { Bins } from '../evidence/bins.ts';
import { BIN_SHIFT, type BinPlace, COLUMN_SIZE, columnInBin, columnOf, inUnits } from '../evidence/grid.ts';
import { FIRST_HIT, STATE, TRAIL, TRODDEN } from '../evidence/point.ts';
import { SPOT_RADIUS } from '../sensor-model.ts';
import type { Limits } from './limits.ts';
import { PrismList, subcellOf } from './prisms.ts';
import type { Terms } from './site.ts';
import type { BinSurvey } from './survey.ts';
import { binsOver, type SurveyedBins } from './surveyed-bins.ts';

/**
 * The surveys over whose ground points have arrived where nothing was in the way. They have those as obstacles, noise and
 * all. `surveyedAt` is the map's clock at its last full survey.
 */
export function withArrivals(bins: Bins, surveys: SurveyedBins, limits: Limits, surveyedAt: number): BinSurvey[] {
  const added = new Map<BinSurvey, PrismList>();
  for (let at = 0; at < bins.arrivals.length; at += 3) {
    const [x, y, z] = [bins.arrivals[at], bins.arrivals[at + 1], bins.arrivals[at + 2]];
    const ground = groundIn(surveys, columnOf(x), columnOf(y), z - limits.height, z - limits.step);
    if (ground === undefined) continue;
    let isBlocked = false;
    const top = Math.max(z, ground + limits.leastHeight);
    bins.forEachNear(x, y, 2 * SPOT_RADIUS, ground + limits.climb, top, ({ points }, other) => {
      isBlocked ||= ((points[other + FIRST_HIT] - surveyedAt) | 0) <= 0 && !(points[other + STATE] & (TRAIL | TRODDEN));
    });
    if (isBlocked) continue;
    const survey = surveys.get(columnOf(x) >> BIN_SHIFT, columnOf(y) >> BIN_SHIFT)!;
    if (!added.has(survey)) added.set(survey, new PrismList());
    added
      .get(survey)!
      .addPoint(columnOf(x), columnOf(y), Math.max(z, ground + limits.climb + 1), OBSTACLE, subcellOf(x, y));
  }
  return [...added].map(([survey, { values }]) => ({ ...survey, prisms: concatenate([survey.prisms, values]) }));
}

/** Those in which something is refuted outright, and those under the robot if it has come to the end of its ground. */
export function urgentBins(bins: Bins, surveys: SurveyedBins, { limits, blindRing: robot }: Terms): BinPlace[] {
  if (!robot) return [...bins.urgent];
  const reach = limits.radius + limits.margin - 1;
  const [x, y, z] = [robot.x / COLUMN_SIZE, robot.y / COLUMN_SIZE, inUnits(robot.z)];
  const hasGround = [0, 1, 2, 3, 4, 5, 6, 7].every((eighth) => {
    const angle = (eighth * Math.PI) / 4;
    const [east, north] = [Math.floor(x + reach * Math.cos(angle)), Math.floor(y + reach * Math.sin(angle))];
    return groundIn(surveys, east, north, z - limits.height, z + limits.height) !== undefined;
  });
  const metres = (reach + 1) * COLUMN_SIZE;
  const underRobot = binsOver({
    min: [robot.x - metres, robot.y - metres, 0],
    max: [robot.x + metres, robot.y + metres, 0],
  });
  return [...bins.urgent, ...(hasGround ? [] : underRobot)];
}

/** The height of a column's lowest ground between two heights. */
function groundIn(surveys: SurveyedBins, x: number, y: number, bottom: number, top: number): number | undefined {
  const survey = surveys.get(x >> BIN_SHIFT, y >> BIN_SHIFT);
  if (!survey) return undefined;
  const { starts, heights } = survey;
  for (let ground = starts[columnInBin(x, y)]; ground < starts[columnInBin(x, y) + 1]; ground++)
    if (heights[ground] >= bottom && heights[ground] <= top) return heights[ground];
  return undefined;
}
