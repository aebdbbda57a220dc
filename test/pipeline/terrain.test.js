import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explain, loadScene, NavMesh, resample, verify } from '../../host/index.ts';
import { scratch } from '../helpers/files.js';
import { build, fails, near, pose, sameBytes } from '../helpers/mesh.js';
import { scan } from '../helpers/points.js';
import { box, floor, placements, rectangle, sceneOf } from '../helpers/scenes.js';

/** ANYmal's half length and half width, and its metres a second. */
const [AHEAD, ASIDE, SPEED] = [0.465, 0.265, 0.5];
const HALL = floor([0, 10], [0, 4]);
const robotWith = (terrain) => ({ length: 2 * AHEAD, width: 2 * ASIDE, terrain });

/** From triangles by label. */
function labelled(parts, place = (triangles) => triangles) {
  const labels = Object.entries(parts).flatMap(([label, triangles]) => Array(triangles.length / 9).fill(label));
  return { ...sceneOf(place(Object.values(parts).flat())), labels };
}

const LAWN = { paving: [...floor([0, 3], [0, 4]), ...floor([7, 10], [0, 4])], grass: floor([3, 7], [0, 4]) };

test('slow ground costs its width at its speed, at any angle to the grid', async () => {
  for (const { triangles, pose } of placements(3)) {
    const mesh = await build(labelled(LAWN, triangles), { robot: robotWith({ grass: 0.5 }) });
    assert.equal([mesh.probe(pose(5, 2)).speed, mesh.probe(pose(2.7, 2)).speed], [0.5, undefined]);
    // A cell that grass reaches into is slow, which adds up to its diagonal on either side.
    near(mesh.plan(pose(1, 2), pose(9, 2)).cost, 4 / SPEED + 4 / (0.5 * SPEED) + 0.3, 0.35);
  }
});

test('labels are an array or a table, and change nothing for a robot without terrain', async () => {
  const scene = labelled(LAWN);
  const robot = robotWith({ grass: 0.5 });
  const table = { names: ['paving', ['lawn', 'Grass']], ids: scene.labels.map((label) => +(label === 'grass')) };
  sameBytes(await build({ ...scene, labels: table }, { robot }), await build(scene, { robot }));
  sameBytes(await build(scene), await build({ ...scene, labels: undefined }));
  await fails(() => build({ ...scene, labels: ['grass'] }, { robot }), 'bad-scene', /1 entries.*each triangle, 6/);
  await fails(() => build({ ...scene, labels: { ...table, names: ['a'] } }, { robot }), 'bad-scene', /ids\[4\] is 1/);
});

test('the whole footprint keeps off a forbidden thing, however flat, but not off one that is covered', async () => {
  const things = { paint: floor([2, 2.02], [0, 4]), cable: box([5, 5.02], [0, 4], [0, 0.02]) };
  const bridged = { water: floor([7.5, 8.5], [0, 4], 0.01), floor: [...HALL, ...box([7, 9], [1, 3], [0, 0.15])] };
  const robot = robotWith({ paint: 0, cable: 0, water: 0 });
  for (const { triangles, pose } of placements(3, 2)) {
    const scene = labelled({ ...things, ...bridged }, triangles);
    const mesh = await build(scene, { robot });
    const over = [2, 5].map((x) => pose(x - AHEAD + 0.01, 2));
    const clear = [...[2, 5].map((x) => pose(x - AHEAD - 0.2, 2)), pose(8, 2, 0.15)];
    assert.equal(
      [...over, ...clear].map((spot) => mesh.isValid(spot)),
      [false, false, true, true, true],
    );
    assert.equal(
      (await explain(mesh, scene, over)).map(({ cause, name }) => `${cause} ${name}`),
      ['forbidden-ground paint', 'forbidden-ground cable'],
    );
    assert.is((await verify(mesh, scene, { samples: 60 })).trespasses, 0);
    assert.ok((await verify(mesh, scene, { path: [pose(4.5, 2), pose(4.6, 2)] })).trespasses > 0);
  }
});

test('the labels of a cloud slow and forbid as those of faces do, and explain and verify know them', async () => {
  const points = scan(floor([0, 8], [0, 3]));
  const rows = Array.from({ length: points.length / 3 }, (_, i) => {
    const [x, y, z] = points.slice(3 * i, 3 * i + 3);
    return `${x} ${y} ${z} ${x > 1.5 && x < 3.5 ? 1 : x > 6 && x < 6.1 ? 7 : 0}\n`;
  });
  const header = `VERSION 0.7\nFIELDS x y z label\nSIZE 4 4 4 4\nTYPE F F F U\nPOINTS ${rows.length}\nDATA ascii\n`;
  const scene = await loadScene(scratch('yard.pcd', header + rows.join('')), { up: 'z' });
  const mesh = await build(scene, { robot: robotWith({ 1: 0.5, 7: 0 }) });
  near(mesh.plan(pose(1, 1.5), pose(5, 1.5)).cost, 2 / SPEED + 2 / (0.5 * SPEED), 0.4);
  assert.is(mesh.plan(pose(5, 1.5), pose(7, 1.5)).status, 'unreachable');
  const [{ cause, name, at }] = await explain(mesh, scene, [pose(5.7, 1.5)]);
  assert.equal([cause, name], ['forbidden-ground', '7']);
  near(at.x, 6, 0.1);
  assert.is((await verify(mesh, scene, { samples: 60 })).trespasses, 0);
  assert.ok((await verify(mesh, scene, { path: [pose(5.7, 1.5)] })).trespasses > 0);
  assert.is((await build(scene)).plan(pose(5, 1.5), pose(7, 1.5)).status, 'ok');
});

test('a keep-out zone holds for a robot of any height, on its own storey, and is explained by its id', async () => {
  const scene = sceneOf([...HALL, ...floor([0, 10], [0, 4], 3)]);
  const zones = [{ id: 'wet', outline: rectangle([4, 6], [-1, 2]), top: 1, speed: 0 }];
  for (const height of [0.2, 2.5]) {
    const mesh = await build(scene, { robot: { ...robotWith(), height, maxStep: 0.05 }, zones });
    const spots = [pose(5, 2 + ASIDE - 0.01), pose(5, 2 + ASIDE + 0.15), pose(5, 1, 3)];
    const refusals = await explain(NavMesh.fromBytes(mesh.toBytes()), scene, spots);
    assert.equal(
      refusals.map((refusal) => refusal && `${refusal.cause} ${refusal.name}`),
      ['keep-out-zone wet', null, null],
    );
    assert.is((await verify(mesh, scene, { samples: 60 })).trespasses, 0);
    assert.is((await verify(mesh, scene, { path: [spots[0]] })).trespasses, 1);
  }
});

test('a zone holds a floor that lies a little beyond its heights, and one that holds no ground is said to', async () => {
  const zoneOf = (id, bottom, top, x = 4) => ({ id, outline: rectangle([x, x + 1], [-1, 5]), bottom, top, speed: 0 });
  const wall = box([0, 10], [4, 4.1], [0, 3]);
  for (const scene of [sceneOf([...HALL, ...wall]), { ...sceneOf([]), cloud: { points: scan(HALL) } }]) {
    for (const zone of [zoneOf('wet', 0.01, 2), zoneOf('wet', 0.25, 0.25), zoneOf('wet', -1, -0.1)]) {
      const mesh = await build(scene, { zones: [zone], onWarning: assert.unreachable });
      assert.is(mesh.plan(pose(1, 2), pose(9, 2), { assume: true }).status, 'unreachable');
    }
    const warnings = [];
    const zones = [
      zoneOf('high', 1, 2),
      zoneOf(undefined, 0, 1, 20),
      zoneOf('mask', 0, 1, 20),
      zoneOf('mask', 0, 1, 9.8),
    ];
    const mesh = await build(scene, { zones, onWarning: (line) => warnings.push(line) });
    assert.is(mesh.plan(pose(1, 2), pose(9, 2), { assume: true }).status, 'ok');
    assert.equal(
      warnings.map((line) => /no ground in (.*?),/.exec(line)[1]),
      ['the zone "high"', 'zones[1]'],
    );
  }
});

test('a zone on a high storey is explained and verified as one at height 0 is', async () => {
  const scene = sceneOf(floor([0, 10], [0, 4], 20));
  const zone = { id: 'wet', outline: rectangle([4, 5], [-1, 5]), bottom: 20.01, top: 22, speed: 0 };
  const mesh = await build(scene, { zones: [zone] });
  assert.is((await explain(mesh, scene, [pose(4.5, 2, 20)]))[0].name, 'wet');
  assert.is((await verify(mesh, scene, { path: [pose(4.5, 2, 20)] })).trespasses, 1);
});

test('where slow zones and labels overlap, the least speed counts, and a way around is taken if quicker', async () => {
  const zones = [
    { outline: rectangle([2, 4], [-1, 5]), speed: 0.8 },
    { outline: rectangle([6, 8], [-1, 2]), speed: 0.1 },
  ];
  const mesh = await build(labelled(LAWN), { robot: robotWith({ grass: 0.5 }), zones });
  assert.equal(
    [2.5, 3.5, 6.5, 7.5, 8.5].map((x) => mesh.probe(pose(x, 1)).speed),
    [0.8, 0.5, 0.1, 0.1, undefined],
  );
  const { poses } = mesh.plan(pose(1, 1), pose(9.3, 1));
  assert.ok(resample(poses, 0.05).every(({ x, y }) => x < 6.05 || x > 7.95 || y > 1.95));
});

test.run();
