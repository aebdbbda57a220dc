// One frame's votes on the labels of the points that it hits. A point keeps one label, and by how many votes that leads.
import { IntegerList } from '../../base/arrays.ts';
import { SAME_THING } from '../sensor-model.ts';
import { type Bin, columnOfPlace } from './bin.ts';
import type { Bins } from './bins.ts';
import { BIN_WIDTH } from './grid.ts';
// prettier-ignore
import {
  HEIGHT, labelAt, LABELS, leadAt, MAX_SCORE, MISS_SCORE, NO_LABEL, packPlace, PLACE, POINT_WORDS, SCORE_BITS, setLabel,
  STATE,
} from './point.ts';

/** The votes of one forbidden return, where any other view has one. So a thin thing holds if one view in five hits it. */
export const SIGHTING = 5;
/** The longest leads, which are how many views it takes to replace a forbidden label, and any other. */
const FORBIDDEN_LEAD = 2 * SIGHTING;
const OTHER_LEAD = 8;

export class Votes {
  readonly #bins: Bins;
  /** A place, a height and a label for each return. */
  readonly #returns = new Map<Bin, IntegerList>();

  constructor(bins: Bins) {
    this.#bins = bins;
  }

  /** The position is in units. A return without a label has no vote. */
  add(x: number, y: number, z: number, label: number): void {
    if (label === NO_LABEL) return;
    const bin = this.#bins.getOrAdd(Math.floor(x / BIN_WIDTH), Math.floor(y / BIN_WIDTH));
    let list = this.#returns.get(bin);
    if (!list) this.#returns.set(bin, (list = new IntegerList(0)));
    list.push(packPlace(Math.floor(x) - bin.x * BIN_WIDTH, Math.floor(y) - bin.y * BIN_WIDTH));
    list.push(Math.floor(z));
    list.push(label);
  }

  /** The returns must be in the map by now. Ground also votes on what lies up to `climb` over it, and was not hit. */
  count(climb = 0): void {
    const { speeds } = this.#bins.labels;
    for (const bin of this.#returns.keys()) {
      const allowed = new Map<number, number>();
      const voted = new Set<number>();
      this.#forEachPointHit(bin, (at, labels) => {
        voted.add(at);
        if (!speeds[labels[0]]) return this.#forbid(bin, at, labels[0], speeds[labels[1]] === 0);
        allowed.set(at, labels[(labels.length - 1) >> 1]);
      });
      for (const [at, label] of allowed) {
        this.#vote(bin, at, label);
        // Once a flat thing has left, no return falls where it was, and no ray passes far enough beyond it.
        for (const other of climb ? pointsAlong(bin, at, climb) : []) {
          if (!voted.has(other)) this.#voteFromBeside(bin, other, label);
          voted.add(other);
        }
      }
      this.#bins.changed.add(bin);
    }
  }

  /** For a map's own points, whose leads are known already. */
  assign(): void {
    for (const bin of this.#returns.keys())
      this.#forEachPointHit(bin, (at, [label]) => setLabel(bin.points, at, label, leadAt(bin.points, at)));
  }

  /** Visits each with the labels of its returns, the slowest first. */
  #forEachPointHit(bin: Bin, visit: (at: number, labels: number[]) => void): void {
    const returns = this.#returns.get(bin)!.values;
    const sorted = new Float64Array(returns.length / 3);
    for (let i = 0; i < sorted.length; i++) {
      const place = returns[3 * i];
      sorted[i] = LABELS * bin.find(columnOfPlace(place), bin.voxelKey(place, returns[3 * i + 1])) + returns[3 * i + 2];
    }
    sorted.sort();
    for (let next = 0; next < sorted.length;) {
      const at = Math.floor(sorted[next] / LABELS);
      const labels: number[] = [];
      while (sorted[next] < (at + 1) * LABELS) labels.push(sorted[next++] % LABELS);
      visit(at, labels.sort(this.#bins.labels.compare));
    }
  }

  /** A forbidden return wins at once. But a single one on well-known ground may be a slip, and the next view undoes it. */
  #forbid(bin: Bin, at: number, label: number, isHitTwice: boolean): void {
    const bins = this.#bins;
    const lead = leadAt(bin.points, at);
    const before = bins.labels.speeds[labelAt(bin.points, at)] ? 0 : lead;
    const single = !before && lead === OTHER_LEAD ? 1 : Math.min(before + SIGHTING, FORBIDDEN_LEAD);
    setLabel(bin.points, at, label, isHitTwice ? FORBIDDEN_LEAD : single);
    if (before > SIGHTING) return;
    // A label reaches into the bins around its own.
    for (let i = 0; i < 9; i++) bins.urgent.add(bins.get(bin.x + (i % 3) - 1, bin.y + Math.floor(i / 3) - 1) ?? bin);
  }

  /** A ray that slips past a cable to the ground counts here, so its miss is made up for. */
  #voteFromBeside(bin: Bin, at: number, label: number): void {
    const { speeds } = this.#bins.labels;
    const held = labelAt(bin.points, at);
    if (held === NO_LABEL || speeds[held] === speeds[label]) return;
    if (!speeds[held] && (bin.points[at + STATE] & SCORE_BITS) < MAX_SCORE) bin.points[at + STATE] += MISS_SCORE;
    this.#vote(bin, at, label);
  }

  #vote({ points }: Bin, at: number, label: number): void {
    const [held, lead] = [labelAt(points, at), leadAt(points, at)];
    if (label === held) setLabel(points, at, label, Math.min(lead + 1, OTHER_LEAD));
    else if (lead > 1) setLabel(points, at, held, lead - 1);
    else setLabel(points, at, label, 1);
  }
}

/** The points in the voxels straight over a point, up to `climb`, and in those just under it. */
function pointsAlong(bin: Bin, own: number, climb: number): number[] {
  const { points } = bin;
  const [place, height] = [points[own + PLACE], points[own + HEIGHT]];
  const end = bin.firstOver(columnOfPlace(place), height + Math.max(climb, SAME_THING));
  const found: number[] = [];
  for (let at = bin.firstFrom(columnOfPlace(place), height - SAME_THING); at < end; at += POINT_WORDS)
    if (bin.voxelKey(points[at + PLACE], 0) === bin.voxelKey(place, 0)) found.push(at);
  return found;
}
