// A simulated robot that senses, asks where to go, and follows the answer a little way.
import type { Frame, LiveMap, Pose, TimedPose } from '../../host/index.ts';
import { resample } from '../../host/index.ts';

export interface Answer {
  status: string;
  poses: TimedPose[];
}

export interface Simulation {
  map: LiveMap;
  start: Pose;
  sense: (pose: Pose) => Frame;
  choose: (pose: Pose) => Promise<Answer>;
}

/** One frame: where it was taken, after how many metres, what the robot was told, and the poses that it then walked. */
export interface Step {
  pose: Pose;
  walked: number;
  answer: Answer;
  stride: Pose[];
}

/** Between two frames, the robot walks this many legs of at most so many metres and radians. */
const LEGS_A_FRAME = 5;
const LEG_LENGTH = 0.1;
const LEG_TURN = Math.PI / 18;

/** It ends with the first step whose status is not `ok`. */
export async function* simulate({ map, start, sense, choose }: Simulation): AsyncGenerator<Step> {
  let pose = start;
  let walked = 0;
  for (;;) {
    await map.integrate({ ...sense(pose), robotPose: pose });
    await map.update();
    const answer = await choose(pose);
    const stride = resample(answer.poses, LEG_LENGTH, LEG_TURN).slice(0, LEGS_A_FRAME + 1);
    yield { pose, walked, answer, stride };
    if (answer.status !== 'ok') return;
    for (const { x, y, z, yaw } of stride) {
      walked += Math.hypot(x - pose.x, y - pose.y);
      pose = { x, y, z, yaw };
    }
  }
}
