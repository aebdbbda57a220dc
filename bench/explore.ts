// npm run bench:explore [plot.svg]: a robot with a lidar is set down in the example house, and maps it by itself. It goes
// where `map.explore` says, and then, for comparison, always to the nearest place where it has not been.
import { writeFileSync } from 'node:fs';
import { capture, lidarRays, worldOf } from '../examples/sensor.ts';
import { seededRandom } from '../host/base/random.ts';
import { createEngine, createMap, type LiveMap, loadScene, type NavMesh, type Pose } from '../host/index.ts';
import { isConfirmed } from '../host/navmesh/fit.ts';
import { NearestUnvisited } from './explore/nearest-unvisited.ts';
import { type Curve, plotOf } from './explore/plot.ts';
import { simulate, type Simulation } from './explore/simulation.ts';
import { DEFAULT_SCENE, printTable } from './measure.ts';

type Strategy = (map: LiveMap) => Simulation['choose'];

/** ANYmal has so little room on these stairs that a live map can close them around it. */
const ROBOT = { length: 0.8, width: 0.4 };
const START = { x: 3.5, y: 2, z: 0, yaw: 0 };
/** A lidar this many metres up, on a body that nods by up to this many radians. */
const LIDAR_HEIGHT = 0.7;
const NOD = 0.03;
const RAYS = lidarRays({ rings: 32, fieldDegrees: 90, columns: 625 });
/** In metres: a little more than the lidar's blind ring. */
const CLEAR_START = 0.8;
/** In metres. The house has no roof and nothing around it, and only rays that return confirm air. */
const HORIZON = 50;
/** The confirmed area is told from this many places on the true ground. */
const SAMPLES = 4000;
const MAX_FRAMES = 1000;
const SHARES = [0.5, 0.9, 0.95];

const STRATEGIES: Record<string, Strategy> = {
  'map.explore': (map) => (pose) => map.explore(pose),
  'nearest unvisited place': (map) => {
    const rule = new NearestUnvisited(map);
    return (pose) => rule.choose(pose);
  },
};

const scene = await loadScene(DEFAULT_SCENE);
const world = worldOf(scene, HORIZON);
const engine = await createEngine({ backend: 'cpu' });
const truth = (await engine.build(scene, { robot: ROBOT })).prune({ keepFrom: [START] });
await engine.close();
const reachable = truth.summary.area.total;
const randomPoses = truth.randomPoses({ seed: 1 });
const samples = Array.from({ length: SAMPLES }, () => randomPoses.next().value!);

const runs = [];
for (const [name, strategy] of Object.entries(STRATEGIES)) runs.push({ name, ...(await run(strategy)) });

console.log(`A robot of ${ROBOT.length} × ${ROBOT.width} m can reach ${reachable.toFixed(1)} m² of ${DEFAULT_SCENE}`);
printTable([
  ['rule', ...SHARES.map((share) => `m to ${100 * share}%`), 'm in all', '% mapped', 'ends with'],
  ...runs.map(({ name, points, status }) => {
    const [walked, area] = points.at(-1)!;
    const walkedTo = (share: number) => points.find(([, mapped]) => mapped >= share * reachable)?.[0] ?? 'never';
    return [name, ...SHARES.map(walkedTo), walked, (100 * area) / reachable, status];
  }),
]);
if (process.argv[2]) writeFileSync(process.argv[2], plotOf(runs, reachable));

async function run(strategy: Strategy): Promise<Pick<Curve, 'points'> & { status: string }> {
  const map = await createMap({ robot: ROBOT, clearStart: CLEAR_START });
  const random = seededRandom(1);
  const sense = ({ x, y, z, yaw }: Pose) =>
    capture(world, RAYS, [x, y, z + LIDAR_HEIGHT], yaw, NOD * (2 * random() - 1), random);
  const points: Curve['points'] = [];
  let status = '';
  for await (const { walked, answer } of simulate({ map, start: START, sense, choose: strategy(map) })) {
    status = answer.status;
    if (points.push([walked, mappedArea(map.mesh)]) === MAX_FRAMES) break;
  }
  await map.close();
  return { points, status };
}

/** Only ground that the robot can truly reach counts, so a mapped table top or roof gains nothing. */
function mappedArea(mesh: NavMesh): number {
  const mapped = samples.filter((sample) => isConfirmed(mesh.probe(sample)));
  return (reachable * mapped.length) / SAMPLES;
}
