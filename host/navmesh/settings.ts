// How a mesh is built. A mesh records these settings, in this order.
import { type Declarations, resolve, type Resolved } from '../base/declarations.ts';

export const SETTINGS = {
  cellSize: {
    about: 'The side of a cell.',
    unit: 'm',
    range: [0.01, 1],
    default: 0.1,
  },
  tileSize: {
    about: 'The side of a tile, and the height of a slab. No polygon is larger.',
    unit: 'cells',
    range: [4, 64],
    whole: true,
    default: 16,
  },
  channels: {
    about: 'How many yaw channels make a full turn. More let the robot come nearer to walls, and make more polygons.',
    unit: 'channels',
    range: [1, 360],
    whole: true,
    default: 40,
  },
  refinement: {
    about: 'At pinch points, a cell is cut into up to this many patches along each side. More pass tighter doors.',
    choices: [1, 2, 4, 8] as number[],
    default: 8,
  },
  clearance: {
    about: 'A margin around the footprint.',
    unit: 'm',
    range: [0, 5],
    default: 0,
  },
  method: {
    about: "The plain method is the paper's, for comparison. It has no guarantee and no patches.",
    choices: ['sound', 'plain'],
    default: 'sound',
  },
} as const satisfies Declarations;

export type Settings = Resolved<typeof SETTINGS>;

export function resolveSettings(given: Partial<Settings>): Settings {
  const settings = resolve('bad-setting', SETTINGS, given);
  return settings.method === 'plain' ? { ...settings, refinement: 1 } : settings;
}
