// For strict maps: the air that a ray or the robot's body has passed through. Ground under any other air is blocked.
import { COLUMN } from '../../../engine/point-layout.ts';
import type { Point3 } from '../../base/bounds.ts';
import type { Pose } from '../../base/pose.ts';
import { circumradius, footprintTest } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import type { VoxelMeans } from '../surfels/voxel-downsample.ts';
import { BIN_GROUND_WORDS, type BinGeometry } from './classify.ts';
import { BIN, BIN_WIDTH, binKey, type PointGrid } from './grid.ts';

/** Air is known by the cube of 2 × 2 × 2 columns, about 0.2 m. A lidar's rays would leave gaps in smaller ones. */
export const CUBE_COLUMNS = 2;
const CUBES_ACROSS = BIN / CUBE_COLUMNS;
/** A record is a bin's x and y, a layer of cubes, and two words with a bit for each cube of the bin in that layer. */
export const AIR_WORDS = 5;
/** A ray is sampled this many times in the length of a cube. */
const SAMPLES = 2;

export class SeenAir {
  /** Told the place of a bin that has more seen air than before. */
  onChange?: (x: number, y: number) => void;
  /** In metres. */
  readonly cubeSize: number;
  /** By bin, then by layer. */
  readonly #bins = new Map<number, Map<number, Int32Array>>();
  #last?: Int32Array;
  #count = 0;

  constructor(cubeSize: number, records: Int32Array = new Int32Array(0)) {
    this.cubeSize = cubeSize;
    for (let at = 0; at < records.length; at += AIR_WORDS) {
      this.#recordOf(records[at], records[at + 1], records[at + 2]).set(records.subarray(at, at + AIR_WORDS));
    }
  }

  get bytes(): number {
    // A small array and its entry in a map take far more than their contents.
    return 200 * this.#count;
  }

  toRecords(): Int32Array {
    return Int32Array.from(
      [...this.#bins.values()].flatMap((layers) => [...layers.values()].flatMap((record) => [...record])),
    );
  }

  /** The rays' ends are in voxels. */
  addRays([x, y, z]: Point3, rays: VoxelMeans[], voxelSize: number): void {
    for (const { count, means } of rays) {
      for (let at = 0; at < 4 * count; at += 4) {
        const dx = means[at] * voxelSize - x;
        const dy = means[at + 1] * voxelSize - y;
        const dz = means[at + 2] * voxelSize - z;
        const steps = Math.ceil((SAMPLES * Math.sqrt(dx * dx + dy * dy + dz * dz)) / this.cubeSize);
        for (let step = 0; step <= steps; step++)
          this.#add(x + (dx * step) / steps, y + (dy * step) / steps, z + (dz * step) / steps);
      }
    }
  }

  /** With a cube to spare all round, since the robot must be able to plan from where it stands. */
  addBody(robot: Robot, pose: Pose): void {
    const step = this.cubeSize / SAMPLES;
    const isNear = footprintTest(robot.footprint, pose, step);
    const reach = circumradius(robot.footprint) + step;
    for (let y = pose.y - reach; y <= pose.y + reach; y += step / 2) {
      for (let x = pose.x - reach; x <= pose.x + reach; x += step / 2) {
        if (!isNear(x, y)) continue;
        for (let z = pose.z; z <= pose.z + robot.height + step; z += step) this.#add(x, y, z);
      }
    }
  }

  /** The same bin, with an obstacle over each ground whose body would be in unseen air, crouched or upright. */
  blockUnseen(bin: BinGeometry, { settings: { climb, headroom }, leastHeadroom, columnSize }: PointGrid): BinGeometry {
    const cubeOf = (units: number) => Math.floor((units * columnSize) / COLUMN / this.cubeSize);
    const { grounds } = bin;
    const unseen: number[] = [];
    for (let at = 0; at < grounds.length; at += BIN_GROUND_WORDS) {
      const x = ((grounds[at] % BIN) + 0.5) * COLUMN;
      const y = (Math.floor(grounds[at] / BIN) + 0.5) * COLUMN;
      const cubeX = cubeOf(bin.x * BIN_WIDTH + x);
      const cubeY = cubeOf(bin.y * BIN_WIDTH + y);
      const layers = this.#bins.get(binKey(Math.floor(cubeX / CUBES_ACROSS), Math.floor(cubeY / CUBES_ACROSS)));
      const bit = bitOf(cubeX, cubeY);
      const last = cubeOf(grounds[at + 1] + headroom - 1);
      let layer = cubeOf(grounds[at + 1] + climb);
      while (layer <= last && (layers?.get(layer)?.[3 + (bit >> 5)] ?? 0) & (1 << bit)) layer++;
      if (layer > last) continue;
      const fitsCrouched = layer > cubeOf(grounds[at + 1] + leastHeadroom - 1);
      const rise = fitsCrouched ? (leastHeadroom + headroom) >> 1 : (climb + leastHeadroom) >> 1;
      unseen.push(x, y, grounds[at + 1] + rise);
    }
    return unseen.length ? { ...bin, obstacles: Int32Array.from([...bin.obstacles, ...unseen]) } : bin;
  }

  #add(x: number, y: number, z: number): void {
    const cubeX = Math.floor(x / this.cubeSize);
    const cubeY = Math.floor(y / this.cubeSize);
    const record = this.#recordOf(
      Math.floor(cubeX / CUBES_ACROSS),
      Math.floor(cubeY / CUBES_ACROSS),
      Math.floor(z / this.cubeSize),
    );
    const bit = bitOf(cubeX, cubeY);
    if (record[3 + (bit >> 5)] & (1 << bit)) return;
    record[3 + (bit >> 5)] |= 1 << bit;
    this.onChange?.(record[0], record[1]);
  }

  #recordOf(x: number, y: number, layer: number): Int32Array {
    const last = this.#last;
    if (last && last[0] === x && last[1] === y && last[2] === layer) return last;
    if (!this.#bins.has(binKey(x, y))) this.#bins.set(binKey(x, y), new Map());
    const layers = this.#bins.get(binKey(x, y))!;
    if (!layers.has(layer)) {
      layers.set(layer, Int32Array.of(x, y, layer, 0, 0));
      this.#count++;
    }
    this.#last = layers.get(layer)!;
    return this.#last;
  }
}

function bitOf(cubeX: number, cubeY: number): number {
  return (cubeY & (CUBES_ACROSS - 1)) * CUBES_ACROSS + (cubeX & (CUBES_ACROSS - 1));
}
