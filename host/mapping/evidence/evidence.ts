// All that a live map has seen, and what one frame adds to it. docs/points.md explains the model.
import type { Point3 } from '../../base/bounds.ts';
import type { BlindRing } from '../../base/cloud.ts';
import type { Point, Pose } from '../../base/pose.ts';
import { GOLDEN_RATIO } from '../../base/random.ts';
import { matrixOf, yawOf } from '../../base/transform.ts';
import { circumradius, inradius } from '../../robot/footprint.ts';
import { baseOf, riseBetweenCells, type Robot } from '../../robot/robot.ts';
import type { CheckedFrame, Frame } from '../frame.ts';
import type { RunOptions } from '../options.ts';
import { SPOT_RADIUS } from '../sensor-model.ts';
import type { Bins } from './bins.ts';
import {
  type Body,
  discOf,
  type Prism,
  surePrismsOf,
  bodyTest,
  clearPointsIn,
  isUndisputed,
  markAirIn,
  middlesSince,
  standsLevel,
  tread,
} from './body.ts';
import { COLUMN_SIZE, inUnits, UNITS_A_METRE } from './grid.ts';
import { Hits } from './hits.ts';
import { type Jump, JumpDetector } from './jumps.ts';
import { Movers } from './movers.ts';
import {
  FROM_ABOVE,
  HEIGHT,
  HIT_SCORE,
  HOLE,
  OPAQUE,
  packView,
  PIERCED,
  PLACE,
  POINT_WORDS,
  TRODDEN,
} from './point.ts';
import { RangeImage } from './range-image.ts';
import { castRays } from './rays.ts';
import { StalePoints } from './stale.ts';
import { Track } from './track.ts';
import { Votes } from './votes.ts';

/** What a map's file holds of it, beside the bins. */
export interface EvidenceState {
  /** Milliseconds of sensing so far, as a 32-bit integer that wraps. No two frames share a value. */
  clock: number;
  blindRing?: BlindRing;
  /** As `Track` has its runs. */
  track?: Pose[][];
}

/** In milliseconds: between frames that have no `time`, or whose time runs backward. */
const USUAL_PERIOD = 100;
/** A longer pause counts as this one, which keeps the clock's differences within 32 bits. */
const LONGEST_PERIOD = 60_000;
/** In metres. A sensor that sees no ground this near is not one that sees the ground. */
export const WIDEST_BLIND_RING = 5;
/** In metres. This far beyond its blind ring, one frame shows little of the floor. */
const BLIND_MARGIN = 1;

export class Evidence {
  readonly bins: Bins;
  readonly state: Omit<EvidenceState, 'track'>;
  readonly track: Track;
  readonly #robot: Robot;
  readonly #prisms: Prism[];
  readonly #options: Required<RunOptions>;
  readonly #movers: Movers;
  readonly #jumps: JumpDetector;
  readonly #stale: StalePoints;
  readonly #image = new RangeImage();
  /** Working memory: x, y and z from the sensor, and the pixel, for each return of a frame. */
  #returns = new Float64Array(0);
  #returnCount = 0;
  #lastTime?: number;
  #lastPose?: Pose;

  constructor(bins: Bins, { clock, blindRing, track }: EvidenceState, robot: Robot, options: Required<RunOptions>) {
    this.bins = bins;
    this.state = { clock, blindRing };
    this.track = new Track(track);
    this.#robot = robot;
    this.#prisms = surePrismsOf(robot);
    this.#options = options;
    this.#movers = new Movers(bins);
    this.#jumps = new JumpDetector(bins);
    this.#stale = new StalePoints(bins, robot.height, clock);
    for (const bin of bins.all()) {
      for (let at = 0; at < bin.end; at += POINT_WORDS)
        bin.markOccupied(bin.points[at + PLACE], bin.points[at + HEIGHT]);
    }
  }

  add(frame: CheckedFrame): Jump | undefined {
    const { bins, state } = this;
    const { robotPose: pose } = frame;
    const { maxRange, clearStart } = this.#options;
    const sensor = frame.pose.position.map((metres) => metres * UNITS_A_METRE) as Point3;
    const before = this.#lastPose;
    const start = pose && !before && clearStart ? { ...discOf(this.#robot, clearStart), pose } : undefined;
    this.#lastPose = pose ?? before;

    const clock = (state.clock + this.#periodUntil(frame.time)) | 0;
    const votes = new Votes(bins);
    const hits = this.#hitsOf(frame, sensor, votes);
    const jump = this.#jumpOf(frame, sensor, clock);
    if (jump) {
      // Without the robot's pose, nothing says where it is blind.
      const reach = pose
        ? Math.max(state.blindRing?.radius ?? 0, circumradius(this.#robot.footprint)) + BLIND_MARGIN
        : 0;
      this.#stale.afterJump(jump, reach, state.clock);
      this.track.runs = [];
    }
    // Ground that is vouched for comes first, so that this frame's rays can refute it.
    if (start) this.#tread([start]);
    state.clock = clock;
    hits.merge(state.clock, (bin, record) => {
      bin.markOccupied(record[PLACE], record[HEIGHT]);
      this.#movers.noteIfMoving(bin, record);
      bins.noteArrival(bin, record);
    });
    votes.count(inUnits(riseBetweenCells(this.#robot, COLUMN_SIZE)));
    const holeRadius = inUnits(this.#robot.maxGap) / 2 + 3 * SPOT_RADIUS;
    castRays(bins, {
      image: this.#image,
      sensor,
      maxRange: inUnits(maxRange),
      holeRadius,
      step: inUnits(this.#robot.maxStep),
      clock: state.clock,
    });
    this.#movers.settle(state.clock);

    for (const free of [start, ...(pose ? this.#bodiesAt(pose) : [])]) if (free) markAirIn(bins, free);
    this.#stale.dropWhereSeen();
    if (pose) this.#addBody(pose, frame, jump ? undefined : before);
    return jump;
  }

  /** `before` is the robot's pose in the frame before. */
  #addBody(pose: Pose, frame: Frame, before?: Pose): void {
    const { bins, state } = this;
    const bodies = this.#bodiesAt(pose);
    const base = bodies.filter(({ bottom }) => !bottom);
    this.#stale.notePose(pose, state.clock);
    for (const body of bodies) clearPointsIn(bins, body);
    this.track.add(baseOf(this.#robot), pose);
    const isLevel = base.every((body) => standsLevel(bins, body));
    const middles = base.filter(({ footprint }) => inradius(footprint) >= 0);
    this.#tread(isLevel ? base : middles.flatMap((body) => middlesSince(before, body)));
    state.blindRing = { ...pointOf(pose), radius: isLevel ? this.#blindRadius(frame, pose) : 0 };
  }

  #bodiesAt(pose: Pose): Body[] {
    return this.#prisms.map((prism) => ({ ...prism, pose }));
  }

  /** Notes places, in metres, where the last frame's rays went through the floor of a model. */
  addHoles(places: Point[]): void {
    const hits = new Hits(this.bins);
    for (const { x, y, z } of places)
      hits.add(inUnits(x), inUnits(y), inUnits(z), HIT_SCORE | TRODDEN | PIERCED | HOLE);
    hits.merge(this.state.clock, (bin) => this.bins.urgent.add(bin));
  }

  /** The track, except where the evidence now speaks against it. */
  undisputedTrack(): Pose[][] {
    return this.track.where((pose) => this.#bodiesAt(pose).every((body) => isUndisputed(this.bins, body)));
  }

  #jumpOf({ pose, robotPose, time }: Frame, sensor: Point3, clock: number): Jump | undefined {
    const [x, y, z] = pose.position;
    const returns = this.#returns;
    const at = (i: number): Point3 => [
      sensor[0] + returns[4 * i],
      sensor[1] + returns[4 * i + 1],
      sensor[2] + returns[4 * i + 2],
    ];
    return this.#jumps.check(robotPose ?? { x, y, z, yaw: yawOf(pose) }, clock, time !== undefined, {
      sensor,
      count: this.#returnCount,
      at,
    });
  }

  #tread(bodies: Body[]): void {
    tread(this.bins, bodies).merge(this.state.clock, (bin, record) => bin.markOccupied(record[PLACE], record[HEIGHT]));
  }

  #periodUntil(time?: number): number {
    const period = 1000 * (time! - this.#lastTime!);
    this.#lastTime = time;
    return period >= 0 ? Math.min(Math.max(Math.round(period), 1), LONGEST_PERIOD) : USUAL_PERIOD;
  }

  /** Fills the range image with the frame's rays and `votes` with its labels, and gives the returns that are in range. */
  #hitsOf({ points, labels, pose, robotPose }: CheckedFrame, [sensorX, sensorY, sensorZ]: Point3, votes: Votes): Hits {
    const { minRange, maxRange, maxPoints } = this.#options;
    const count = points.length / 3;
    const share = maxPoints / count;
    const m = matrixOf(pose.orientation).map((value) => value * UNITS_A_METRE);
    const isBody = robotPose && bodyTest(this.#robot, robotPose);
    const image = this.#image;
    if (this.#returns.length < 4 * count) this.#returns = new Float64Array(8 * count);
    const returns = this.#returns;
    let end = 0;
    const numbers = labels ? this.bins.labels.numbersOf(labels.names) : [];
    const { speeds } = this.bins.labels;
    image.clear();
    for (let i = 0; i < count; i++) {
      // A fixed stride would pick the same columns of an image, or the same beams of a lidar. A cable has no return to spare.
      if (share < 1 && (i * GOLDEN_RATIO) % 1 >= share && !(labels && speeds[numbers[labels.ids[i]]] === 0)) continue;
      const forward = points[3 * i];
      const left = points[3 * i + 1];
      const up = points[3 * i + 2];
      const range = Math.sqrt(forward * forward + left * left + up * up);
      if (!(range > minRange && range < Infinity)) continue;
      const x = m[0] * forward + m[1] * left + m[2] * up;
      const y = m[3] * forward + m[4] * left + m[5] * up;
      const z = m[6] * forward + m[7] * left + m[8] * up;
      if (isBody?.((sensorX + x) / UNITS_A_METRE, (sensorY + y) / UNITS_A_METRE, (sensorZ + z) / UNITS_A_METRE))
        continue;
      const pixel = image.add(x, y, z, range * UNITS_A_METRE);
      if (range > maxRange) continue;
      returns[end++] = x;
      returns[end++] = y;
      returns[end++] = z;
      returns[end++] = pixel;
      if (labels) votes.add(sensorX + x, sensorY + y, sensorZ + z, numbers[labels.ids[i]]);
    }

    this.#returnCount = end / 4;
    const hits = new Hits(this.bins);
    for (let at = 0; at < end; at += 4) {
      const x = returns[at];
      const y = returns[at + 1];
      const z = returns[at + 2];
      const range = Math.sqrt(x * x + y * y + z * z);
      const state = 1 | HIT_SCORE | (z < 0 ? FROM_ABOVE : 0) | (image.isOpaque(returns[at + 3]) ? OPAQUE : 0);
      hits.add(sensorX + x, sensorY + y, sensorZ + z, state, packView(-x / range, -y / range, -z / range));
    }
    return hits;
  }

  /** In metres from the robot: where the frame's steepest ray would meet a level floor. */
  #blindRadius({ pose: { position } }: Frame, robot: Pose): number {
    const radius = (position[2] - robot.z) / Math.tan(this.#image.steepest);
    const offset = Math.hypot(position[0] - robot.x, position[1] - robot.y);
    return radius >= 0 && radius + offset < WIDEST_BLIND_RING ? radius + offset : 0;
  }
}

function pointOf({ x, y, z }: Pose) {
  return { x, y, z };
}
