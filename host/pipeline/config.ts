import { MAX_BUFFER_WORDS } from '../../engine/buffers.ts';
import type { FootprintTable, KernelSettings } from '../../engine/contract.ts';
import {
  CELL,
  PINCH_CELLS,
  PINHOLE_CELLS,
  SLOPE_SHIFT,
  SPLIT_CELLS,
  STEEPEST_SLOPE,
  SUBCELL,
  SUBCELLS_ACROSS,
  SUBCHANNELS,
  WORD_CHANNELS,
} from '../../engine/layout.ts';
import { FULL_TURN } from '../base/angles.ts';
import { NavMeshError } from '../base/errors.ts';
import { convexHull } from '../base/polygon.ts';
import type { Settings } from '../navmesh/settings.ts';
import { type Envelope, envelopeOf, steepestTiltOf } from '../robot/envelope.ts';
import { channelPeriod } from '../robot/footprint.ts';
import { NO_LIMIT } from '../robot/limits.ts';
import { SWEEP_TOLERANCE } from '../robot/masks.ts';
import { bodyParts, riseBetweenCells, type Robot, wheelsOf } from '../robot/robot.ts';
import { footprintTable } from './footprint-table.ts';
import { patchMaskSide, ROUNDING } from './part-masks.ts';
import { bodiesOf, postureOf } from './postures.ts';

/** Everything that follows from the robot and the settings alone. */
export interface BuildConfig {
  robot: Robot;
  settings: Settings;
  kernelSettings: KernelSettings;
  /** For the robot as low as it goes. One that crouches is also tested `upright`. */
  footprint: FootprintTable;
  upright?: FootprintTable;
  /** How far above the ground something may be in the way, in metres. */
  overhead: number;
  /** How far away geometry can still change a cell's channels, in cells: sideways, and up or down. */
  border: number;
  verticalBorder: number;
}

/** A steep speck or slanted riser counts as ground if it is within this many metres of walkable ground. */
const EXTENSION_WIDTH = 0.1;
/** In cells. These two bound the work of one kernel invocation. */
const MAX_REACH = 48;
const MAX_BRIDGE = 16;
/** Half a degree, so that a ramp at the robot's very limit passes although heights are rounded. */
const TILT_TOLERANCE = Math.PI / 360;
/** Channels are split until the body's farthest point moves by no more than this many subcells within a subchannel. */
const SUBCHANNEL_SWEEP = 1.25;

export function buildConfigFor(robot: Robot, settings: Settings): BuildConfig {
  const { cellSize } = settings;
  const bodies = bodiesOf(robot);
  const envelope = envelopeOf(robot, cellSize);
  const reach = reachOf(envelope, settings);
  checkNotTooFine(cellSize, reach, Math.floor(robot.maxGap / cellSize + 1e-9));
  checkNotTooCoarse(cellSize, bodies[0]);

  const kernelSettings = kernelSettingsFor(bodies, envelope, settings);
  const period = periodOf(bodies, settings);
  const subchannelCount = subchannelCountOf(envelope, { ...settings, reach, period }, bodies.flatMap(bodyParts).length);
  const sizes = { ...settings, reach, period, subchannelCount, isRigid: envelope.lift > 0 };
  const [footprint, upright] = bodies.map((body) =>
    footprintTable(body, postureOf(body, cellSize, kernelSettings.climb), sizes),
  );
  const overhead = robot.height + envelope.lift;
  const border = borderOf(footprint, kernelSettings);
  // Each connection, along either axis, can rise a whole step.
  const verticalBorder = Math.ceil((2 * border * kernelSettings.climb) / CELL + overhead / cellSize);
  return { robot, settings, kernelSettings, footprint, upright, overhead, border, verticalBorder };
}

export function withSubcellHeights(config: BuildConfig): BuildConfig {
  return { ...config, kernelSettings: { ...config.kernelSettings, keepsHeights: 1 } };
}

/** The farthest cell, along an axis, that the body can touch from within its own. A wheel's contacts lie a cell further. */
function reachOf({ radius, lean }: Envelope, { cellSize, clearance }: Settings): number {
  return Math.floor((radius + lean + clearance + SWEEP_TOLERANCE) / cellSize + ROUNDING / CELL) + (lean ? 2 : 1);
}

/** Channel k looks like channel k mod this. A roll limit tells the front of even a round robot from its side. */
function periodOf(bodies: Robot[], { channels }: Settings): number {
  const wheels = convexHull(wheelsOf(bodies[0]));
  const outlines = [...bodies.flatMap(bodyParts).map(({ footprint }) => footprint.outline), wheels];
  const periods = outlines
    .filter(({ length }) => length)
    .map((outline) => channelPeriod({ outline, padding: 0 }, channels));
  if (bodies[0].maxRoll < NO_LIMIT) periods.push(channels % 2 ? channels : channels / 2);
  let period = 1;
  while (periods.some((own) => period % own)) period++;
  return period;
}

/** A rigid body needs one even if it is round, since only their kernel tests it to the patch. */
function subchannelCountOf(
  { radius, lift }: Envelope,
  settings: Settings & { reach: number; period: number },
  parts: number,
): number {
  const { reach, period } = settings;
  if (settings.refinement === 1) return 0;
  const sweep = period > 1 ? (SUBCELLS_ACROSS * radius * FULL_TURN) / settings.channels / settings.cellSize : 0;
  const count = Math.min(2 ** Math.ceil(Math.log2(Math.max(sweep / SUBCHANNEL_SWEEP, 1))), SUBCHANNELS);
  // The masks of all parts together must fit one buffer, which only a very large body or very many channels would exceed.
  const tables = MAX_BUFFER_WORDS / parts / patchMaskSide(reach) ** 2 - 2 * Math.ceil(period / WORD_CHANNELS) - 1;
  const most = 2 ** Math.floor(Math.log2(Math.max((32 * tables) / period, 1)));
  return count > 1 || lift ? Math.min(count, most) : 0;
}

/** This is where the robot's limits change from metres to cells and units. */
function kernelSettingsFor(bodies: Robot[], { overhang, lift }: Envelope, settings: Settings): KernelSettings {
  const { cellSize, channels, method, refinement } = settings;
  const [robot] = bodies;
  const inUnits = (metres: number) => Math.round((metres / cellSize) * CELL);
  // Heights are rounded to a unit, so each limit has some to spare: what meets it exactly must pass.
  const climb = inUnits(riseBetweenCells(robot, cellSize)) + 1;
  // Surfaces in one voxel merge, so a voxel is no higher than a step, unless that would make columns very long.
  const voxelHeight = Math.max(climb, (inUnits(robot.height) - 2) / 8, CELL / 4);
  const maxStep = inUnits(robot.maxStep) + 1;
  const fineStep = maxStep < climb && method !== 'plain' ? maxStep : 0;
  const extensionCells = Math.max(Math.round(EXTENSION_WIDTH / cellSize), 1);
  const gapCells = robot.maxGap / cellSize;
  return {
    climb,
    levelShift: Math.floor(Math.log2(voxelHeight)),
    // Along the grid, a diagonal gap is longer than it is wide.
    bridgeCells: gapCells > 2 * extensionCells ? Math.ceil(Math.SQRT2 * gapCells) : 0,
    extensionCells,
    overhangCells: extensionCells + Math.ceil(overhang / cellSize),
    plain: method === 'plain' ? 1 : 0,
    refinement,
    fineStep,
    keepsHeights: Number(fineStep > 0 || lift > 0 || bodies.some((body) => bodyParts(body).length > 1)),
    subcellRise: Math.ceil(Math.tan(robot.maxSlope) * SUBCELL),
    ...discsFor(gapCells * SUBCELLS_ACROSS),
    maxIncline: slopeOf(steepestTiltOf(robot) + TILT_TOLERANCE),
    maxRoll: slopeOf(robot.maxRoll + TILT_TOLERANCE),
    halfChannel: slopeOf(Math.min(Math.PI / channels, Math.PI / 4)),
    lift: inUnits(lift),
    maxStep,
  };
}

/** For a gap of so many subcells. No disc may reach past the next cell. */
function discsFor(gap: number): Pick<KernelSettings, 'gapSubcells' | 'gapSquared' | 'gapRounds'> {
  const gapRounds = Math.max(Math.ceil(gap / (2 * SUBCELLS_ACROSS)), 1);
  const across = Math.round(gap / gapRounds);
  // A disc of whole subcells is narrower than its circle between the axes, so the circle is a little larger.
  const gapSquared = Math.floor((Math.max(gap / gapRounds, across) + 0.6) ** 2);
  return { gapSubcells: across + 1, gapSquared, gapRounds };
}

/** A right angle gives a limit that no slope reaches. */
function slopeOf(angle: number): number {
  const slope = Math.round(Math.tan(Math.min(angle, Math.PI / 2)) * 2 ** SLOPE_SHIFT);
  return Math.min(slope, 2 * STEEPEST_SLOPE);
}

/** The sum of how far each stage looks sideways, in cells. */
function borderOf({ reach, subchannelCount }: FootprintTable, settings: KernelSettings): number {
  const { bridgeCells, overhangCells, gapRounds, refinement } = settings;
  const emptyMargin = Math.max(bridgeCells, overhangCells);
  const mend = 2 * emptyMargin;
  const connections = 1;
  const edges = 2 * gapRounds + PINHOLE_CELLS;
  const refine = (refinement > 1 ? PINCH_CELLS : 0) + (subchannelCount ? SPLIT_CELLS : 0);
  const polygons = 1;
  return mend + connections + edges + reach + refine + polygons;
}

function checkNotTooFine(cellSize: number, reach: number, bridgeCells: number): void {
  if (reach <= MAX_REACH && bridgeCells <= MAX_BRIDGE) return;
  const least = cellSize * Math.max(reach / (MAX_REACH - 1), bridgeCells / MAX_BRIDGE);
  const advice = `use ${Math.ceil(least * 1000) / 1000} m or more`;
  throw new NavMeshError('bad-setting', `cellSize ${cellSize} m is too fine for this robot; ${advice}`);
}

/** The ground may rise by no more than half the robot's height from one cell to the next. */
function checkNotTooCoarse(cellSize: number, robot: Robot): void {
  const slope = riseBetweenCells(robot, cellSize) / cellSize;
  if (slope * cellSize <= robot.height / 2 + 1e-9) return;
  const most = robot.height / 2 / slope;
  const advice = `use ${Math.floor(most * 1000) / 1000} m or less`;
  throw new NavMeshError(
    'bad-setting',
    `cellSize ${cellSize} m is too coarse for this robot's height and slope; ${advice}`,
  );
}
