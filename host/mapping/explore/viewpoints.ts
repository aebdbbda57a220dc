// The poses from which something could be gained.
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { Goal } from '../../base/pose.ts';
import type { Graph } from '../../navmesh/graph.ts';
import type { FieldOfView } from './field-of-view.ts';
import type { Gain, Target } from './gain.ts';
import type { Place } from './places.ts';
import type { PointIndex } from './point-index.ts';

export interface Viewpoint {
  /** Without a yaw if the robot sees all round. */
  goal: Goal;
  /** In square metres. */
  gain: number;
  room: number;
}

export interface Outlook {
  graph: Graph;
  view: FieldOfView;
  gain: Gain;
  targets: PointIndex<Target>;
}

/** Headings are tried this many radians apart. */
const HEADING_STEP = FULL_TURN / 16;
/** A viewpoint must better a target's best look by this much. */
const LEAST_IMPROVEMENT = 0.12;
/** In square metres. Less is noise at the foot of a wall. */
const LEAST_GAIN = 0.05;
/** Other headings at a place are offered too if they gain this share of the best, since they may be quicker to reach. */
const NEARLY_BEST = 0.7;

export function viewpointsAt(place: Place, { graph, view, gain, targets }: Outlook): Viewpoint[] {
  const { x, y, z, room } = place;
  const yaws = headingsAt(place, graph);
  const viewpoints = (view.isAllRound ? yaws.slice(0, 1) : yaws).map((yaw) => ({
    goal: view.isAllRound ? { x, y, z } : { x, y, z, yaw },
    gain: gain.at({ x, y, z, yaw }, targets, LEAST_IMPROVEMENT),
    room,
  }));
  const least = Math.max(LEAST_GAIN, NEARLY_BEST * Math.max(...viewpoints.map((viewpoint) => viewpoint.gain)));
  return viewpoints.filter((viewpoint) => viewpoint.gain >= least);
}

/** The middle of the place's arc comes first. */
function headingsAt({ sector }: Place, { arcYaws, sectorArcs }: Graph): number[] {
  const middle = arcYaws[2 * sectorArcs[sector]];
  const reach = Math.min(arcYaws[2 * sectorArcs[sector] + 1], Math.PI);
  const yaws = [middle];
  for (let turn = HEADING_STEP; turn < reach; turn += HEADING_STEP) yaws.push(middle + turn, middle - turn);
  if (reach === Math.PI) yaws.push(middle + Math.PI);
  return yaws.map(wrap);
}
