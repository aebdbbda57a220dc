// Why the robot fits nowhere in a scene, from what the scene is measured to hold.
import { degrees } from '../base/angles.ts';
import { type Bounds, boundsOf, overlap, unite } from '../base/bounds.ts';
import { metres } from '../base/format.ts';
import { cloudOf, forEachNormal, type Model } from '../io/scenes/model.ts';
import type { LoadedScene } from '../io/scenes/scene-file.ts';
import { findTilt } from '../io/scenes/tilt.ts';
import type { CloudReport } from '../mapping/survey/cloud-survey.ts';
import { sizeOf } from '../robot/footprint.ts';
import type { Robot } from '../robot/robot.ts';

export function whyEmpty(scene: LoadedScene, robot: Robot, bounds?: Bounds, report?: CloudReport): string {
  const { cloud } = scene;
  const models = cloud ? [scene, cloudOf(cloud.points)] : [scene];
  const extent = models.map((model) => boundsOf(model.positions)).reduce(unite);
  const reach = `the scene reaches from (${metres(...extent.min)}) to (${metres(...extent.max)})`;
  if (bounds && !overlap(bounds, extent)) return `${reach}, and --bounds lies outside that`;
  if (bounds) return `${reach}, so widen --bounds, or add --allow-empty for a part to merge`;

  const [length, width] = sizeOf(robot.footprint);
  const size = `${metres(length)} × ${metres(width)} × ${robot.height} m`;
  if (Math.max(extent.max[0] - extent.min[0], extent.max[1] - extent.min[1]) < 2 * length) {
    return `${reach}, which is little room for a robot of ${size}; if it is not in metres, give --scale`;
  }

  const faces = levelAreas(scene, robot.maxSlope);
  const ground = faces.up + (report?.groundArea ?? 0);
  const footprint = length * width;
  const axis = `if ${scene.up.toUpperCase()} is not up, give --up ${scene.up === 'y' ? 'z' : 'y'}`;
  if (ground < footprint && faces.down >= footprint)
    return `its ${faces.down.toFixed(1)} m² of floor face down, so give --floors both`;
  const tilt = findTilt(models);
  if (tilt && tilt.angle > robot.maxSlope)
    return `it is tilted by ${degrees(tilt.angle)}, which is too steep for the robot; --gravity auto levels it`;
  const lack = report && lackOfFloor(report, 0);
  if (lack) return lack;
  if (ground < footprint) {
    const missing = cloud
      ? 'if the floor has few points, save the map at a finer resolution'
      : 'if the floor is in another file, name that too';
    return `it has next to no ground within ${degrees(robot.maxSlope)} of level; ${axis}; ${missing}`;
  }
  return `its ${ground.toFixed(1)} m² of level ground are all too narrow, too broken or too low for a robot of ${size}; check --robot; ${axis}`;
}

/** What to say if most of a cloud's ceiling has no floor under it, and the mesh's area is less than that. */
export function lackOfFloor({ ceilingArea, floorlessArea }: CloudReport, area: number): string | undefined {
  if (floorlessArea <= Math.max(ceilingArea / 2, 2 * area)) return undefined;
  const remedy = 'give --trajectory with --driven if this robot recorded it, or lay floor with --edits';
  return `the points show hardly any floor: ${floorlessArea.toFixed(0)} m² of ceiling have none under them; ${remedy}`;
}

/** The square metres of faces that are gentle enough to walk on, by the way that they face. */
function levelAreas(mesh: Model, maxSlope: number): { up: number; down: number } {
  const areas = { up: 0, down: 0 };
  forEachNormal(mesh, (_, [x, y, z]) => {
    if (Math.hypot(x, y) <= Math.tan(maxSlope + 1e-6) * Math.abs(z)) areas[z > 0 ? 'up' : 'down'] += Math.abs(z) / 2;
  });
  return areas;
}
