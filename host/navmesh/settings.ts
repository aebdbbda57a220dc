import { checkChoice, checkNumber } from '../base/validate.ts';

/** How a mesh is built. A mesh records these. */
export interface Settings {
  /** The side of a cell, in metres. Halving it makes four times the cells, each with four times the footprint. */
  cellSize: number;
  /** The side of a tile, and the height of a slab, in cells. No polygon is larger. */
  tileSize: number;
  /** How many yaw channels make a full turn. More fit through tighter places, and make more polygons. */
  channels: number;
  /** At pinch points, a cell is cut into up to this many patches along each side: 1, 2, 4 or 8. More pass tighter doors. */
  refinement: number;
  /** A margin around the footprint, in metres. */
  clearance: number;
  /**
   * `sound`: every pose in a polygon is clear, and pinch points get finer polygons.
   * `plain`: the paper's method, which tests cell centres against whole cells. For comparison.
   */
  method: 'sound' | 'plain';
}

export const DEFAULT_SETTINGS: Readonly<Settings> = Object.freeze({
  cellSize: 0.1,
  tileSize: 16,
  channels: 40,
  refinement: 8,
  clearance: 0,
  method: 'sound',
});

export function resolveSettings(given: Partial<Settings>): Settings {
  const number = (key: Exclude<keyof Settings, 'method'>, min: number, max: number, unit: string, whole = false) =>
    checkNumber('bad-setting', key, given[key] ?? DEFAULT_SETTINGS[key], { min, max, unit, whole });
  const method = checkChoice('bad-setting', 'method', given.method ?? DEFAULT_SETTINGS.method, ['sound', 'plain']);
  const refinement = checkChoice(
    'bad-setting',
    'refinement',
    given.refinement ?? DEFAULT_SETTINGS.refinement,
    [1, 2, 4, 8],
  );
  return {
    cellSize: number('cellSize', 0.01, 1, 'metres'),
    tileSize: number('tileSize', 4, 64, 'cells', true),
    channels: number('channels', 1, 360, 'channels', true),
    refinement: method === 'plain' ? 1 : refinement,
    clearance: number('clearance', 0, 5, 'metres'),
    method,
  };
}
