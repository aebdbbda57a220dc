// From evidence to ground and obstacles, one call a step. It serves finished clouds and live maps alike, and
// docs/points.md describes it.
import { ASSUMED_GROUND, MEASURED_GROUND, OBSTACLE, SUSPECT } from '../../../engine/layout.ts';
import { IntegerList } from '../../base/arrays.ts';
import { Scratch } from '../../pipeline/scratch.ts';
import type { Bins } from '../evidence/bins.ts';
import { BIN_COLUMNS, type BinPlace } from '../evidence/grid.ts';
import { addUnseenAir, findOverhangs, type Overhang } from './air.ts';
import { Intervals } from './intervals.ts';
import { fillBlindRing, fillGaps } from './fill.ts';
import { EDGE, Grounds, MEASURED, NO_GROUND, ON_PRIOR, RIM } from './grounds.ts';
import { findMeasuredGround } from './measured-ground.ts';
import { Obstacles } from './obstacles.ts';
import { type LabelledArea, labelledAreasIn } from './labelled-areas.ts';
import { PrismList } from './prisms.ts';
import { reliefOf } from './relief.ts';
import { joinSheets } from './sheets.ts';
import type { Site, Terms } from './site.ts';
import { Stacks } from './stacks.ts';
import { findSupport } from './support.ts';
import { type Window, windowsOver } from './window.ts';

/** What a survey has found in one bin. */
export interface BinSurvey extends BinPlace {
  /** The grounds of a column are from its entry of `starts` up to the next, the lowest first. grounds.ts has the flags. */
  starts: Int32Array;
  heights: Int32Array;
  flags: Int32Array;
  /** For the build, with columns for cells. */
  prisms: Int32Array;
  labelledAreas: LabelledArea[];
  strays: number;
}

/** Owns the working memory, which is kept from one survey to the next. */
export class Surveyor {
  readonly #scratch = new Scratch();
  readonly #grounds = new Grounds();
  readonly #prisms = new PrismList();
  readonly #obstacles = new IntegerList();
  readonly #stacks = new Stacks();

  /** Gives the results of a window at a time. */
  *survey(bins: Bins, places: BinPlace[], terms: Terms): Generator<{ surveys: BinSurvey[]; share: number }> {
    const windows = windowsOver(bins, places);
    for (const [done, window] of windows.entries())
      yield { surveys: this.#surveyWindow(window, terms), share: (done + 1) / windows.length };
  }

  #surveyWindow(window: Window, terms: Terms): BinSurvey[] {
    const [grounds, scratch] = [this.#grounds, this.#scratch];
    grounds.clear(window.columns, scratch);
    const site = { ...terms, window, grounds, scratch, intervals: new Intervals(window, terms.limits, scratch) };
    findMeasuredGround(site);
    joinSheets(site);
    fillGaps(site);
    fillBlindRing(site);
    grounds.link(window.sides, terms.limits.climb, scratch);
    const support = findSupport(site);
    const overhangs = findOverhangs(site);
    const obstacles = new Obstacles(site, overhangs, this.#obstacles, this.#stacks);
    return window.wanted.map((bin) => this.#resultFor(bin, site, support, obstacles, overhangs));
  }

  #resultFor(
    bin: BinPlace,
    site: Site,
    support: Int32Array,
    obstacles: Obstacles,
    overhangs: Map<number, Overhang>,
  ): BinSurvey {
    const { window, grounds } = site;
    const prisms = this.#prisms;
    const starts = new Int32Array(BIN_COLUMNS + 1);
    const [heights, flags]: number[][] = [[], []];
    prisms.clear();
    let strays = 0;
    for (let inBin = 0; inBin < BIN_COLUMNS; inBin++) {
      const column = window.columnOf(bin, inBin);
      for (let ground = grounds.first[column]; ground !== NO_GROUND; ground = grounds.next[ground]) {
        heights.push(grounds.height[ground]);
        flags.push(grounds.flags[ground]);
        // A slope that is too steep to stand on may still be overhung.
        const needsAir = addGround(prisms, site, ground, support) || site.limits.overhang > 0;
        const z = grounds.height[ground];
        if (needsAir && !(grounds.flags[ground] & ON_PRIOR)) addUnseenAir(prisms, site, column, z, z);
      }
      const overhang = overhangs.get(column);
      if (overhang) addUnseenAir(prisms, site, column, overhang.lowest, overhang.highest);
      starts[inBin + 1] = heights.length;
      strays += obstacles.addTo(prisms, column);
    }
    const found = { starts, heights: new Int32Array(heights), flags: new Int32Array(flags) };
    return {
      x: bin.x,
      y: bin.y,
      ...found,
      prisms: prisms.values.slice(),
      labelledAreas: labelledAreasIn(bin, site),
      strays,
    };
  }
}

/** The prisms that say how much of a ground is confirmed, and how much assumed. Returns whether it is ground for the robot. */
function addGround(prisms: PrismList, site: Site, ground: number, support: Int32Array): boolean {
  const { window, grounds, limits } = site;
  const column = grounds.column[ground];
  const flags = grounds.flags[ground];
  const x = window.xOf(column);
  const y = window.yOf(column);
  const z = grounds.height[ground];
  const low = support[2 * ground];
  const high = support[2 * ground + 1];
  const relief = reliefOf(site, ground);
  if (relief === 'steep slope') return false;

  const isHeld = relief !== 'may be stairs' && (low | high) !== 0;
  if (isHeld) prisms.add(x, y, z, z, MEASURED_GROUND, low, high);
  if (!isHeld || (low & high) !== -1) {
    // Where measured ground ends, it ends with its points.
    const isEdge = flags & RIM || (flags & MEASURED && flags & EDGE);
    if (!isEdge || !isHeld) prisms.add(x, y, z, z, ASSUMED_GROUND, isEdge ? low : -1, isEdge ? high : -1);
  }

  const knee = z + limits.climb + 1;
  if (relief === 'step' || relief === 'may hide a step')
    prisms.add(x, y, knee, knee, relief === 'step' ? OBSTACLE : SUSPECT, -1, -1);
  return true;
}
