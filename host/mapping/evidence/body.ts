// What the robot's own pose tells the map: where its body is there is nothing else, and where it stands there is ground.
// It vouches for no more than it covers, or a robot could walk off a dock on the margin that it lays ahead of itself.
import type { Pose } from '../../base/pose.ts';
import { circle, circumradius, type Footprint, footprintTest, isWithin, reachAt } from '../../robot/footprint.ts';
import { outermost, type Part } from '../../robot/parts.ts';
import { baseParts, bodyParts, crouched, type Robot } from '../../robot/robot.ts';
import { LEVEL, SPOT_RADIUS } from '../sensor-model.ts';
import type { Bin } from './bin.ts';
import { type Bins, Removals } from './bins.ts';
import { COLUMN, COLUMN_SIZE, columnOf, inUnits, UNITS_A_METRE } from './grid.ts';
import { Hits } from './hits.ts';
import { FROM_ABOVE, HIT_SCORE, MOVING, PIERCED, STATE, TRAIL, TRODDEN } from './point.ts';

/** In metres: noise, and parts that stick out, put the robot's own returns this far outside its body. */
const BODY_MARGIN = 0.05;
/** On a slope, only the ends of a body stand far from its middle's height. So this share of its ground is enough to tell. */
const MOST_UNEVEN = 0.1;

/** An upright prism that is known to be free. If its bottom is 0, it also stands on ground. */
export interface Prism extends Part, Pick<Robot, 'maxStep' | 'maxIncline'> {
  /** In metres: how far over its top an older point is taken to be noise of what was inside. */
  margin: number;
}

export interface Body extends Prism {
  pose: Pose;
}

/** A pose does not say whether the robot is crouched, so these are the prisms that it fills either way. */
export function surePrismsOf(robot: Robot): Prism[] {
  const { maxStep, maxIncline, crouch } = robot;
  const low = crouched(robot);
  // Without parts of its own, a crouch may sink any part by as much as the top.
  const sunk = (part: Part) => ({ ...part, top: low.height - (robot.height - part.top) });
  const shared = groundedParts(robot).flatMap((part) => {
    if (!crouch?.parts) return crouch ? sunk(part) : part;
    return groundedParts(low).flatMap((other) => {
      const [inner, outer] = isWithin(part.footprint, other.footprint) ? [part, other] : [other, part];
      const heights = { bottom: Math.max(part.bottom, other.bottom), top: Math.min(part.top, other.top) };
      return isWithin(inner.footprint, outer.footprint) ? { ...inner, ...heights } : [];
    });
  });
  // What is just over a lower part is in the way of a higher one, and must stay.
  return shared
    .filter(({ bottom, top }) => !bottom || top > bottom)
    .map((part) => ({ ...part, maxStep, maxIncline, margin: part.top < low.height ? 0 : BODY_MARGIN }));
}

/** The parts, with those of the base reaching down to the ground. */
function groundedParts(robot: Robot): Part[] {
  const base = baseParts(robot);
  return bodyParts(robot).map((part) => (base.includes(part) ? { ...part, bottom: 0 } : part));
}

/** The prism of the free space that a user vouches for. */
export function discOf({ height, maxStep, maxIncline }: Robot, radius: number): Prism {
  return { footprint: circle(radius), bottom: 0, top: height, maxStep, maxIncline, margin: 0 };
}

/** Whether a return, in metres, is from the robot itself, upright or crouched. */
export function bodyTest(robot: Robot, pose: Pose): (x: number, y: number, z: number) => boolean {
  const tests = outermost([robot, crouched(robot)].flatMap(groundedParts)).map(({ footprint, bottom, top }) => {
    const isOver = footprintTest(footprint, pose, BODY_MARGIN);
    const [low, high] = [pose.z + Math.max(bottom - BODY_MARGIN, BODY_MARGIN), pose.z + top + BODY_MARGIN];
    return (x: number, y: number, z: number) => z > low && z < high && isOver(x, y);
  });
  return tests.reduce((some, other) => (x, y, z) => some(x, y, z) || other(x, y, z));
}

/** Air is known by the column and the layer, so the body vouches for those whose middles it holds. */
export function markAirIn(bins: Bins, body: Body): void {
  const [bottom, top] = [body.bottom, body.top].map((z) => Math.round((body.pose.z + z) / COLUMN_SIZE));
  for (const [x, y] of squaresUnder(body, COLUMN)) {
    for (let layer = bottom; layer < top; layer++) bins.markAirSeen(columnOf(x), columnOf(y), layer);
  }
}

/** Level ground under some bodies, with each point's spot inside the footprint. */
export function tread(bins: Bins, bodies: Body[]): Hits {
  const hits = new Hits(bins);
  for (const body of bodies) {
    const z = inUnits(body.pose.z);
    const layers = Array.from({ length: 2 + columnOf(inUnits(body.maxStep)) }, (_, i) => columnOf(z) - 1 - i);
    for (const [x, y] of squaresUnder(body, SPOT_RADIUS, -SPOT_RADIUS)) {
      // Air that was seen all the way down past a step shows that the body hangs over a drop there.
      const isOverDrop = layers.every((layer) => bins.isAirSeen(columnOf(x), columnOf(y), layer));
      if (!isOverDrop) hits.add(x, y, z, 1 | HIT_SCORE | FROM_ABOVE | TRODDEN);
    }
  }
  return hits;
}

/** On a slope, only the line across a body's middle has a known height. These are its places since an earlier pose. */
export function middlesSince(before: Pose | undefined, body: Body): Body[] {
  const { pose } = body;
  const footprint = middleOf(body.footprint);
  // The ground in between has been under the body only if that holds the earlier position still.
  const from = before && footprintTest(body.footprint, pose, 0)(before.x, before.y) ? before : pose;
  const count = Math.ceil((2 * Math.hypot(from.x - pose.x, from.y - pose.y)) / COLUMN_SIZE) || 1;
  return Array.from({ length: count }, (_, i) => {
    const [x, y, z] = (['x', 'y', 'z'] as const).map((key) => pose[key] + (i / count) * (from[key] - pose[key]));
    return { ...body, footprint, pose: { x, y, z, yaw: pose.yaw } };
  });
}

/** A strip as wide as the footprint is at the robot's position, and a column long. */
function middleOf(footprint: Footprint): Footprint {
  const [left, right] = [reachAt(footprint, Math.PI / 2), -reachAt(footprint, -Math.PI / 2)];
  const half = COLUMN_SIZE / 2;
  // prettier-ignore
  return { outline: [[half, left], [-half, left], [-half, right], [half, right]], padding: 0 };
}

/** Whether most of the ground under a body is level with its pose. Where none was measured, its own track tells. */
export function standsLevel(bins: Bins, body: Body): boolean {
  const z = inUnits(body.pose.z);
  const reach = inUnits(circumradius(body.footprint));
  let [known, uneven] = [0, 0];
  for (const [x, y] of squaresUnder(body, COLUMN)) {
    let [measured, trodden] = [Infinity, Infinity];
    bins.forEachIn(columnOf(x), columnOf(y), z - reach, z + reach, ({ points }, at, _x, _y, height) => {
      if (points[at + STATE] & TRODDEN) trodden = Math.min(trodden, Math.abs(height - z));
      else if (!(points[at + STATE] & (MOVING | TRAIL | PIERCED))) measured = Math.min(measured, Math.abs(height - z));
    });
    const off = measured < Infinity ? measured : trodden;
    known += Number(off < Infinity);
    uneven += Number(off < Infinity && off > LEVEL);
  }
  return uneven <= MOST_UNEVEN * known;
}

/** Removes what was seen where the body now is, such as a person who stood there. */
export function clearPointsIn(bins: Bins, body: Body): void {
  const removals = new Removals(bins);
  for (const [bin, at] of pointsIn(bins, body)) removals.add(bin, at);
  removals.apply({ isUrgent: true });
}

/** For a place where the body has been: whether nothing has appeared in it since, and no ray has gone through its ground. */
export function isUndisputed(bins: Bins, body: Body): boolean {
  const z = inUnits(body.pose.z);
  const reach = inUnits(circumradius(body.footprint));
  for (const [x, y] of body.bottom ? [] : squaresUnder(body, COLUMN, -COLUMN / 2)) {
    let states = 0;
    bins.forEachIn(columnOf(x), columnOf(y), z - reach, z + reach, ({ points }, at) => (states |= points[at + STATE]));
    if ((states & (FROM_ABOVE | PIERCED)) !== FROM_ABOVE) return false;
  }
  return !pointsIn(bins, body).length;
}

/** Except those that may be a stair under it. */
export function pointsIn(bins: Bins, body: Body): [Bin, number][] {
  const { footprint, maxStep, maxIncline, pose } = body;
  const [knee, top] = [pose.z + maxStep, pose.z + body.top + body.margin].map(inUnits);
  const bottom = Math.max(knee - LEVEL, inUnits(pose.z) + LEVEL, inUnits(pose.z + body.bottom));
  const isUnder = footprintTest(footprint, pose, 0);
  const found: [Bin, number][] = [];
  for (const [x, y] of squaresUnder(body, COLUMN, COLUMN)) {
    const distance = Math.hypot(x - inUnits(pose.x), y - inUnits(pose.y));
    const highestStair = knee + distance * Math.tan(Math.min(maxIncline, Math.PI / 4));
    const before = found.length;
    let isStair = true;
    bins.forEachIn(columnOf(x), columnOf(y), bottom, top, (bin, at, east, north, z) => {
      if (!isUnder(east / UNITS_A_METRE, north / UNITS_A_METRE)) return;
      found.push([bin, at]);
      isStair &&= z <= highestStair && !(bin.points[at + STATE] & TRAIL);
    });
    if (isStair) found.length = before;
  }
  return found;
}

/** The middles of the squares of a grid that lie within `margin` of a body's footprint. All are in units. */
export function* squaresUnder(
  { footprint, pose }: Pick<Body, 'footprint' | 'pose'>,
  side: number,
  margin = 0,
): Generator<[number, number]> {
  const isUnder = footprintTest(footprint, pose, margin / UNITS_A_METRE);
  const reach = inUnits(circumradius(footprint)) + margin;
  const first = (metres: number) => (Math.floor((inUnits(metres) - reach) / side) + 0.5) * side;
  for (let y = first(pose.y); y <= inUnits(pose.y) + reach; y += side) {
    for (let x = first(pose.x); x <= inUnits(pose.x) + reach; x += side)
      if (isUnder(x / UNITS_A_METRE, y / UNITS_A_METRE)) yield [x, y];
  }
}
