// A path as it is drawn: its line, and footprints along it.
import { Group, type Object3D, type Plane } from 'three';
import { spacedPoses } from '../../plan/markers.ts';
import { type Path, resample, type TimedPose } from '../../plan/path.ts';
import { circumradius } from '../../robot/footprint.ts';
import { crouched, type Robot } from '../../robot/robot.ts';
import { bodyOf, lineThrough, placeAt } from './overlays.ts';
import { CROUCHED_PATH, LINK } from './palette.ts';

/** At most this many footprints are drawn along a path. */
const MAX_FOOTPRINTS = 80;

/** Crouched stretches have a colour of their own, and links are dashed. */
export function pathFigure({ poses, length }: Path, robot: Robot, colour: number, cut: Plane): Object3D {
  const figure = new Group();
  const gap = Math.max(2.4 * circumradius(robot.footprint), length / MAX_FOOTPRINTS);
  const upright = bodyOf(robot, 0.01, colour, 0.18, cut);
  const low = bodyOf(crouched(robot), 0.01, CROUCHED_PATH, 0.18, cut);
  for (const stretch of stretchesOf(poses)) {
    const [{ crouch, link }] = stretch;
    if (link !== undefined) {
      figure.add(lineThrough(stretch, LINK, 6, cut, true));
      continue;
    }
    figure.add(crouch ? lineThrough(stretch, CROUCHED_PATH, 7, cut) : lineThrough(stretch, colour, 4, cut));
    // The start has a marker of its own.
    const stops = spacedPoses(resample(stretch, gap / 8), (metres) => metres >= gap).slice(1);
    for (const pose of stops) figure.add(placeAt((crouch ? low : upright).clone(), pose));
  }
  return figure;
}

/** Runs of legs that are walked in the same way. Each ends with the pose that begins the next. */
function stretchesOf(poses: TimedPose[]): TimedPose[][] {
  const stretches: TimedPose[][] = [];
  poses.slice(1).forEach((end, i) => {
    const [first] = stretches.at(-1) ?? [];
    if (first && first.crouch === poses[i].crouch && first.link === poses[i].link) stretches.at(-1)!.push(end);
    else stretches.push([poses[i], end]);
  });
  return stretches;
}
