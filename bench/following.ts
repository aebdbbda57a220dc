// npm run bench:following -- [scene...] [--trips 100]: wheeled robots drive their own paths, in closed-loop.ts, and the scene's
// own triangles say whether they touch. A scene of several files is their names with commas between.
import { parseArgs } from 'node:util';
import { seededRandom } from '../host/base/random.ts';
import {
  createEngine,
  loadScene,
  type NavMesh,
  type PlanOptions,
  type Pose,
  type RobotSpec,
  type Scene,
  surfaceOf,
  verify,
} from '../host/index.ts';
import { drive } from './closed-loop.ts';
import { connectedPoses, DEFAULT_SCENE, mean, median, printMachine, printTable, QUICKEST } from './measure.ts';

const WHEELS = { height: 1.2, sidewaysSpeed: 0, forwardSpeed: 0.5, turnRate: 1 };
// prettier-ignore
const reaching = (front: number, back: number): RobotSpec['footprint'] => [[front, 0.35], [-back, 0.35], [-back, -0.35], [front, -0.35]];
const ROBOTS: Record<string, RobotSpec> = {
  cart: { ...WHEELS, length: 0.9, width: 0.6 },
  'pallet truck': { ...WHEELS, footprint: reaching(1, 0.3) },
  car: { ...WHEELS, footprint: reaching(1, 0.2), minTurningRadius: 1 },
};
const OBJECTIVES: Record<string, PlanOptions> = { default: {}, quickest: QUICKEST };
/** In metres: how far apart a trip's ends are at least, and the room around each, for the controller's tolerance. */
const SHORTEST = 5;
const END_ROOM = 0.3;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { trips: { type: 'string', default: '100' } },
});
const engine = await createEngine({ backend: 'cpu' });

printMachine();
for (const file of positionals.length ? positionals : [DEFAULT_SCENE]) {
  const scene = surfaceOf(await loadScene(file.split(',')));
  const rows = [];
  for (const [name, robot] of Object.entries(ROBOTS)) {
    const mesh = await engine.build(scene, { robot });
    const trips = tripsOn(mesh, Number(values.trips));
    const least = trips.map(([start, goal]) => mesh.plan(start, goal, QUICKEST).cost);
    for (const [objective, options] of Object.entries(OBJECTIVES)) {
      const plans = trips.map(([start, goal]) => mesh.plan(start, goal, options));
      const found = plans.filter(({ status }) => status === 'ok');
      const driven = found.map((plan, i) => drive(mesh, plan, { random: seededRandom(i), replanWith: options }));
      let touches = 0;
      for (const trip of driven) touches += Number(await hasTouched(mesh, scene, trip.driven));
      rows.push([
        `${name}, ${objective}`,
        `${driven.filter(({ hasArrived }) => hasArrived).length} of ${trips.length}`,
        `${touches}`,
        `${driven.filter(({ changes }) => changes).length}`,
        median(found.map(({ clearance }) => clearance)),
        mean(plans.flatMap(({ cost }, i) => (cost / least[i] < Infinity ? cost / least[i] : []))),
      ]);
    }
  }
  console.log(`\n## ${file}`);
  printTable([['robot', 'arrive', 'touch', 'change route', 'median clearance, m', 'time, × the quickest'], ...rows]);
}
await engine.close();

/** Testing against the scene is slow, and is needed only where the robot has left the mesh. */
async function hasTouched(mesh: NavMesh, scene: Scene, driven: Pose[]): Promise<boolean> {
  for (const pose of driven)
    if (!mesh.isValid(pose) && (await verify(mesh, scene, { path: [pose] })).collisions) return true;
  return false;
}

function tripsOn(mesh: NavMesh, count: number): [Pose, Pose][] {
  const canTurnAt = (x: number, y: number, z: number) =>
    mesh.probe({ x, y, z }).channels.length === mesh.settings.channels;
  const ends = connectedPoses(mesh, 100 * count).filter(({ x, y, z }) =>
    [-END_ROOM, END_ROOM].every((off) => canTurnAt(x + off, y, z) && canTurnAt(x, y + off, z)),
  );
  return ends
    .slice(1)
    .map((goal, i): [Pose, Pose] => [ends[i], goal])
    .filter(([start, goal]) => Math.hypot(goal.x - start.x, goal.y - start.y) >= SHORTEST)
    .slice(0, count);
}
