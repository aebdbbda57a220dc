// Keeps the survey of a live map current.
import { PRISM_BOTTOM, PRISM_TOP, PRISM_WORDS, PRISM_X, PRISM_Y } from '../../../engine/layout.ts';
import { sameWords } from '../../base/arrays.ts';
import { type Bounds, type Point3, unite } from '../../base/bounds.ts';
import type { Bins } from '../evidence/bins.ts';
import { BIN_SIZE, binKey, type BinPlace, COLUMN_SIZE, UNITS_A_METRE } from '../evidence/grid.ts';
import { POINT_WORDS } from '../evidence/point.ts';
import { Alarms, type CoverTest } from './alarms.ts';
import { reachOfBlindRing } from './fill.ts';
import { changedAreas } from './labelled-areas.ts';
import type { Terms } from './site.ts';
import { type BinSurvey, Surveyor } from './survey.ts';
import { binsOver, SurveyedBins } from './surveyed-bins.ts';
import { withNeighbours } from './window.ts';

const NO_PRISMS = new Int32Array(0);
/** In milliseconds of sensing: how long good news may wait. A sensor sees much farther than a robot walks in that time. */
const PERIOD = 500;
/** Beyond so many metres from the sensor it waits twice as long, since the bins to the east and to the west take turns. */
const NEAR = 3;
/** Changes among so few points are surveyed at once, since that costs less than a frame does. */
const FEW_POINTS = 50_000;

/** The last frame: the map's clock, and where the sensor was, in metres. */
export interface Moment {
  clock: number;
  sensor: Point3;
  /** Whether anything but the points has changed, which may let the mesh grow anywhere. */
  hasOtherChanges?: boolean;
}

export class LiveSurvey extends SurveyedBins {
  readonly bins: Bins;
  readonly #surveyor = new Surveyor();
  readonly #alarms: Alarms;
  /** The bins whose surveys are out of date, by `binKey`, and those of them that the last turn left out. */
  readonly #stale = new Map<number, BinPlace>();
  readonly #overdue = new Set<number>();
  #terms?: Terms;
  /** The map's clock at the last call, at the last turn, and at the turn before, whose evidence is in every survey. */
  #calledAt = 0;
  #turnAt = 0;
  #completeAt = 0;
  #side = 1;

  constructor(bins: Bins, cellSize: number, mayCover: CoverTest) {
    super(cellSize);
    this.bins = bins;
    this.#alarms = new Alarms(bins, this, mayCover);
  }

  /**
   * Surveys again where that is due. With `flush`, or if no frame has come since the last call, nothing is left waiting.
   * Returns boxes, in metres, around all that differs.
   */
  refresh(terms: Terms, { clock, sensor, hasOtherChanges = false }: Moment, flush: boolean): Bounds[] {
    const { bins } = this;
    const hasNewTerms = terms.limits.hasAllGround !== this.#terms?.limits.hasAllGround;
    this.#noteChanges(terms, hasNewTerms);
    let points = 0;
    for (const { x, y } of this.#stale.values()) points += (bins.get(x, y)?.end ?? 0) / POINT_WORDS;
    const isAll = flush || hasNewTerms || clock === this.#calledAt || points <= FEW_POINTS;
    const isTurn = isAll || ((clock - this.#turnAt) | 0) >= PERIOD;
    if (!isAll) this.#alarms.noteBadNews(terms.limits, this.#completeAt);

    const due = isAll ? [] : this.#alarms.urgentBins(terms);
    for (const [key, place] of isTurn ? this.#stale : []) {
      const [east, north] = [(place.x + 0.5) * BIN_SIZE - sensor[0], (place.y + 0.5) * BIN_SIZE - sensor[1]];
      const isNear = Math.hypot(east, north) <= NEAR + BIN_SIZE / 2;
      if (this.#overdue.delete(key) || isAll || isNear || east * this.#side >= 0) due.push(place);
      else this.#overdue.add(key);
    }
    const places = [...new Map(due.map((place) => [binKey(place.x, place.y), place])).values()];
    const fresh = [...this.#surveyor.survey(bins, places, terms)].flatMap(({ surveys }) => surveys);
    const changes = [...fresh, ...this.#alarms.takeNews(places, hasOtherChanges)].flatMap((survey) =>
      this.#replace(survey),
    );
    for (const { x, y } of places) this.#stale.delete(binKey(x, y));

    if (isTurn) [this.#completeAt, this.#turnAt, this.#side] = [isAll ? clock : this.#turnAt, clock, -this.#side];
    this.#calledAt = clock;
    bins.urgent.clear();
    bins.arrivals.length = bins.pierced.length = 0;
    return changes;
  }

  #replace(survey: BinSurvey): Bounds[] {
    const { prisms = NO_PRISMS, labelledAreas = [] } = this.get(survey.x, survey.y) ?? {};
    const relabelled = changedAreas(labelledAreas, survey.labelledAreas);
    const changes = relabelled.length ? [relabelled.reduce(unite)] : [];
    if (!sameWords(prisms, survey.prisms)) changes.push(boundsOfDifference(prisms, survey.prisms));
    if (changes.length) this.set(survey);
    return changes;
  }

  #noteChanges(terms: Terms, isAll: boolean): void {
    const places: BinPlace[] = isAll ? this.bins.all() : [...this.bins.changed];
    if (terms.blindRing !== this.#terms?.blindRing)
      places.push(...binsUnderBlindRing(this.#terms), ...binsUnderBlindRing(terms));
    this.bins.changed.clear();
    this.#terms = terms;
    for (const place of withNeighbours(places)) this.#stale.set(binKey(place.x, place.y), place);
  }
}

function binsUnderBlindRing(terms?: Terms): BinPlace[] {
  if (!terms?.blindRing) return [];
  const { x, y, z } = terms.blindRing;
  const reach = reachOfBlindRing(terms.blindRing, terms.limits) * COLUMN_SIZE;
  return binsOver({ min: [x - reach, y - reach, z], max: [x + reach, y + reach, z] });
}

/** The box around the prisms of two lists, except those with which both begin or end. */
function boundsOfDifference(a: Int32Array, b: Int32Array): Bounds {
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  head -= head % PRISM_WORDS;
  while (head + tail < shorter && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  let [west, south, bottom, east, north, top] = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (const prisms of [a, b]) {
    for (let at = head; at < prisms.length - tail; at += PRISM_WORDS) {
      west = Math.min(west, prisms[at + PRISM_X]);
      east = Math.max(east, prisms[at + PRISM_X]);
      south = Math.min(south, prisms[at + PRISM_Y]);
      north = Math.max(north, prisms[at + PRISM_Y]);
      bottom = Math.min(bottom, prisms[at + PRISM_BOTTOM]);
      top = Math.max(top, prisms[at + PRISM_TOP]);
    }
  }
  return {
    min: [west * COLUMN_SIZE, south * COLUMN_SIZE, bottom / UNITS_A_METRE],
    max: [(east + 1) * COLUMN_SIZE, (north + 1) * COLUMN_SIZE, top / UNITS_A_METRE],
  };
}
