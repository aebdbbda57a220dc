import type { FootprintTable, KernelSettings } from '../../engine/contract.ts';
import {
  CELL,
  PINCH_CELLS,
  PINHOLE_CELLS,
  SLOPE_SHIFT,
  STEEPEST_SLOPE,
  SUBCELL,
  SUBCELLS_ACROSS,
} from '../../engine/layout.ts';
import { NavMeshError } from '../base/errors.ts';
import type { Settings } from '../navmesh/settings.ts';
import { crouched, riseBetweenCells, type Robot } from '../robot/robot.ts';
import { footprintTable, periodOf, reachOf } from './footprint-table.ts';

/** Everything that follows from the robot and the settings alone. */
export interface BuildConfig {
  robot: Robot;
  settings: Settings;
  /** For the robot as low as it goes. One that crouches is also tested with `uprightHeadroom`. */
  kernelSettings: KernelSettings;
  uprightHeadroom?: number;
  footprint: FootprintTable;
  /** Channel k is bit k mod `period` of the kernels' channel sets. */
  period: number;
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

export function buildConfigFor(robot: Robot, settings: Settings): BuildConfig {
  const reach = reachOf(robot.footprint, settings);
  const kernelSettings = kernelSettingsFor(crouched(robot), settings);
  const { headroom } = kernelSettingsFor(robot, settings);
  checkNotTooFine(settings.cellSize, reach, Math.floor(robot.maxGap / settings.cellSize + 1e-9));
  checkNotTooCoarse(settings.cellSize, crouched(robot));

  const border = borderOf(reach, kernelSettings);
  // Each connection, along either axis, can rise a whole step.
  const verticalBorder = Math.ceil((2 * border * kernelSettings.climb + headroom) / CELL);
  return {
    robot,
    settings,
    kernelSettings,
    uprightHeadroom: robot.crouch && headroom,
    footprint: footprintTable(robot, settings),
    period: periodOf(robot, settings),
    border,
    verticalBorder,
  };
}

export function withSubcellHeights(config: BuildConfig): BuildConfig {
  return { ...config, kernelSettings: { ...config.kernelSettings, keepsHeights: 1 } };
}

/** This is where the robot's limits change from metres to cells and units. */
function kernelSettingsFor(robot: Robot, { cellSize, channels, method, refinement }: Settings): KernelSettings {
  // Heights are rounded to a unit, so each limit has some to spare: what meets it exactly must pass.
  const climb = Math.round((riseBetweenCells(robot, cellSize) / cellSize) * CELL) + 1;
  const headroom = Math.round((robot.height / cellSize) * CELL) - 2;
  // Surfaces in one voxel merge, so a voxel is no higher than a step, unless that would make columns very long.
  const voxelHeight = Math.max(climb, headroom / 8, CELL / 4);
  const step = Math.round((robot.maxStep / cellSize) * CELL) + 1;
  const fineStep = step < climb && method !== 'plain' ? step : 0;
  const extensionCells = Math.max(Math.round(EXTENSION_WIDTH / cellSize), 1);
  const gapCells = robot.maxGap / cellSize;
  return {
    climb,
    headroom,
    levelShift: Math.floor(Math.log2(voxelHeight)),
    // Along the grid, a diagonal gap is longer than it is wide.
    bridgeCells: gapCells > 2 * extensionCells ? Math.ceil(Math.SQRT2 * gapCells) : 0,
    extensionCells,
    plain: method === 'plain' ? 1 : 0,
    refinement,
    fineStep,
    keepsHeights: Number(fineStep > 0),
    subcellRise: Math.ceil(Math.tan(robot.maxSlope) * SUBCELL),
    ...discsFor(gapCells * SUBCELLS_ACROSS),
    maxIncline: slopeOf(robot.maxIncline + TILT_TOLERANCE),
    maxRoll: slopeOf(robot.maxRoll + TILT_TOLERANCE),
    halfChannel: slopeOf(Math.min(Math.PI / channels, Math.PI / 4)),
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
function borderOf(reach: number, { bridgeCells, extensionCells, gapRounds, refinement }: KernelSettings): number {
  const emptyMargin = Math.max(bridgeCells, extensionCells);
  const mend = 2 * emptyMargin;
  const connections = 1;
  const edges = 2 * gapRounds + PINHOLE_CELLS;
  const refine = refinement > 1 ? PINCH_CELLS : 0;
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
