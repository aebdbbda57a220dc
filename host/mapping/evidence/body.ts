// What the robot's own pose tells the map: where its body is there is nothing else, and where it stands there is ground.
// It vouches for no more than it covers, or a robot could walk off a dock on the margin that it lays ahead of itself.
import type { Pose } from '../../base/pose.ts';
import { circumradius, type Footprint, footprintTest, reachAt } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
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

/** An upright prism that is known to be free, and to stand on ground. */
export interface Body extends Pick<Robot, 'footprint' | 'height' | 'maxStep' | 'maxIncline'> {
  pose: Pose;
}

/** Whether a return, in metres, is from the robot itself. */
export function bodyTest(robot: Robot, pose: Pose): (x: number, y: number, z: number) => boolean {
  const isOver = footprintTest(robot.footprint, pose, BODY_MARGIN);
  return (x, y, z) => z > pose.z + BODY_MARGIN && z < pose.z + robot.height + BODY_MARGIN && isOver(x, y);
}

/** Air is known by the column and the layer, so the body vouches for those whose middles it holds. */
export function markAirIn(bins: Bins, body: Body): void {
  const [bottom, top] = [body.pose.z, body.pose.z + body.height].map((z) => Math.round(z / COLUMN_SIZE));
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
  for (const [x, y] of squaresUnder(body, COLUMN, -COLUMN / 2)) {
    let states = 0;
    bins.forEachIn(columnOf(x), columnOf(y), z - reach, z + reach, ({ points }, at) => (states |= points[at + STATE]));
    if ((states & (FROM_ABOVE | PIERCED)) !== FROM_ABOVE) return false;
  }
  return !pointsIn(bins, body).length;
}

/** Except those that may be a stair under it. */
export function pointsIn(bins: Bins, body: Body): [Bin, number][] {
  const { footprint, height, maxStep, maxIncline, pose } = body;
  const [knee, top] = [pose.z + maxStep, pose.z + height + BODY_MARGIN].map(inUnits);
  const bottom = Math.max(knee - LEVEL, inUnits(pose.z) + LEVEL);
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
export function* squaresUnder({ footprint, pose }: Body, side: number, margin = 0): Generator<[number, number]> {
  const isUnder = footprintTest(footprint, pose, margin / UNITS_A_METRE);
  const reach = inUnits(circumradius(footprint)) + margin;
  const first = (metres: number) => (Math.floor((inUnits(metres) - reach) / side) + 0.5) * side;
  for (let y = first(pose.y); y <= inUnits(pose.y) + reach; y += side) {
    for (let x = first(pose.x); x <= inUnits(pose.x) + reach; x += side)
      if (isUnder(x / UNITS_A_METRE, y / UNITS_A_METRE)) yield [x, y];
  }
}
