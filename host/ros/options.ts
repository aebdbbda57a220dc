// The node's own options.
import type { Declarations, Resolved } from '../base/declarations.ts';
import { TOUR_OPTIONS } from '../plan/options.ts';

const SECONDS = { unit: 's', range: [0.001, 1e6] } as const;

export const ROBOT_STATE_OPTIONS = {
  baseHeight: {
    about: 'How far the base frame is above the ground. By default it is measured.',
    unit: 'm',
    range: [-20, 20],
  },
  poseTimeout: { about: 'No path is planned from an older pose.', ...SECONDS, default: 1 },
  sensorTimeout: {
    about: "No path is given while a sensor is silent for longer. The default is 2 s and two of the sensor's periods.",
    ...SECONDS,
  },
} as const satisfies Declarations;

export type RobotStateOptions = Resolved<typeof ROBOT_STATE_OPTIONS>;

export const TOURING_OPTIONS = {
  return: TOUR_OPTIONS.return,
  stopTime: { about: 'How long the robot stays at each stop.', ...SECONDS, default: 1 },
  skipAfter: { about: 'A stop is skipped once there has been no path to it for so long.', ...SECONDS, default: 10 },
} as const satisfies Declarations;

export const SAVE_OPTIONS = {
  saveEvery: { about: 'How often the map is saved.', ...SECONDS, default: 60 },
} as const satisfies Declarations;
