// Keeps the survey of a live map current.
import { PRISM_BOTTOM, PRISM_TOP, PRISM_WORDS, PRISM_X, PRISM_Y } from '../../../engine/layout.ts';
import { sameWords } from '../../base/arrays.ts';
import { type Bounds, unite } from '../../base/bounds.ts';
import type { Bins } from '../evidence/bins.ts';
import { type BinPlace, COLUMN_SIZE, UNITS_A_METRE } from '../evidence/grid.ts';
import { POINT_WORDS } from '../evidence/point.ts';
import { urgentBins, withArrivals } from './alarms.ts';
import { reachOfBlindRing } from './fill.ts';
import { changedPatches } from './patches.ts';
import type { Terms } from './site.ts';
import { type BinSurvey, Surveyor } from './survey.ts';
import { binsOver, SurveyedBins } from './surveyed-bins.ts';
import { withNeighbours } from './window.ts';

const NO_PRISMS = new Int32Array(0);
/** In milliseconds of sensing: how long good news may wait. A sensor sees much farther than a robot walks in that time. */
const LONGEST_WAIT = 500;
/** Changes among so few points are surveyed at once, since that costs less than a frame does. */
const FEW_POINTS = 50_000;

export class LiveSurvey extends SurveyedBins {
  readonly bins: Bins;
  readonly #surveyor = new Surveyor();
  /** The terms and the map's clock at the last full survey, and the clock at the last call. */
  #terms?: Terms;
  #surveyedAt = 0;
  #calledAt = 0;

  constructor(bins: Bins, cellSize: number) {
    super(cellSize);
    this.bins = bins;
  }

  /**
   * Surveys again where that is due. With `flush`, or if no frame has come since the last call, nothing is left waiting.
   * Returns boxes, in metres, around all that differs.
   */
  refresh(terms: Terms, clock: number, flush: boolean): Bounds[] {
    const { bins } = this;
    const hasNewTerms = terms.limits.hasAllGround !== this.#terms?.limits.hasAllGround;
    const points = [...bins.changed].reduce((sum, { end }) => sum + end / POINT_WORDS, 0);
    const isDue = clock === this.#calledAt || ((clock - this.#surveyedAt) | 0) >= LONGEST_WAIT || points <= FEW_POINTS;
    const isFull = flush || isDue || hasNewTerms;
    const places = isFull ? this.#takeChanged(terms, hasNewTerms) : urgentBins(bins, this, terms);
    if (isFull) this.#surveyedAt = clock;
    this.#calledAt = clock;

    const arrivals = isFull ? [] : withArrivals(bins, this, terms.limits, this.#surveyedAt);
    const changes = arrivals.flatMap((survey) => this.#replace(survey));
    for (const { surveys } of this.#surveyor.survey(bins, places, terms))
      changes.push(...surveys.flatMap((survey) => this.#replace(survey)));
    for (const { x, y } of isFull ? [] : places) bins.changed.add(bins.getOrAdd(x, y));
    bins.urgent.clear();
    bins.arrivals.length = 0;
    return changes;
  }

  #replace(survey: BinSurvey): Bounds[] {
    const { prisms = NO_PRISMS, patches = [] } = this.get(survey.x, survey.y) ?? {};
    const relabelled = changedPatches(patches, survey.patches);
    const changes = relabelled.length ? [relabelled.reduce(unite)] : [];
    if (!sameWords(prisms, survey.prisms)) changes.push(boundsOfDifference(prisms, survey.prisms));
    if (changes.length) this.set(survey);
    return changes;
  }

  #takeChanged(terms: Terms, isAll: boolean): BinPlace[] {
    const places: BinPlace[] = isAll ? this.bins.all() : [...this.bins.changed];
    if (terms.blindRing !== this.#terms?.blindRing)
      places.push(...binsUnderBlindRing(this.#terms), ...binsUnderBlindRing(terms));
    this.bins.changed.clear();
    this.#terms = terms;
    return withNeighbours(places);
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
