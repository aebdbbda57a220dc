// A robot that drove somewhere has proved that it can. So a mesh is judged by how much of that walk it holds.
import type { Cloud } from '../base/cloud.ts';
import { distance, type Point, VERTICAL_REACH } from '../base/pose.ts';
import { sensorHeightOf } from '../io/drive.ts';
import { polygonsNear } from '../navmesh/ground-heights.ts';
import type { NavMesh } from './mesh.ts';

export interface Walk {
  /** In metres. */
  length: number;
  /** The share of that length at which the robot fits, at some heading, and the share at which that is confirmed. */
  onMesh: number;
  confirmed: number;
  /** The first pose that is off the mesh, or cut off from those before it. It is on the ground. */
  breaksAt: Point | null;
}

/** For the trajectory of a scene's cloud. */
export function walkOn(mesh: NavMesh, { trajectory = [], driven }: Pick<Cloud, 'trajectory' | 'driven'>): Walk {
  const { graph } = mesh;
  const sensors = Array.from({ length: trajectory.length / 3 }, (_, i) => ({
    x: trajectory[3 * i],
    y: trajectory[3 * i + 1],
    z: trajectory[3 * i + 2],
  }));
  const height = driven ?? (sensorHeightOf(graph, sensors) || 0);
  const walk: Walk = { length: 0, onMesh: 0, confirmed: 0, breaksAt: null };
  let reached: number[] | undefined;
  sensors.forEach((sensor, i) => {
    const place = { ...sensor, z: sensor.z - height };
    const under = polygonsNear(graph, place, 0).filter(({ z }) => Math.abs(z - place.z) <= VERTICAL_REACH);
    const length = (distance(sensors[i - 1] ?? sensor, sensor) + distance(sensor, sensors[i + 1] ?? sensor)) / 2;
    walk.length += length;
    if (under.length) walk.onMesh += length;
    if (mesh.probe(place).channels.length) walk.confirmed += length;
    const components = under.flatMap(({ polygon }) => graph.componentsOf(polygon));
    reached = components.filter((component) => reached?.includes(component) ?? true);
    if (!reached.length) walk.breaksAt ??= place;
  });
  return { ...walk, onMesh: walk.onMesh / (walk.length || 1), confirmed: walk.confirmed / (walk.length || 1) };
}
