// Whether the robot's footprint, anywhere on a slab, may cover a place on the ground. It needs no graph, and errs toward yes.
import { CELL, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { FULL_TURN, wrap } from '../base/angles.ts';
import type { Bounds } from '../base/bounds.ts';
import type { Robot } from '../robot/robot.ts';
import { circumradius, type Footprint } from '../robot/footprint.ts';
import type { Settings } from './settings.ts';
// prettier-ignore
import {
  CENTRE_HEIGHT, CHANNEL_SET, cornerX, cornerY, HIGH_CORNER, LOW_CORNER, recordWords, RISE_X, RISE_Y, type Slab, slabBounds,
} from './slab.ts';
import { entriesOf } from './subchannels.ts';

/** A direction, and how far the footprint extends in it. A place that lies farther from a polygon is not covered. */
interface Axis {
  cos: number;
  sin: number;
  extent: number;
}

export class Cover {
  /** In metres: how far the footprint reaches sideways, and how far the ground under it may be from its own height. */
  readonly radius: number;
  readonly rise: number;
  readonly #settings: Settings;
  /** For each channel, the axes of the grid and those of the footprint. */
  readonly #axes: Axis[][];

  constructor({ footprint, maxStep, maxIncline }: Robot, settings: Settings) {
    const { channels, clearance } = settings;
    this.#settings = settings;
    this.radius = circumradius(footprint) + clearance;
    this.rise = maxStep + this.radius * Math.tan(Math.min(maxIncline, Math.PI / 3));
    this.#axes = Array.from({ length: channels }, (_, channel) => {
      const yaw = (FULL_TURN * channel) / channels;
      const directions = [0, 1, 2, 3].flatMap((quarter) => [0, yaw].map((first) => first + (quarter * FULL_TURN) / 4));
      return directions.map((direction) => ({
        cos: Math.cos(direction),
        sin: Math.sin(direction),
        extent: extentAlong(footprint, direction - yaw, Math.PI / channels) + clearance,
      }));
    });
  }

  /** `ground` is an upright line, on which the place lies. The footprint is grown by `margin` metres. */
  mayReach(slab: Slab, { min: [x, y, bottom], max: [, , top] }: Bounds, margin: number): boolean {
    const { polygons } = slab;
    const { cellSize, channels } = this.#settings;
    const [subcell, unit] = [cellSize / SUBCELLS_ACROSS, cellSize / CELL];
    const [west, south, floor] = slabBounds(slab, this.#settings).min;
    for (let at = 0, stride = recordWords(channels); at < polygons.length; at += stride) {
      const fromWest = x - west - subcell * cornerX(polygons[at + LOW_CORNER]);
      const fromEast = x - west - subcell * cornerX(polygons[at + HIGH_CORNER]);
      const fromSouth = y - south - subcell * cornerY(polygons[at + LOW_CORNER]);
      const fromNorth = y - south - subcell * cornerY(polygons[at + HIGH_CORNER]);
      if (Math.max(fromEast, -fromWest, fromNorth, -fromSouth) > this.radius + margin) continue;
      const z = floor + unit * polygons[at + CENTRE_HEIGHT];
      const ownRise = (unit * (Math.abs(polygons[at + RISE_X]) + Math.abs(polygons[at + RISE_Y]))) / 2;
      if (Math.max(bottom - z, z - top) > this.rise + ownRise) continue;

      const separates = ({ cos, sin, extent }: Axis) =>
        cos * (cos > 0 ? fromEast : fromWest) + sin * (sin > 0 ? fromNorth : fromSouth) > extent + margin;
      const mayCover = (channel: number) => !this.#axes[channel].some(separates);
      for (let channel = 0; channel < channels; channel++)
        if (polygons[at + CHANNEL_SET + (channel >> 5)] & (1 << channel) && mayCover(channel)) return true;
      if (entriesOf(slab.subchannels, at / stride).some(({ channel }) => mayCover(channel))) return true;
    }
    return false;
  }
}

/** How far a footprint extends in a direction, if it may turn by `slack` radians either way. */
function extentAlong({ outline, padding }: Footprint, bearing: number, slack: number): number {
  const offOf = (x: number, y: number) => Math.max(Math.abs(wrap(Math.atan2(y, x) - bearing)) - slack, 0);
  return padding + Math.max(...outline.map(([x, y]) => Math.hypot(x, y) * Math.cos(offOf(x, y))));
}
