// The same builds on the CPU and on a GPU: whether their files agree, and how long each takes.
import type { Timings } from '../../engine/contract.ts';
import type { GpuBackend } from '../../engine/gpu-backend.ts';
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { seededRandom } from '../base/random.ts';
import type { Scene } from '../base/scene.ts';
import { ChosenBackend } from '../pipeline/backends/choose.ts';
import { type BuildOptions, Engine } from './engine.ts';

/** Times are the median milliseconds of warm builds, on one thread. */
export interface Trial {
  name: string;
  cpu: number;
  gpu?: {
    total: number;
    /** What is left without the wait for the device. */
    host: number;
    hasSameBytes: boolean;
    /** Each kernel's part in one build. */
    kernels: Timings;
  };
}

const WARM_UP = 2;
const ROUNDS = 3;
const POINTS_PER_SQUARE_METRE = 200;

/** With small steps, a rigid chassis and a zone, it needs the kernels that the default robot does not. */
const CART: BuildOptions = {
  robot: { length: 0.8, width: 0.5, height: 0.3, maxStep: 0.02, wheelbase: 0.5, groundClearance: 0.06 },
  // prettier-ignore
  zones: [{ outline: [[1, 1], [4, 1], [1, 3]], speed: 0.5 }],
};

/** Together, the three builds run every kernel. */
export async function* runTrials(scene: Scene, gpu?: GpuBackend): AsyncGenerator<Trial> {
  const cases: [string, Scene, BuildOptions][] = [
    ['Triangles, legs', scene, {}],
    ['Triangles, wheels', scene, CART],
    ['Points, wheels', sampled(scene), CART],
  ];
  const onCpu = new Engine(new ChosenBackend(new CpuBackend(), null, 'as asked'));
  const onGpu = gpu && new Engine(new ChosenBackend(gpu, gpu.adapter, 'as asked'));
  for (const [name, input, options] of cases) {
    const expected = await timeBuilds(onCpu, input, options);
    if (!onGpu) {
      yield { name, cpu: expected.total };
      continue;
    }
    const { total, host, files } = await timeBuilds(onGpu, input, options, () => (gpu.kernelTimes = {}));
    const hasSameBytes = files.every((bytes) => Buffer.compare(bytes, expected.files[0]) === 0);
    yield { name, cpu: expected.total, gpu: { total, host, hasSameBytes, kernels: gpu.kernelTimes } };
  }
}

/** Every build's file is kept, since a race in a kernel may spoil only some. */
async function timeBuilds(engine: Engine, scene: Scene, options: BuildOptions, beforeEach?: () => void) {
  const runs: { total: number; host: number }[] = [];
  const files: Uint8Array[] = [];
  while (runs.length < WARM_UP + ROUNDS) {
    beforeEach?.();
    const timings: Timings = {};
    const start = performance.now();
    const mesh = await engine.build(scene, { ...options, timings });
    const total = performance.now() - start;
    const { encode = 0, kernels = 0 } = timings;
    runs.push({ total, host: total - encode - kernels });
    files.push(mesh.toBytes());
  }
  const warm = runs.slice(WARM_UP).sort((a, b) => a.total - b.total);
  return { ...warm[ROUNDS >> 1], files };
}

/** A cloud of random points on the scene's triangles. It is the same on every machine. */
function sampled({ positions, indices }: Scene): Scene {
  const random = seededRandom(1);
  const points: number[] = [];
  for (let t = 0; t < indices.length; t += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => [0, 1, 2].map((axis) => positions[3 * indices[t + corner] + axis]));
    const [u, v] = [b, c].map((corner) => corner.map((value, axis) => value - a[axis]));
    const area = Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]) / 2;
    for (let left = Math.ceil(area * POINTS_PER_SQUARE_METRE); left > 0; left--) {
      // Two sorted cuts of the unit interval give weights that are uniform over a triangle.
      const [low, high] = [random(), random()].sort((x, y) => x - y);
      for (let axis = 0; axis < 3; axis++) points.push(a[axis] + low * u[axis] + (high - low) * v[axis]);
    }
  }
  return { positions: [], indices: [], cloud: { points } };
}
