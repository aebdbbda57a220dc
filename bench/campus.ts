// A made-up campus: two-storey buildings, each with as many triangles as a scan, and walkways between them.
import { doubled } from '../host/arrays.ts';
import type { Pose, Scene } from '../host/index.ts';
import { seededRandom } from '../host/navmesh/sampler.ts';
import type { Point3 } from '../host/scene.ts';

type Range = [from: number, to: number];

/** In metres: from one building to the next, and the side of the squares that faces are cut into. */
const PITCH = 55;
const MESH = 0.134;
/** Vertices are off by up to this many metres, as in a scan. */
const NOISE = 0.004;
const [STOREY, STEPS, TREAD] = [2.88, 16, 0.28];

export interface Campus extends Scene {
  positions: Float64Array;
  indices: Uint32Array;
  /** A pose upstairs in each building. The first and the last are at opposite corners. */
  places: Pose[];
}

export function makeCampus(buildings: number): Campus {
  const across = Math.ceil(Math.sqrt(buildings));
  const random = seededRandom(1);
  const mason = new Mason(random);
  const places = Array.from({ length: buildings }, (_, i) => {
    const [x, y] = [PITCH * (i % across), PITCH * Math.floor(i / across)];
    mason.standAt(x, y, 0);
    mason.sheet([-4, -4, 0], [8, 0, 0], [0, 8, 0], 1);
    mason.sheet([4, -1.2, 0], [PITCH - 8, 0, 0], [0, 2.4, 0], 1);
    mason.sheet([-1.2, 4, 0], [2.4, 0, 0], [0, PITCH - 8, 0], 1);
    // Each building stands at an angle of its own, and has a path from the crossing to its door.
    mason.standAt(x, y, -0.5 - 0.6 * random());
    mason.sheet([-1, 0, 0], [2, 0, 0], [0, 18, 0], 1);
    addBuilding(mason, 18, random);
    const [placeX, placeY] = mason.toWorld([-4.5, 20, 0]);
    return { x: placeX, y: placeY, z: STOREY, yaw: 0 };
  });
  return { ...mason.finish(), places };
}

/** 14 × 9 m, with three rooms along the front of each storey and a hall with the stairs behind them. */
function addBuilding(mason: Mason, front: number, random: () => number): void {
  const [hall, well, back] = [front + 4.5, front + 7.8, front + 9];
  const wallAlongX = (y: number, floor: number, ...doors: number[]) => {
    const edges = [-7, ...doors.flatMap((x) => [x - 0.45, x + 0.45]), 7];
    for (let i = 0; i < edges.length - 1; i++)
      mason.box([edges[i], edges[i + 1]], [y - 0.06, y + 0.06], [floor + (i % 2 ? 2 : 0), floor + 2.7]);
  };
  for (const floor of [0, STOREY]) {
    mason.sheet([-7, front, floor], [14, 0, 0], [0, (floor ? well : back) - front, 0], MESH);
    wallAlongX(front, floor, ...(floor ? [] : [0]));
    wallAlongX(hall, floor, -4.5, 0, 4.5);
    wallAlongX(back, floor);
    for (const x of [-7, -2.3, 2.3, 7])
      mason.box([x - 0.06, x + 0.06], [front, Math.abs(x) < 7 ? hall : back], [floor, floor + 2.7]);
    for (const x of [-6.8, -3.4, -2.1, 1.3, 2.5, 6]) {
      const y = front + 0.3 + 2 * random();
      mason.box([x, x + 0.4 + 0.4 * random()], [y, y + 0.5 + random()], [floor, floor + 0.5 + random()]);
    }
  }
  for (let step = 1; step <= STEPS; step++) {
    const top = (step * STOREY) / STEPS;
    mason.box([(step - 1) * TREAD - 2, step * TREAD - 2], [well, back], [top - STOREY / STEPS, top]);
  }
  mason.sheet([STEPS * TREAD - 2, well, STOREY], [9 - STEPS * TREAD, 0, 0], [0, back - well, 0], MESH);
}

class Mason {
  readonly #random: () => number;
  #positions = new Float64Array(3 << 10);
  #indices = new Uint32Array(6 << 10);
  #vertices = 0;
  #corners = 0;
  #frame = { x: 0, y: 0, cos: 1, sin: 0 };

  constructor(random: () => number) {
    this.#random = random;
  }

  standAt(x: number, y: number, yaw: number): void {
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
        const [here, below] = [this.#vertices, this.#vertices++ - columns - 1];
        if (!row || !column) continue;
        if (this.#corners === this.#indices.length) this.#indices = doubled(this.#indices);
        this.#indices.set([below - 1, below, here, below - 1, here, here - 1], this.#corners);
        this.#corners += 6;
      }
    }
  }

  box([west, east]: Range, [south, north]: Range, [bottom, top]: Range): void {
    // prettier-ignore
    const [x, y, z]: Point3[] = [[east - west, 0, 0], [0, north - south, 0], [0, 0, top - bottom]];
    this.sheet([west, south, top], x, y, MESH);
    this.sheet([west, south, bottom], x, z, MESH);
    this.sheet([west, north, bottom], z, x, MESH);
    this.sheet([west, south, bottom], z, y, MESH);
    this.sheet([east, south, bottom], y, z, MESH);
  }

  finish(): Pick<Campus, 'positions' | 'indices'> {
    return { positions: this.#positions.slice(0, 3 * this.#vertices), indices: this.#indices.slice(0, this.#corners) };
  }
}
