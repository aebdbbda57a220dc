import * as assert from 'uvu/assert';
import { createEngine, NavMeshError } from '../../host/index.ts';
import { sceneOf } from './scenes.js';

const engine = await createEngine({ backend: 'cpu' });

/** Builds on the CPU, and checks the invariants. */
export async function build(triangles, options) {
  const mesh = await engine.build(Array.isArray(triangles) ? sceneOf(triangles) : triangles, options);
  checkInvariants(mesh);
  return mesh;
}

export const pose = (x, y, z = 0, yaw = 0) => ({ x, y, z, yaw });

/** The signed turn from one yaw to another, the short way round. */
export const turn = (from, to) => to - from - 2 * Math.PI * Math.round((to - from) / (2 * Math.PI));

export function take(iterator, count) {
  return Array.from({ length: count }, () => iterator.next().value);
}

export function near(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

export function sameBytes(a, b) {
  assert.ok(Buffer.from(a.toBytes()).equals(b.toBytes()), 'the meshes differ');
}

export async function fails(action, code, pattern) {
  const error = await Promise.resolve()
    .then(action)
    .then(
      () => 'no error',
      (thrown) => thrown,
    );
  assert.instance(error, NavMeshError, String(error?.stack ?? error));
  assert.is(error.code, code);
  assert.match(error.message, pattern);
}

/** What holds for every mesh: convex polygons with area, no overlap, uniform yaws, and gates that go both ways. */
export function checkInvariants(mesh) {
  const demand = (holds, what) => holds || assert.unreachable(what);
  const yawsIn = (fit) => [fit.channels, fit.yaws, fit.assumed, fit.assumedYaws].join(' ').trim();
  const covered = new Map();
  const subcell = mesh.settings.cellSize / 8;
  const polygons = [...mesh.polygons()];
  polygons.forEach(({ corners, ...fit }, polygon) => {
    corners.forEach(([x, y], i) => {
      const [a, b] = [corners.at(i - 2), corners.at(i - 1)];
      demand(
        (b[0] - a[0]) * (y - b[1]) - (b[1] - a[1]) * (x - b[0]) > 0,
        `polygon ${polygon} is not convex, with area`,
      );
    });
    // Just inside one corner, and another for the next polygon.
    const inside = corners[polygon % 4].map(
      (value, axis) => 0.99 * value + 0.005 * (corners[0][axis] + corners[2][axis]),
    );
    const yaws = yawsIn(fit);
    demand(yaws && yawsIn(mesh.probe(pose(...inside))) === yaws, `polygon ${polygon} has no uniform yaws`);
    const [[west, south, z], , [east, north]] = corners.map(([x, y, height]) => [
      Math.round(x / subcell),
      Math.round(y / subcell),
      height,
    ]);
    for (let row = Math.floor(south / 8); 8 * row < north; row++) {
      for (let cell = Math.floor(west / 8); 8 * cell < east; cell++) {
        const others = covered.get(`${cell} ${row}`) ?? [];
        const overlaps = (other) =>
          other.west < east &&
          west < other.east &&
          other.south < north &&
          south < other.north &&
          Math.abs(other.z - z) < 0.2;
        demand(!others.some(overlaps), `polygon ${polygon} overlaps another`);
        covered.set(`${cell} ${row}`, [...others, { west, south, east, north, z }]);
      }
    }
  });

  const { sectors, gates, arcYaws, polygonOf } = mesh.graph;
  mesh.graph.polygons.readAll();
  const gatesOf = (sector) => Array.from(gates.targetsOf(sector), (_, i) => gates.first(sector) + i);
  for (let sector = 0; sector < sectors; sector++) {
    for (const gate of gatesOf(sector)) {
      const target = gates.targets[gate];
      const isTwin = (back) => gates.targets[back] === sector && gates.arcs[back] === gates.arcs[gate];
      const [middle, reach] = [arcYaws.middleOf(gates.arcs[gate]), arcYaws.reachOf(gates.arcs[gate])];
      demand(gatesOf(target).some(isTwin), `gate ${gate} has no way back`);
      demand(
        [sector, target].every(
          (end) => mesh.graph.polygons.sets.find(polygonOf[end], middle, Math.min(reach, Math.PI) - 1e-9) === end,
        ),
        `gate ${gate} has a foreign yaw`,
      );
      demand(mesh.graph.componentOf(sector) === mesh.graph.componentOf(target), `gate ${gate} joins two components`);
    }
  }
}
