// The yaws at which the robot fits at a place, as the library gives them: as whole channels, and as ranges of yaw where
// whole channels do not tell all.
import { SUBCHANNELS } from '../../engine/layout.ts';
import { degrees, FULL_TURN, wrap } from '../base/angles.ts';
import { ArcYaws, countOf, firstOf } from './arcs.ts';
import type { Polygons } from './polygons.ts';
import { arcsOfBits, WHOLE_CHANNEL, type YawBits, type YawSets } from './yaw-sets.ts';

/** In radians. */
const ROUNDING = 1e-9;

/** In radians, counter-clockwise. `from` is between -π and π, and `to` is greater, so it may be over π. */
export type YawRange = [from: number, to: number];

/** Channel k of N holds the yaws within π/N of 2πk/N. */
export interface Fit {
  /** The channels that are confirmed to fit at all their yaws. At a pinch point there may be none, and yet `yaws`. */
  channels: number[];
  /** All yaws that are confirmed to fit. Only if they are more than those of `channels`. */
  yaws?: YawRange[];
  /** The further channels that fit wholly if what is assumed is true. Only if there are any. */
  assumed?: number[];
  /** All yaws that fit only if what is assumed is true. Only if they are not those of `assumed`. */
  assumedYaws?: YawRange[];
}

/** What slows the robot at a place. */
export interface Hindrances {
  /** Its share of the robot's speeds, if the ground is slow. */
  speed?: number;
  /** Those of `channels` and `assumed` in which the robot must crouch, if there are any. */
  crouched?: number[];
  /** All yaws at which it fits only crouched. Only if they are not those of `crouched`. */
  crouchedYaws?: YawRange[];
}

export function fitOf({ sets, confirmed }: Polygons, polygon: number): Fit {
  const isSure = !confirmed || confirmed.sets.isSameAs(sets, polygon);
  return fitFrom(sets.bitsOf(polygon), isSure ? undefined : confirmed.sets.bitsOf(polygon));
}

/** What fits in both of two polygons. */
export function sharedFitOf({ sets, confirmed }: Polygons, a: number, b: number): Fit {
  const shared = (some: YawSets) => {
    const inA = some.bitsOf(a);
    return some.bitsOf(b).map((word, channel) => word & inA[channel]);
  };
  return fitFrom(shared(sets), confirmed && shared(confirmed.sets));
}

function fitFrom(all: YawBits, sure = all): Fit {
  const [channels = [], yaws] = listsOf(sure, sure);
  const fit = yaws ? { channels, yaws } : { channels };
  if (sure === all) return fit;
  const [assumed, assumedYaws] = listsOf(without(all, sure), all);
  return { ...fit, ...(assumed && { assumed }), ...(assumedYaws && { assumedYaws }) };
}

/** At a confirmed yaw, the robot is upright only if that is confirmed too. */
export function hindrancesOf({ sets, attributes, confirmed }: Polygons, polygon: number): Hindrances {
  const speed = attributes?.speeds[polygon] ?? 1;
  const lowIn = (some?: YawSets, upright?: YawSets) =>
    some && upright?.isSameAs(some, polygon) === false && without(some.bitsOf(polygon), upright.bitsOf(polygon));
  const [low, sureLow] = [lowIn(sets, attributes?.uprightSets), lowIn(confirmed?.sets, confirmed?.uprightSets)];
  const either = low && sureLow ? low.map((word, channel) => word | sureLow[channel]) : low || sureLow;
  const [crouched, crouchedYaws] = either ? listsOf(either, sets.bitsOf(polygon)) : [];
  return { ...(speed < 1 && { speed }), ...(crouched && { crouched }), ...(crouchedYaws && { crouchedYaws }) };
}

function without(yaws: YawBits, others: YawBits): YawBits {
  return yaws.map((word, channel) => word & ~others[channel]);
}

/** The channels that have some of the yaws and are whole in `all`, if any do; and the ranges, if those are finer. */
function listsOf(yaws: YawBits, all: YawBits): [number[]?, YawRange[]?] {
  const channels: number[] = [];
  let isFiner = false;
  for (let channel = 0; channel < yaws.length; channel++) {
    if (yaws[channel] && all[channel] === WHOLE_CHANNEL) channels.push(channel);
    isFiner ||= yaws[channel] !== 0 && yaws[channel] !== WHOLE_CHANNEL;
  }
  return [channels.length ? channels : undefined, isFiner ? rangesOf(yaws) : undefined];
}

export function rangesOf(bits: YawBits): YawRange[] {
  const arcYaws = ArcYaws.of(bits.length);
  return arcsOfBits(bits).map((arc) => {
    const from = wrap(arcYaws.edgeOf(firstOf(arc)));
    return [from, from + (countOf(arc) / SUBCHANNELS / bits.length) * FULL_TURN];
  });
}

/** All three kinds of yaws as ranges, whether or not they are whole channels. The mesh has `total` channels. */
export function yawsOf(fit: Fit & Hindrances, total: number): Record<'confirmed' | 'assumed' | 'crouched', YawRange[]> {
  const whole = (channels: number[] = []) => {
    const bits = new Int32Array(total);
    for (const channel of channels) bits[channel] = WHOLE_CHANNEL;
    return rangesOf(bits);
  };
  return {
    confirmed: fit.yaws ?? whole(fit.channels),
    assumed: fit.assumedYaws ?? whole(fit.assumed),
    crouched: fit.crouchedYaws ?? whole(fit.crouched),
  };
}

/** Whether the robot is confirmed to fit at some yaw. */
export function isConfirmed({ channels, yaws }: Fit): boolean {
  return channels.length > 0 || yaws !== undefined;
}

/** Without a yaw, whether there are any. */
export function holdsYaw(ranges: readonly YawRange[], yaw?: number): boolean {
  return ranges.some(([from, to]) => yaw === undefined || Math.abs(wrap(yaw - (from + to) / 2)) <= (to - from) / 2);
}

/** Whether the robot fits only crouched at all the yaws at which it fits. */
export function isAlwaysCrouched({ confirmed, assumed, crouched }: ReturnType<typeof yawsOf>): boolean {
  const width = (ranges: YawRange[]) => ranges.reduce((sum, [from, to]) => sum + to - from, 0);
  return width(crouched) > width(confirmed) + width(assumed) - ROUNDING;
}

/** In degrees, for people. */
export function describeYaws(ranges: readonly YawRange[]): string {
  if (ranges.some(([from, to]) => to - from > FULL_TURN - ROUNDING)) return 'any heading';
  return ranges.map(([from, to]) => `${degrees(from)} to ${degrees(wrap(to))}`).join(', ');
}
