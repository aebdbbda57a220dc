// A made-up campus: two-storey buildings, each with as many triangles as a scan, and walkways between them.
import { doubled } from '../host/base/arrays.ts';
import type { Point3 } from '../host/base/bounds.ts';
import { seededRandom } from '../host/base/random.ts';
import type { Pose, Scene } from '../host/index.ts';

type Range = [from: number, to: number];

/** In metres: from one building to the next, and the side of the squares that faces are cut into. */
const PITCH = 55;
const QUAD_SIZE = 0.134;
/** Vertices are off by up to this many metres, as in a scan. */
const NOISE = 0.004;
/** The height of a storey in metres, the number of steps up to the next, and the depth of each step. */
const STOREY = 2.88;
const STEPS = 16;
const TREAD = 0.28;

export interface Campus extends Scene {
  positions: Float64Array;
  indices: Uint32Array;
  /** A pose upstairs in each building. The first and the last are at opposite corners. */
  places: Pose[];
}

export function makeCampus(buildings: number): Campus {
  const across = Math.ceil(Math.sqrt(buildings));
  const random = seededRandom(1);
  const builder = new SceneBuilder(random);
  const places = Array.from({ length: buildings }, (_, i) => {
    const x = PITCH * (i % across);
    const y = PITCH * Math.floor(i / across);
    builder.setFrame(x, y, 0);
    builder.sheet([-4, -4, 0], [8, 0, 0], [0, 8, 0], 1);
    builder.sheet([4, -1.2, 0], [PITCH - 8, 0, 0], [0, 2.4, 0], 1);
    builder.sheet([-1.2, 4, 0], [2.4, 0, 0], [0, PITCH - 8, 0], 1);
    // Each building stands at an angle of its own, and has a path from the crossing to its door.
    builder.setFrame(x, y, -0.5 - 0.6 * random());
    builder.sheet([-1, 0, 0], [2, 0, 0], [0, 18, 0], 1);
    addBuilding(builder, 18, random);
    const [poseX, poseY] = builder.toWorld([-4.5, 20, 0]);
    return { x: poseX, y: poseY, z: STOREY, yaw: 0 };
  });
  return { ...builder.finish(), places };
}

/** 14 × 9 m, with three rooms along the front of each storey and a hall with the stairs behind them. */
function addBuilding(builder: SceneBuilder, front: number, random: () => number): void {
  const hall = front + 4.5;
  const stairwell = front + 7.8;
  const back = front + 9;
  const wallAlongX = (y: number, floor: number, ...doors: number[]) => {
    const edges = [-7, ...doors.flatMap((x) => [x - 0.45, x + 0.45]), 7];
    for (let i = 0; i < edges.length - 1; i++)
      builder.box([edges[i], edges[i + 1]], [y - 0.06, y + 0.06], [floor + (i % 2 ? 2 : 0), floor + 2.7]);
  };
  for (const floor of [0, STOREY]) {
    builder.sheet([-7, front, floor], [14, 0, 0], [0, (floor ? stairwell : back) - front, 0], QUAD_SIZE);
    wallAlongX(front, floor, ...(floor ? [] : [0]));
    wallAlongX(hall, floor, -4.5, 0, 4.5);
    wallAlongX(back, floor);
    for (const x of [-7, -2.3, 2.3, 7])
      builder.box([x - 0.06, x + 0.06], [front, Math.abs(x) < 7 ? hall : back], [floor, floor + 2.7]);
    for (const x of [-6.8, -3.4, -2.1, 1.3, 2.5, 6]) {
      const y = front + 0.3 + 2 * random();
      builder.box([x, x + 0.4 + 0.4 * random()], [y, y + 0.5 + random()], [floor, floor + 0.5 + random()]);
    }
  }
  for (let step = 1; step <= STEPS; step++) {
    const top = (step * STOREY) / STEPS;
    builder.box([(step - 1) * TREAD - 2, step * TREAD - 2], [stairwell, back], [top - STOREY / STEPS, top]);
  }
  builder.sheet([STEPS * TREAD - 2, stairwell, STOREY], [9 - STEPS * TREAD, 0, 0], [0, back - stairwell, 0], QUAD_SIZE);
}

/** Collects noisy triangles. Shapes are given in a local frame, which `setFrame` moves and turns. */
class SceneBuilder {
  readonly #random: () => number;
  #positions = new Float64Array(3 * 1024);
  #indices = new Uint32Array(6 * 1024);
  #vertices = 0;
  #corners = 0;
  #frame = { x: 0, y: 0, cos: 1, sin: 0 };

  constructor(random: () => number) {
    this.#random = random;
  }

  setFrame(x: number, y: number, yaw: number): void {
    this.#frame = { x, y, cos: Math.cos(yaw), sin: Math.sin(yaw) };
  }

  toWorld([u, v, z]: Point3): Point3 {
    const { x, y, cos, sin } = this.#frame;
    return [x + cos * u - sin * v, y + sin * u + cos * v, z];
  }

  /** A parallelogram that faces along u × v, in squares of about `size` metres. */
  sheet(corner: Point3, u: Point3, v: Point3, size: number): void {
    const [columns, rows] = [u, v].map((side) => Math.ceil(Math.hypot(...side) / size));
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++) {
        const at = (axis: number) =>
          corner[axis] + (u[axis] * column) / columns + (v[axis] * row) / rows + NOISE * (2 * this.#random() - 1);
        if (3 * this.#vertices === this.#positions.length) this.#positions = doubled(this.#positions);
        this.#positions.set(this.toWorld([at(0), at(1), at(2)]), 3 * this.#vertices);
        const here = this.#vertices;
        const below = here - columns - 1;
        this.#vertices++;
        if (!row || !column) continue;
        if (this.#corners === this.#indices.length) this.#indices = doubled(this.#indices);
        this.#indices.set([below - 1, below, here, below - 1, here, here - 1], this.#corners);
        this.#corners += 6;
      }
    }
  }

  box([west, east]: Range, [south, north]: Range, [bottom, top]: Range): void {
    const x: Point3 = [east - west, 0, 0];
    const y: Point3 = [0, north - south, 0];
    const z: Point3 = [0, 0, top - bottom];
    this.sheet([west, south, top], x, y, QUAD_SIZE);
    this.sheet([west, south, bottom], x, z, QUAD_SIZE);
    this.sheet([west, north, bottom], z, x, QUAD_SIZE);
    this.sheet([west, south, bottom], z, y, QUAD_SIZE);
    this.sheet([east, south, bottom], y, z, QUAD_SIZE);
  }

  finish(): Pick<Campus, 'positions' | 'indices'> {
    return { positions: this.#positions.slice(0, 3 * this.#vertices), indices: this.#indices.slice(0, this.#corners) };
  }
}
