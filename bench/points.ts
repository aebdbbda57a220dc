// npm run bench:points -- [SCENE...] [--millions 5,50]: a simulated lidar and a depth camera tour each scene. The live
// map and the finished cloud are timed beside Recast's build of the true triangles, and held against their true mesh.
import { execFileSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cameraRays, capture, type Direction, lidarRays, voxelFilter, worldOf } from '../examples/sensor.ts';
import { boundsOf } from '../host/base/bounds.ts';
import { seededRandom } from '../host/base/random.ts';
import {
  createEngine,
  createMap,
  loadScene,
  type NavMesh,
  type Pose,
  resample,
  surfaceOf,
  verify,
} from '../host/index.ts';
import {
  DEFAULT_SCENE,
  type Figures,
  mean,
  median,
  millisecondsOf,
  printColumns,
  printMachine,
  withFolder,
} from './measure.ts';
import { peersFor } from './peers.ts';

const SENSORS: Record<string, { rays: Direction[]; pitch: number }> = {
  lidar: { rays: lidarRays({ rings: 32, fieldDegrees: 90, columns: 625 }), pitch: 0 },
  camera: { rays: cameraRays(), pitch: 0.5 },
};
const SENSOR_HEIGHT = 0.7;
const FRAMES = 300;
/** In metres, between two frames. */
const STRIDE = 0.25;
/** Recast is timed once in this many frames, so that a busy machine slows both alike. */
const PEER_INTERVAL = 15;
const WARM_UP = 10;
const WAYS = 40;
const VERIFIED_POSES = 2000;
/** In metres. */
const CLOUD_VOXEL = 0.05;

const { values, positionals } = parseArgs({ allowPositionals: true, options: { millions: { type: 'string' } } });
const engine = await createEngine({ backend: 'cpu', threads: 1 });
printMachine();
for (const file of positionals.length ? positionals : [DEFAULT_SCENE]) await benchScene(file);
await engine.close();

async function benchScene(file: string): Promise<void> {
  const scene = surfaceOf(await loadScene(file));
  const { recast } = await peersFor(scene, await engine.build(scene));
  const tour = tourOf(await engine.build(scene, { clearance: 0.05 }));
  const world = worldOf(scene);
  const quality = async (name: string, mesh: NavMesh): Promise<Figures> => ({
    [`${name}: confirmed ways of ${WAYS}`]: waysFound(mesh, tour, false),
    [`${name}: with assumed ones`]: waysFound(mesh, tour, true),
    [`${name}: poses of ${VERIFIED_POSES} that touch`]: (await verify(mesh, scene, { samples: VERIFIED_POSES }))
      .collisions,
  });

  const columns: Record<string, Figures> = {};
  const clouds: Record<string, Float32Array> = {};
  for (const [name, { rays, pitch }] of Object.entries(SENSORS)) {
    const random = seededRandom(1);
    const frames = tour.map(({ x, y, z, yaw }) => {
      const nod = 0.06 * (random() - 0.5);
      return capture(world, rays, [x, y, z + SENSOR_HEIGHT], yaw, pitch + nod, random);
    });
    const map = await createMap();
    const [ours, theirs]: number[][] = [[], []];
    for (const [i, frame] of frames.entries()) {
      ours.push(await millisecondsOf(() => Promise.all([map.integrate(frame), map.update()])));
      if (i % PEER_INTERVAL === 0) theirs.push(await millisecondsOf(recast));
    }
    await map.update({ flush: true });
    await map.close();

    clouds[name] = voxelFilter(frames, CLOUD_VOXEL);
    const finished = await timeCloud(clouds[name], recast);
    columns[name] = {
      'Recast, ms': median(theirs),
      'mean frame, × Recast': mean(ours) / median(theirs),
      'slowest frame, × Recast': Math.max(...ours.slice(WARM_UP)) / median(theirs),
      'map, MB': map.status.megabytes,
      ...(await quality('live', map.mesh)),
      'cloud, million points': clouds[name].length / 3e6,
      'a million points, × Recast': finished.ratio / (clouds[name].length / 3e6),
      ...(await quality('cloud', finished.mesh)),
    };
  }
  printColumns(file, columns);
  if (values.millions) await benchCopies(clouds.lidar, values.millions.split(',').map(Number));
}

/** A walk from one random place to the next, within the largest component. */
function tourOf(whole: NavMesh): Pose[] {
  const mesh = whole.prune({ minArea: 0.99 * whole.summary.area.largestComponent });
  const places = mesh.randomPoses({ seed: 1 });
  const tour = [places.next().value!];
  while (tour.length < FRAMES) {
    const { poses } = mesh.plan(tour.at(-1)!, places.next().value!);
    if (poses.length) tour.push(...resample(poses, STRIDE, Math.PI / 4));
  }
  return tour.slice(0, FRAMES);
}

function waysFound(mesh: NavMesh, tour: Pose[], assume: boolean): number {
  const random = seededRandom(2);
  const stop = () => tour[Math.floor(random() * tour.length)];
  return Array.from({ length: WAYS }, () => mesh.plan(stop(), stop(), { assume })).filter(
    ({ status }) => status === 'ok',
  ).length;
}

/** From file to mesh. */
function timeCloud(points: Float32Array, recast: () => void): Promise<{ ratio: number; mesh: NavMesh }> {
  return withFolder(async (folder) => {
    const file = join(folder, 'map.pcd');
    writeCopies(file, points, 1);
    let mesh!: NavMesh;
    const ratios: number[] = [];
    while (ratios.length < 9) {
      const ours = await millisecondsOf(async () => (mesh = await engine.build(await loadScene(file))));
      ratios.push(ours / (await millisecondsOf(recast)));
    }
    return { ratio: median(ratios), mesh };
  });
}

/** Large clouds, made of copies of one side by side. Each is built by the command, in a process of its own. */
async function benchCopies(points: Float32Array, sizes: number[]): Promise<void> {
  const reportPeak = `data:text/javascript,import { readFileSync } from 'node:fs';
    process.on('exit', () => console.log(/VmHWM:.*/.exec(readFileSync('/proc/self/status', 'utf8'))[0]))`;
  const columns: Record<string, Figures> = {};
  for (const millions of sizes) {
    await withFolder(async (folder) => {
      const copies = Math.ceil((3e6 * millions) / points.length);
      const file = join(folder, 'site.pcd');
      writeCopies(file, points, copies);
      const command = ['host/cli.ts', 'build', file, '-o', join(folder, 'site'), '--backend', 'cpu', '--threads', '1'];
      let output = '';
      const ms = await millisecondsOf(() => {
        output = execFileSync(process.execPath, ['--import', 'tsx', '--import', reportPeak, ...command], {
          encoding: 'utf8',
        });
      });
      const count = (copies * points.length) / 3e6;
      columns[`${count.toFixed(1)} million`] = {
        seconds: ms / 1000,
        'seconds a million': ms / 1000 / count,
        'peak memory, MB': Number(/VmHWM:\s*(\d+)/.exec(output)![1]) / 1000,
      };
    });
  }
  printColumns('points', columns);
}

function writeCopies(file: string, points: Float32Array, copies: number): void {
  writeFileSync(file, `FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS ${(copies * points.length) / 3}\nDATA binary\n`);
  const { min, max } = boundsOf(points);
  const across = Math.ceil(Math.sqrt(copies));
  for (let copy = 0; copy < copies; copy++) {
    const shift = [copy % across, Math.floor(copy / across), 0].map((steps, axis) => steps * (max[axis] - min[axis]));
    appendFileSync(file, new Uint8Array(points.map((value, i) => value + shift[i % 3]).buffer));
  }
}
