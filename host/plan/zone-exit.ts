// The way out for a robot that stands in a keep-out zone. The mesh holds nothing of the ground in there, so that way is only
// assumed to be free. It is the shortest straight drive that stays in such zones until it is on the mesh.
import { FULL_TURN, wrap } from '../base/angles.ts';
import { signedDistance } from '../base/polygon-distance.ts';
import type { Pose } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import { meshPoseOf, pointOf } from '../navmesh/locate.ts';
import { holdsHeight, type Zone } from '../navmesh/zones.ts';
import { circumradius } from '../robot/footprint.ts';
import type { Costs } from './motion.ts';
import { type Path, pathThrough } from './path.ts';

/** A robot that turns on the spot tries this many headings, but only if its own leads nowhere. */
const HEADINGS = 8;

/** Whether the robot is near enough to a keep-out zone for that to be why it is off the mesh. */
export function isAtKeepOutZone({ robot, settings }: Graph, zones: readonly Zone[], { x, y, z }: Pose): boolean {
  const reach = circumradius(robot.footprint) + settings.clearance + 2 * settings.cellSize;
  return zones.some((zone) => !zone.speed && holdsHeight(zone, z) && signedDistance(zone.outline, [x, y]) <= reach);
}

/** It ends at a pose that `isWanted`. */
export function exitFromZones(
  graph: Graph,
  zones: readonly Zone[],
  costs: Costs,
  from: Pose,
  isWanted: (pose: Pose) => boolean,
): Path | undefined {
  const exitsAt = (turn: number) =>
    costs.gears.flatMap((gear) => {
      const yaw = wrap(from.yaw + turn);
      for (let metres = 0, pose = { ...from, yaw }; isAtKeepOutZone(graph, zones, pose);) {
        metres += gear * graph.settings.cellSize;
        pose = { x: from.x + metres * Math.cos(yaw), y: from.y + metres * Math.sin(yaw), z: from.z, yaw };
        const place = meshPoseOf(graph, pose);
        if (place && isWanted(pose)) return { end: { ...pose, z: pointOf(graph, place).z }, turn, metres };
      }
      return [];
    });
  const turns = graph.robot.minTurningRadius
    ? []
    : Array.from({ length: HEADINGS - 1 }, (_, i) => wrap(((i + 1) * FULL_TURN) / HEADINGS));
  const own = exitsAt(0);
  const [best] = (own.length ? own : turns.flatMap(exitsAt)).sort(
    (a, b) => costs.arc(a.metres, a.turn) - costs.arc(b.metres, b.turn),
  );
  if (!best) return undefined;
  const turning = Math.abs(best.turn) / graph.robot.turnRate;
  return pathThrough([
    { x: from.x, y: from.y, z: from.z, yaw: from.yaw, time: 0 },
    ...(turning ? [{ x: from.x, y: from.y, z: from.z, yaw: best.end.yaw, time: turning }] : []),
    { ...best.end, time: turning + Math.abs(best.metres) / graph.robot.forwardSpeed },
  ]);
}
