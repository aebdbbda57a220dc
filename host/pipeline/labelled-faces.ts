// The faces of a scene whose labels slow the robot or keep it off.
import { speedsOf } from '../base/labels.ts';
import type { Marking } from '../base/marking.ts';
import { labelsOf, type Scene } from '../base/scene.ts';
import { riseBetweenCells, type Robot } from '../robot/robot.ts';

/** A marking for each speed. A face counts for the ground within a step of it: anything higher is in the way already. */
export function markingsOfFaces(scene: Scene, robot: Robot, cellSize: number): Marking[] {
  const labels = robot.terrain && labelsOf(scene);
  if (!labels || !robot.terrain) return [];
  const { positions, indices } = scene;
  const speeds = speedsOf(labels, robot.terrain);
  const facesBySpeed = new Map([...speeds].filter((speed) => speed < 1).map((speed) => [speed, [] as number[]]));
  for (let face = 0; face < labels.ids.length; face++) facesBySpeed.get(speeds[labels.ids[face]])?.push(face);

  // A little over the step, so that rounding leaves no height at which a face is neither marked nor in the way.
  const reach = riseBetweenCells(robot, cellSize) + cellSize / 16;
  return [...facesBySpeed]
    .filter(([, faces]) => faces.length)
    .map(([speed, faces]) => {
      const triangles = new Float64Array(9 * faces.length);
      for (let corner = 0; corner < 3 * faces.length; corner++) {
        const vertex = indices[3 * faces[Math.floor(corner / 3)] + (corner % 3)];
        for (let axis = 0; axis < 3; axis++) triangles[3 * corner + axis] = positions[3 * vertex + axis];
      }
      return { triangles, speed, below: reach, above: reach };
    });
}
