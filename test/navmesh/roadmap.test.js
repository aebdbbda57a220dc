import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Roadmap } from '../../host/navmesh/roadmap.ts';
import { build, pose, take } from '../helpers/mesh.js';
import { clutter, floor, L_SHAPE } from '../helpers/scenes.js';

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

test.run();
