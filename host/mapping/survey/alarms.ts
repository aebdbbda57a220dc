// The news of a live map that cannot wait for its turn to be surveyed: whatever may close a pose of the mesh, and the
// ground under the robot. What can only open a way, such as more floor or more seen air, may wait a moment.
import { OBSTACLE } from '../../../engine/layout.ts';
import { concatenate } from '../../base/arrays.ts';
import type { Bounds, Point3 } from '../../base/bounds.ts';
import type { Bins } from '../evidence/bins.ts';
// prettier-ignore
import {
  BIN_COLUMNS, BIN_SHIFT, binKey, type BinPlace, COLUMN_SIZE, columnInBin, columnOf, inUnits, UNITS_A_METRE,
} from '../evidence/grid.ts';
import { FIRST_HIT, MOVING, STATE, TRAIL, TRODDEN } from '../evidence/point.ts';
import { SPOT_RADIUS } from '../sensor-model.ts';
import type { Limits } from './limits.ts';
import { PrismList, subcellOf } from './prisms.ts';
import type { Terms } from './site.ts';
import type { BinSurvey } from './survey.ts';
import { binsOver, type SurveyedBins } from './surveyed-bins.ts';
import { withNeighbours } from './window.ts';

/** A point that is no farther than this from an obstacle, or inside a footprint, may be that obstacle's noise. */
const NOISE = 2 * SPOT_RADIUS;

const NONE = new Int32Array(0);
const EMPTY_SURVEY = {
  starts: new Int32Array(BIN_COLUMNS + 1),
  heights: NONE,
  flags: NONE,
  prisms: NONE,
  labelledAreas: [],
  strays: 0,
};

/** Whether a confirmed footprint, or with `assume` any, may come within `margin` metres of the ground on an upright line. */
export type CoverTest = (ground: Bounds, margin: number, assume: boolean) => boolean;

export class Alarms {
  readonly #bins: Bins;
  readonly #surveys: SurveyedBins;
  readonly #mayCover: CoverTest;
  /** By `binKey`: the bad news that is in no survey yet, as obstacles. */
  readonly #news = new Map<number, BinPlace & { prisms: PrismList; isUrgent: boolean }>();

  constructor(bins: Bins, surveys: SurveyedBins, mayCover: CoverTest) {
    this.#bins = bins;
    this.#surveys = surveys;
    this.#mayCover = mayCover;
  }

  /**
   * Notes pierced ground, and points that have arrived where nothing was in the way. The surveys hold all the evidence up to
   * the map's clock `surveyedAt`.
   */
  noteBadNews(limits: Limits, surveyedAt: number): void {
    const { arrivals, pierced } = this.#bins;
    for (let at = 0; at < pierced.length; at += 3) {
      const [x, y, z] = [pierced[at], pierced[at + 1], pierced[at + 2]];
      this.#note(x, y, z + limits.climb + NOISE, this.#isCovered(x, y, [z, z], 0, true));
    }
    for (let at = 0; at < arrivals.length; at += 3) {
      const [x, y, z] = [arrivals[at], arrivals[at + 1], arrivals[at + 2]];
      const [lowest, highest] = [z - limits.overhead, z - limits.lowestObstacle];
      const ground = this.#groundIn(columnOf(x), columnOf(y), lowest, highest);
      if (ground === undefined && limits.hasAllGround) {
        const mayBeOverhung =
          limits.overhang && this.#groundIn(columnOf(x), columnOf(y), highest, z + limits.step) === undefined;
        if (!mayBeOverhung) continue;
      }
      // An older point at another height stops one prism just as well, but not another part.
      const isInPrism = ground !== undefined && limits.isOnePrism;
      const knee = isInPrism ? ground + limits.climb + 1 : z - NOISE;
      const top = isInPrism ? Math.max(z, ground + limits.leastHeight) : z;
      let isKnown = false;
      let states = 0;
      this.#bins.forEachNear(x, y, NOISE, knee, top, ({ points }, other) => {
        states |= points[other + STATE];
        isKnown ||= ((points[other + FIRST_HIT] - surveyedAt) | 0) <= 0 && !(points[other + STATE] & (TRAIL | TRODDEN));
      });
      if (isKnown) continue;
      // Still things come into view over assumed ground all the time. That is why it may not be driven on.
      const heights = isInPrism ? [ground, ground] : [lowest, highest];
      const lifted = Math.max(z, (ground ?? -Infinity) + limits.climb + 1);
      this.#note(x, y, lifted, this.#isCovered(x, y, heights, -NOISE, (states & MOVING) !== 0));
    }
  }

  /** Those under the robot, if it has come to the end of its ground, and those whose news only a survey can show. */
  urgentBins(terms: Terms): BinPlace[] {
    return [...this.#bins.urgent, ...this.#underRobot(terms)];
  }

  /**
   * Surveys with their bad news added, noise and all: those in which it may close a pose, and those beside the bins that
   * have just been `surveyed`, where the mesh may grow toward it.
   */
  takeNews(surveyed: BinPlace[], takesAll: boolean): BinSurvey[] {
    for (const { x, y } of surveyed) this.#news.delete(binKey(x, y));
    const beside = new Set(withNeighbours(surveyed).map(({ x, y }) => binKey(x, y)));
    return [...this.#news].flatMap(([key, { x, y, prisms, isUrgent }]) => {
      if (!takesAll && !isUrgent && !beside.has(key)) return [];
      this.#news.delete(key);
      const survey = this.#surveys.get(x, y) ?? { ...EMPTY_SURVEY, x, y };
      return [{ ...survey, prisms: concatenate([survey.prisms, prisms.values]) }];
    });
  }

  #note(x: number, y: number, z: number, isUrgent: boolean): void {
    const bin = { x: columnOf(x) >> BIN_SHIFT, y: columnOf(y) >> BIN_SHIFT };
    const news = this.#news.get(binKey(bin.x, bin.y)) ?? { ...bin, prisms: new PrismList(), isUrgent };
    news.prisms.addPoint(columnOf(x), columnOf(y), z, OBSTACLE, subcellOf(x, y));
    news.isUrgent ||= isUrgent;
    this.#news.set(binKey(bin.x, bin.y), news);
  }

  /** For the ground between two heights. All are in units. */
  #isCovered(x: number, y: number, heights: number[], margin: number, assume: boolean): boolean {
    const [min, max] = heights.map((z) => [x, y, z].map((units) => units / UNITS_A_METRE) as Point3);
    return this.#mayCover({ min, max }, margin / UNITS_A_METRE, assume);
  }

  #underRobot({ limits, blindRing: robot }: Terms): BinPlace[] {
    if (!robot) return [];
    const reach = limits.radius + limits.margin - 1;
    const [x, y, z] = [robot.x / COLUMN_SIZE, robot.y / COLUMN_SIZE, inUnits(robot.z)];
    const hasGround = [0, 1, 2, 3, 4, 5, 6, 7].every((eighth) => {
      const angle = (eighth * Math.PI) / 4;
      const [east, north] = [Math.floor(x + reach * Math.cos(angle)), Math.floor(y + reach * Math.sin(angle))];
      return this.#groundIn(east, north, z - limits.height, z + limits.height) !== undefined;
    });
    if (hasGround) return [];
    const metres = (reach + 1) * COLUMN_SIZE;
    return binsOver({ min: [robot.x - metres, robot.y - metres, 0], max: [robot.x + metres, robot.y + metres, 0] });
  }

  /** The height of a column's lowest ground between two heights. */
  #groundIn(x: number, y: number, bottom: number, top: number): number | undefined {
    const survey = this.#surveys.get(x >> BIN_SHIFT, y >> BIN_SHIFT);
    if (!survey) return undefined;
    const { starts, heights } = survey;
    for (let ground = starts[columnInBin(x, y)]; ground < starts[columnInBin(x, y) + 1]; ground++)
      if (heights[ground] >= bottom && heights[ground] <= top) return heights[ground];
    return undefined;
  }
}
