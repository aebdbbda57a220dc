// Ground and obstacles as prisms, for cells of 0.1 m.
import * as layout from '../../engine/layout.ts';
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { NavMesh } from '../../host/api/mesh.ts';
import { seededRandom } from '../../host/base/random.ts';
import { resolveSettings } from '../../host/navmesh/settings.ts';
import { buildSlabs } from '../../host/pipeline/build.ts';
import { buildConfigFor } from '../../host/pipeline/config.ts';
import { Scratch } from '../../host/pipeline/scratch.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { sceneOf } from './scenes.js';

const { ASSUMED_GROUND, CELL, MEASURED_GROUND, OBSTACLE, SUBCELLS_ACROSS, SUSPECT, UNSEEN_AIR } = layout;
const CELL_SIZE = 0.1;
const context = { backend: new CpuBackend(), scratch: new Scratch(), timings: {} };

/** The prisms of a box in metres, whose sides are rounded to subcells. Each is an array. */
function prismsOf(role, xs, ys, zs) {
  const [[west, east], [south, north]] = [xs, ys].map((ends) =>
    ends.map((metres) => Math.round((metres / CELL_SIZE) * SUBCELLS_ACROSS)),
  );
  const heights = zs.map((metres) => Math.round((metres / CELL_SIZE) * CELL));
  const prisms = [];
  for (let y = south >> 3; y << 3 < north; y++) {
    for (let x = west >> 3; x << 3 < east; x++) {
      const subcells = [0, 0];
      for (let bit = 0; bit < 64; bit++) {
        const [column, row] = [8 * x + (bit & 7), 8 * y + (bit >> 3)];
        if (column >= west && column < east && row >= south && row < north) subcells[bit >> 5] |= 1 << bit;
      }
      prisms.push([x, y, ...heights, role, ...subcells]);
    }
  }
  return prisms;
}

export const measured = (xs, ys, z = 0) => prismsOf(MEASURED_GROUND, xs, ys, [z, z]);
export const assumed = (xs, ys, z = 0) => prismsOf(ASSUMED_GROUND, xs, ys, [z, z]);
export const obstacle = (xs, ys, zs = [0, 2]) => prismsOf(OBSTACLE, xs, ys, zs);
export const suspect = (xs, ys, zs = [0, 2]) => prismsOf(SUSPECT, xs, ys, zs);
export const unseenAir = (xs, ys, zs = [0, 2]) => prismsOf(UNSEEN_AIR, xs, ys, zs);

/** A square of ground from the origin, with a ramp, an assumed rim and holes, and things of every role on it. */
export function doubtfulSite(seed, { side = 8, things = 16 } = {}) {
  const random = seededRandom(seed);
  const range = (most) => {
    const from = side * random();
    return [from, from + 0.02 + most * random() ** 2];
  };
  const heights = () => [0.9 * random() ** 2, 2];
  const holes = Array.from({ length: things / 4 }, () => measured(range(0.8), range(0.8))).flat();
  const isHole = new Set(holes.map(([x, y]) => `${x} ${y}`));
  const ground = [
    ...measured([0, side - 1.03], [0, side]).filter(([x, y]) => !isHole.has(`${x} ${y}`)),
    ...assumed([0, side], [0, side]),
  ].map(([x, y, , , ...rest]) => [x, y, ...Array(2).fill(40 * Math.max(15 - y, 0)), ...rest]);
  const kinds = [obstacle, obstacle, suspect, unseenAir];
  return [ground, ...Array.from({ length: things }, (_, i) => kinds[i % 4](range(2), range(1), heights()))].flat();
}

/** In chunks of 16 × 16 cells. */
export function chunksOf(prisms) {
  const chunks = new Map();
  for (const prism of prisms) {
    const key = `${prism[0] >> 4} ${prism[1] >> 4}`;
    if (!chunks.has(key)) chunks.set(key, []);
    chunks.get(key).push(...prism);
  }
  return Array.from(chunks.values(), (words) => Int32Array.from(words));
}

/** `others` go to the build's context. */
export async function meshDataOf(prisms, { robot = 'anymal', settings = {}, triangles = [], ...others } = {}) {
  const config = buildConfigFor(resolveRobot(robot), resolveSettings(settings));
  const slabs = await buildSlabs(sceneOf(triangles), config, { ...context, prisms: chunksOf(prisms), ...others });
  return { robot: config.robot, settings: config.settings, slabs };
}

export async function buildPrisms(prisms, options) {
  return new NavMesh(await meshDataOf(prisms, options));
}

/** A hall of 8 × 3 m around the origin, whose floor is only assumed east of x = 1. */
export function halfSeenHall() {
  return buildPrisms([...measured([-4, 1], [-1.5, 1.5]), ...assumed([1, 4], [-1.5, 1.5])]);
}
