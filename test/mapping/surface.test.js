import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createMap, surfaceOf } from '../../host/index.ts';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { loadPoints, scan, wall } from '../helpers/points.js';
import { floor, sceneOf } from '../helpers/scenes.js';

const SIDE = [0, 2];
const cloudOf = (points, views) => ({ positions: [], indices: [], cloud: { points, views } });

/** Each triangle's vertices, its first corner, and its normal, whose length is its area. */
function facesOf({ positions, indices }) {
  return Array.from({ length: indices.length / 3 }, (_, face) => {
    const vertices = [...indices.subarray(3 * face, 3 * face + 3)];
    const [corner, ...others] = vertices.map((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);
    const [u, v] = others.map((other) => other.map((value, axis) => value - corner[axis]));
    const normal = [1, 2, 0].map((i) => (u[i] * v[(i + 1) % 3] - u[(i + 1) % 3] * v[i]) / 2);
    return { vertices, corner, normal };
  });
}

/** The square metres that face along an axis, less those that face against it. */
const areaFacing = (surface, axis) => facesOf(surface).reduce((sum, { normal }) => sum + normal[axis], 0);

test('a floor faces up, at its true height, however sparse or far from the origin it is', async () => {
  for (const [spacing, x] of [
    [0.05, 0],
    [0.2, 0],
    [0.05, -500_000],
  ]) {
    const points = scan(floor([0, 3], [0, 3], 1), { spacing, noise: 0.005 });
    const mesh = await build(surfaceOf(cloudOf(points.map((value, i) => (i % 3 ? value : value + x)))));
    near(mesh.probe(pose(x + 1.5, 1.5, 1)).z ?? Infinity, 1, 0.03);
  }
});

test('a wall faces its views, and without them is only specks', () => {
  for (const axis of [0, 1]) {
    const points = scan(wall([0, 0], axis ? [2, 0] : [0, 2], SIDE), { noise: 0.003 });
    for (const side of [-1, 0, 1]) {
      const views = Int8Array.from(points, (_, i) => (i % 3 === axis ? 127 * side : 0));
      near(areaFacing(surfaceOf(cloudOf(points, views)), axis), 4 * side, 0.5);
    }
  }
});

test('a wire is kept as specks that face down', () => {
  const points = Array.from({ length: 20 }, (_, i) => [0.025 + 0.05 * i, 0.01, 1.01]);
  const faces = facesOf(surfaceOf(cloudOf(points.flat()), { voxelSize: 0.05 }));
  assert.is(faces.length, points.length);
  faces.forEach(({ corner, normal }, i) => {
    near(Math.hypot(...corner.map((value, axis) => value - points[i][axis])), 0, 0.03);
    assert.ok(normal[2] < 0);
  });
});

test("a scene's own triangles come first, with their labels", () => {
  const own = { ...sceneOf(floor(SIDE, SIDE, 5)), labels: ['deck', 'deck'] };
  const { positions, indices, labels } = surfaceOf({ ...own, cloud: { points: [0, 0, 0] } });
  assert.equal([...positions.subarray(0, 18)], [...own.positions]);
  assert.equal([...indices], [0, 1, 2, 3, 4, 5, 6, 7, 8]);
  assert.equal(
    Array.from(labels.ids, (id) => labels.names[id]),
    ['deck', 'deck', []],
  );
});

test("loadScene's voxel size is the default, and the call's own overrides it", async () => {
  const scene = await loadPoints(scan(floor([0, 4], [0, 4], 0.05), { noise: 0.003 }), { voxelSize: 0.2 });
  const trianglesAt = (voxelSize) => 2 * (4 / voxelSize) ** 2;
  near(surfaceOf(scene).indices.length / 3 / trianglesAt(0.2), 1, 0.4);
  near(surfaceOf(scene, { voxelSize: 0.1 }).indices.length / 3 / trianglesAt(0.1), 1, 0.4);
  await fails(async () => surfaceOf(scene, { voxelSize: 0 }), 'bad-setting', /voxelSize/);
  await fails(async () => surfaceOf(cloudOf([1e12, 0, 0])), 'too-large', /in metres/);
});

test('a ball that a live map has seen from all sides is closed, round, and faces outward', async () => {
  const radius = 0.9;
  const directions = Array.from({ length: 20_000 }, (_, i) => {
    const [z, angle] = [(i + 0.5) / 10_000 - 1, i * 2.39996];
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  });
  const map = await createMap();
  for (let side = 0; side < 6; side++) {
    const position = [0, 1, 2].map((axis) => (axis === side >> 1 ? (side & 1 ? 3 : -3) : 0));
    const points = directions
      .filter((direction) => direction[side >> 1] * position[side >> 1] > 1.5)
      .flatMap((direction) => direction.map((part, axis) => radius * part - position[axis]));
    await map.integrate({ points, pose: { position, orientation: [0, 0, 0, 1] } });
  }
  await map.update({ flush: true });
  const faces = facesOf(surfaceOf(await map.surface().finally(() => map.close())));

  const edges = faces.flatMap(({ vertices: [a, b, c] }) => [
    [a, b],
    [b, c],
    [c, a],
  ]);
  const known = new Set(edges.map(String));
  assert.ok(edges.every(([from, to]) => known.has(`${to},${from}`)));
  for (const { corner } of faces) near(Math.hypot(...corner), radius, 0.01);
  const cones = faces.map(({ corner, normal }) => normal.reduce((sum, part, axis) => sum + part * corner[axis], 0) / 3);
  near(
    cones.reduce((sum, cone) => sum + cone),
    (4 / 3) * Math.PI * radius ** 3,
    0.05,
  );
});

test.run();
