// Floor plans as CAD tools write them: round numbers, corners on cell and tile lines, huge and sliver triangles, and
// repeated and coplanar faces. What the robot can reach in one is known from its rooms and doors.
import { box, floor, placement, quad, ramp, randomOf } from './scenes.js';

const MODULES = [0.05, 0.1, 0.25, 0.5, 0.8, 1, 1.6];
const WALL_HEIGHTS = [1.6, 2, 2.4, 3, 3.2];

/**
 * A row of rooms along x. A wall parts each from the next, with a wide door, a slit or no opening; or else a ramp leads
 * up to it. A room is `{ x: [from, to], y, z, group }`, and the robot can move between those of one group.
 */
export function modelledScene(seed) {
  const random = randomOf(seed);
  const pick = (list) => list[Math.floor(random(0, list.length))];
  const module = pick(MODULES);
  const round = (low, high) => Math.ceil(random(low, high) / module) * module;
  const depth = round(2.4, pick([6, 6, 30]));
  const y = [0, depth];

  const rooms = [{ x: [0, round(2.4, pick([6, 6, 40]))], y, z: 0, group: 0 }];
  const triangles = [];
  // The square metres between the rooms: in doors and on ramps.
  let passages = 0;
  for (let count = pick([0, 1, 2]); count > 0; count--) {
    const { x, z, group } = rooms.at(-1);
    const kind = pick(['door', 'slit', 'wall', 'ramp']);
    const between = [x[1], x[1] + (kind === 'ramp' ? round(3.2, 8) : pick([0, 0.1, 0.2, 0.25]))];
    const rise = kind === 'ramp' ? pick([0.1, 0.5, 0.8, 1.6]) : 0;
    const opening = { door: 1.2, slit: 0.4, wall: 0, ramp: depth }[kind];
    triangles.push(...ramp(between, y, [z, z + rise]));
    if (kind !== 'ramp') {
      const jamb = round(0, depth - opening - module);
      const heights = [z, z + pick(WALL_HEIGHTS)];
      triangles.push(...box(between, [0, jamb], heights), ...box(between, [jamb + opening, depth], heights));
    }
    const isOpen = kind === 'door' || kind === 'ramp';
    if (isOpen) passages += opening * (between[1] - between[0] + 1.2);
    rooms.push({ x: [between[1], between[1] + round(2.4, 12)], y, z: z + rise, group: isOpen ? group : group + 1 });
  }
  for (const room of rooms) {
    for (let copies = pick([1, 1, 2]); copies > 0; copies--) triangles.push(...pick(FLOORINGS)(room, round));
  }

  const offset = () => pick([0, 0, 0, round(-60, 60), 51.2, -1.6, 1000]);
  const place = placement(pick([0, 0, 0, 1, 2, 3, 0.5, 1 / 3]) * (Math.PI / 2), [
    offset(),
    offset(),
    pick([0, 0, 0.8, -3, 0.05]),
  ]);
  const digits = pick([4, 6, 12]);
  const written = place.triangles(triangles).map((value) => Number(value.toFixed(digits)));
  return { triangles: written, rooms, passages, pose: place.pose };
}

/** Ways to cover one room's floor. */
const FLOORINGS = [
  ({ x, y, z }) => floor(x, y, z),
  ({ x, y, z }) => quad([x[1], y[0], z], [x[1], y[1], z], [x[0], y[1], z], [x[0], y[0], z]),
  ({ x, y, z }) => box(x, y, [z - 0.2, z]),
  // Two halves that overlap, and so have corners on each other's faces.
  ({ x, y, z }, round) => {
    const seam = x[0] + round(0, 0.8);
    return [...floor([x[0], seam + 0.4], y, z), ...floor([seam, x[1]], y, z)];
  },
  // A fan from one corner, with slivers of a millimetre and of no width at all.
  ({ x, y, z }, round) => {
    const first = round(0, 0.8);
    const rim = [0, 0, 0.001, first, first + 0.001, y[1]].map((along) => [x[1], along, z]);
    rim.push([x[0], y[1], z]);
    return rim.slice(1).flatMap((corner, i) => [x[0], y[0], z, ...rim[i], ...corner]);
  },
];
