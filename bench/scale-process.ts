// One process of scale.ts: FOLDER build, or FOLDER plan. It prints its figures as JSON.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createEngine, type Engine, loadMesh, type NavMesh, type Pose, saveMesh, type Scene } from '../host/index.ts';
import { makeCampus } from './campus.ts';
import { type Figures, medians, millisecondsOf, type Query, randomQueries } from './measure.ts';

const [folder, task] = process.argv.slice(2);
console.log(JSON.stringify(await (task === 'build' ? build() : plan())));

async function build(): Promise<Figures> {
  const idle = peakBytes();
  const read = (name: string) => {
    const { buffer, byteOffset, length } = readFileSync(join(folder, name));
    return buffer.byteLength === length ? buffer : buffer.slice(byteOffset, byteOffset + length);
  };
  const scene = { positions: new Float64Array(read('positions')), indices: new Uint32Array(read('indices')) };
  const [one, two] = await Promise.all([1, 2].map((threads) => createEngine({ backend: 'cpu', threads })));
  const { first, peak, polygons, area } = await buildOnce(one, scene);

  const { warmUp, rounds } = roundsFor(first);
  // The unit is timed just before and after, so that a busy machine slows both alike.
  const unit = makeCampus(1);
  const timeUnit = async () =>
    (await medians(1, 3, async () => ({ ms: await millisecondsOf(() => one.build(unit)) }))).ms;
  const warm = await medians(warmUp, rounds, async () => {
    const before = await timeUnit();
    const alone = await millisecondsOf(() => one.build(scene));
    const after = await timeUnit();
    const shared = await millisecondsOf(() => two.build(scene));
    return {
      'warm build, ms': alone,
      'time a triangle, × campus 1': alone / scene.indices.length / ((before + after) / 2 / unit.indices.length),
      'two threads, ms': shared,
      'speed-up': alone / shared,
    };
  });
  await two.close();
  return { polygons, 'area, m²': area.total, 'first build, ms': first, ...warm, peak, idle };
}

async function buildOnce(engine: Engine, scene: Scene) {
  const start = performance.now();
  const mesh = await engine.build(scene);
  const figures = { first: performance.now() - start, peak: peakBytes(), ...mesh.summary };
  await saveMesh(join(folder, 'mesh'), mesh);
  writeFileSync(join(folder, 'ends'), JSON.stringify(farthestApart(mesh)));
  return figures;
}

/** Of some random pairs of poses that are connected, the one that is farthest apart. */
function farthestApart(mesh: NavMesh): Pose[] {
  const distanceOf = ({ start, goal }: Query) => Math.hypot(goal.x - start.x, goal.y - start.y);
  const { start, goal } = randomQueries(mesh, 1000)
    .filter((query) => mesh.areConnected(query.start, query.goal))
    .reduce((best, query) => (distanceOf(query) > distanceOf(best) ? query : best));
  return [start, goal];
}

/** The longer the first build took, the fewer are timed. */
function roundsFor(firstMs: number): { warmUp: number; rounds: number } {
  if (firstMs > 5000) return { warmUp: 1, rounds: 5 };
  if (firstMs > 1000) return { warmUp: 4, rounds: 5 };
  return { warmUp: 10, rounds: 7 };
}

async function plan(): Promise<Figures> {
  const [start, goal]: Pose[] = JSON.parse(readFileSync(join(folder, 'ends'), 'utf8'));
  let mesh!: NavMesh;
  const figures = {
    'loadMesh, ms': await millisecondsOf(async () => {
      mesh = await loadMesh(join(folder, 'mesh'));
    }),
    'its graph, at first use, ms': await millisecondsOf(() => mesh.isValid(start)),
  };
  const { length, ms } = mesh.plan(start, goal);
  if (length === Infinity) throw new Error('the two ends are not connected');
  const warm = await medians(2, 9, async () => ({ 'warm query, ms': mesh.plan(start, goal).ms }));
  return {
    ...figures,
    'a long path, m': length,
    'first query, ms': ms,
    ...warm,
    'first query, × warm': ms / warm['warm query, ms'],
    'from file to first path, ms': Object.values(figures).reduce((sum, step) => sum + step, ms),
  };
}

/** On Linux, the figure that Node gives starts from the parent's peak. */
function peakBytes(): number {
  if (process.platform !== 'linux') return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))![1]);
}
