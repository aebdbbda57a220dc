import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NavMesh } from '../../host/index.ts';
import { holdersOf } from '../../host/navmesh/region-cache.ts';
import { Roadmap } from '../../host/navmesh/roadmap.ts';
import { storeysOf } from '../../host/navmesh/storeys.ts';
import { build, pose, sameBytes, take } from '../helpers/mesh.js';
import { clutter, floor, holedScan, L_SHAPE, placement } from '../helpers/scenes.js';

test('the roadmap connects exactly what the mesh does, with under a fifth as many nodes as it has sectors', async () => {
  for (const [seed, options] of [{}, { robot: L_SHAPE }, { channels: 9 }].entries()) {
    const { graph } = await build(clutter(seed, { side: 7, things: 12 }), options);
    const roadmap = new Roadmap(graph);
    const floodOf = new Map();
    for (let sector = 0; sector < graph.sectors; sector++) {
      if (!floodOf.has(roadmap.nodeOf(sector))) {
        const flood = new Set([roadmap.nodeOf(sector)]);
        for (const node of flood) for (const next of roadmap.neighboursOf(node)) flood.add(next);
        assert.not([...floodOf.values()].includes(graph.componentOf(sector)));
        for (const node of flood) floodOf.set(node, graph.componentOf(sector));
      }
      assert.is(floodOf.get(roadmap.nodeOf(sector)), graph.componentOf(sector));
    }
    assert.ok(roadmap.nodes.every((node) => floodOf.get(node) === graph.componentOf(node.sector)));
    assert.ok(5 * roadmap.nodes.length < graph.sectors, `${roadmap.nodes.length} of ${graph.sectors}`);
  }
});

test('a plan is the same whatever was planned before, and wherever else the mesh has ground', async () => {
  const scene = clutter(4, { side: 7, things: 10 });
  const [mesh, fresh, larger] = [
    await build(scene),
    await build(scene),
    await build([...scene, ...floor([20, 24], [0, 4])]),
  ];
  const ends = take(mesh.randomPoses({ connectedTo: mesh.nearest(pose(1, 1)) }), 21);
  const plansOn = (on, order) => order.map((i) => [i, on.plan(ends[i], ends[i + 1]).poses]).sort(([a], [b]) => a - b);
  const order = [...Array(20).keys()];
  assert.equal(plansOn(fresh, order.toReversed()), plansOn(mesh, order));
  assert.equal(plansOn(larger, order), plansOn(mesh, order));
});

test('a loaded mesh, which reads its tiles on demand, answers each first question as the built one does', async () => {
  const island = placement(0, [30, 0, 0]).triangles(holedScan(8));
  const mesh = await build([...clutter(5, { side: 7, things: 10 }), ...island]);
  assert.ok(mesh.summary.area.assumed > 0);
  const [start, goal] = take(mesh.randomPoses({ connectedTo: mesh.nearest(pose(1, 1)) }), 2);
  const far = mesh.nearest(pose(32, 2));
  const questions = [
    (on) => on.summary,
    (on) => [...on.polygons()],
    (on) => on.plan(start, goal).poses,
    (on) => on.plan(start, goal, { assume: true }).clearance,
    (on) => on.plan(start, far).closest,
    (on) => on.plan(start, pose(60, 2), { partial: true }).poses,
    (on) => on.nearest(pose(20, 2)),
    (on) => on.probe(far),
    (on) => storeysOf(on.graph),
    (on) => on.travelTimes(start, [goal, far]),
    (on) => take(on.randomPoses(), 20),
    (on) => on.prune({ keepFrom: [start] }).toBytes(),
  ];
  for (const ask of questions) {
    assert.ok(ask(mesh), `${ask}`);
    assert.equal(ask(NavMesh.fromBytes(mesh.toBytes())), ask(mesh), `${ask}`);
  }
});

test('a question about one place of a loaded mesh reads no tile far from it', async () => {
  const mesh = NavMesh.fromBytes((await build(floor([0, 30], [0, 4]))).toBytes());
  mesh.probe(pose(2, 2));
  mesh.plan(pose(2, 2), pose(3, 2));
  const { polygons } = mesh.graph;
  const last = polygons.tiles.polygonCount - 1;
  assert.is(polygons.area(last), 0);
  assert.is(polygons.readAll(), last + 1);
  assert.ok(polygons.area(last) > 0);
});

test('without one slab, only its tile and the two before it get new regions, which are those of a fresh mesh', async () => {
  const mesh = await build(clutter(6, { side: 8, things: 12, steps: false }));
  const { robot, settings } = mesh;
  const slabs = mesh.slabs.filter(({ x, y }) => x !== 2 || y !== 2);
  const changed = new NavMesh({ robot, settings, slabs });
  const [before, after] = [mesh, changed].map(({ graph }) => holdersOf(graph.polygons.tiles));
  assert.is(after.filter((holder) => !before.includes(holder)).length, 2);
  sameBytes(changed, new NavMesh({ robot, settings, slabs: structuredClone(slabs) }));
});

test.run();
