import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boundsOf } from '../../host/base/bounds.ts';
import { loadScene } from '../../host/index.ts';
import { forEachNormal } from '../../host/io/scenes/model.ts';
import { readScene } from '../../host/io/scenes/scene-file.ts';
import { objOf, scratch, se2nav } from '../helpers/files.js';
import { CLOUDS, collada, CORNERS, gltf, las, MESHES } from '../helpers/formats.js';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { box, floor, ramp } from '../helpers/scenes.js';

const read = (name, contents) => readScene(scratch(name, contents));

/** Text also as Windows and its editors save it. */
function spellings(contents) {
  if (typeof contents !== 'string') return [contents];
  return [
    contents,
    `\ufeff${contents.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\ufeff${contents}`, 'utf16le'),
    contents.trimEnd(),
  ];
}

for (const [name, contents] of Object.entries(MESHES)) {
  test(`${name} is a square that faces up`, async () => {
    for (const each of spellings(contents)) {
      const model = await read(name, each);
      const areas = [];
      forEachNormal(model, (at, normal) => areas.push(normal[2] / 2));
      const { min, max } = boundsOf(model.positions);
      assert.is(areas.length, 2);
      [...areas, ...min, ...max].forEach((value, i) => near(value, [2, 2, 0, 0, 0.5, 2, 2, 0.5][i], 1e-3));
    }
  });
}

for (const [name, contents] of Object.entries(CLOUDS)) {
  test(`${name} is four finite points`, async () => {
    for (const each of spellings(contents)) {
      const { positions, indices } = await read(name, each);
      assert.equal([[...positions], indices.length], [CORNERS.flat(), 0]);
    }
  });
}

test('large coordinates keep their precision from file to probe', async () => {
  near((await read('far.las', las([500_000.001, 5_000_000.001, 0]))).positions[4], 5_000_000.001, 1e-8);
  const mesh = await build(
    await loadScene(scratch('far.obj', objOf(ramp([500_000.123, 500_004.123], [5e6, 5e6 + 4], [400, 402])))),
  );
  near(mesh.probe(pose(500_002.123, 5e6 + 2, 401)).z, 401, 0.002);
});

test('an empty, cut or mislabelled file is refused in one line that names it', async () => {
  const files = Object.entries({ ...MESHES, ...CLOUDS });
  for (const [name, contents] of files) {
    const foreign = /\.la[sz]$/.test(name) ? MESHES['nested.glb'] : CLOUDS['points.las'];
    const cut = contents.slice(0, typeof contents === 'string' || name.endsWith('.laz') ? 0.6 * contents.length : -9);
    for (const bad of ['', cut, foreign])
      await fails(() => read(name, bad), 'bad-scene', new RegExp(`^[^\\n]*${name}: [^\\n]+$`));
  }
});

test('bad indices are refused', async () => {
  await fails(
    () => read('a.ply', MESHES['text.ply'].replace('2 3\n', '2 4\n')),
    'bad-scene',
    /face 1 of 1 uses vertex 4, but there are 4/,
  );
  await fails(() => read('a.dae', collada().replace('9 3<', '9 7<')), 'bad-scene', /line 6: <p> uses vertex 7/);
  await fails(
    () => read('a.dae', collada('<node><instance_node url="other.dae#n"/></node>')),
    'bad-scene',
    /has no such <node>/,
  );
});

test("a header's counts are not trusted, and a small file cannot place a vast scene", async () => {
  await fails(
    () => read('a.ply', MESHES['text.ply'].replace('vertex 4', 'vertex 4000000000')),
    'too-large',
    /the limit is 100000000/,
  );
  await fails(
    () =>
      read(
        'a.pcd',
        Buffer.from(CLOUDS['compressed.pcd'].toString('latin1').replace('POINTS 5', 'POINTS 90000000'), 'latin1'),
      ),
    'bad-scene',
    /ends before/,
  );
  await fails(() => read('a.stl', MESHES['binary.STL'].with(83, 0x7f)), 'bad-scene', /ends before/);
  await fails(
    () => read('a.gltf', gltf({ accessors: [{ componentType: 5126, count: 1e9, type: 'VEC3' }] })),
    'too-large',
    /the limit is/,
  );
  const doubling = Array.from(
    { length: 40 },
    (_, i) => `<node id="n${i + 1}">${`<instance_node url="#n${i || ''}"/>`.repeat(2)}</node>`,
  );
  await fails(
    () => read('a.dae', collada('<node><instance_node url="#n40"/></node>', doubling.join(''))),
    'too-large',
    /it places \d+ nodes/,
  );
  await fails(
    () => read('a.dae', collada('<node id="o"><instance_node url="#o"/></node>')),
    'too-large',
    /in a circle/,
  );
  await fails(
    () => read('a.gltf', gltf({ buffers: [{ byteLength: 48, uri: 'https://example.com/a.bin' }] })),
    'bad-scene',
    /nothing is fetched/,
  );
});

const flipped = (triangles) => triangles.map((value, i) => (i % 3 ? value : -value));

test('floors that face down are noticed, as sheets and as slabs, and the ceiling of a room is left alone', async () => {
  const room = [...floor([-3, 3], [-3, 3]), ...flipped(floor([-3, 3], [-4, 4], 2.5))];
  const cases = [
    [flipped(floor([-3, 3], [-3, 3])), 'both'],
    [flipped(box([-3, 3], [-3, 3], [-0.2, 0])), 'both'],
    [room, 'up'],
  ];
  for (const [triangles, floors] of cases) {
    const scene = await loadScene(scratch('floors.obj', objOf(triangles)));
    const mesh = await build(scene);
    assert.equal([scene.floors, mesh.summary.components, mesh.probe(pose(0, 0)).z], [floors, 1, 0]);
  }
});

test('a scene in millimetres is refused with the flag that builds it, and an empty mesh gets its likely cause', () => {
  const file = scratch('mm.obj', objOf([...floor([0, 9000], [0, 6000]), ...box([0, 100], [0, 6000], [0, 2500])]));
  const run = (...args) => se2nav('build', ...args, '-o', scratch('mm.se2nav'), '--backend', 'cpu', '--json');
  assert.match(run(file).stderr, /^error: .*mm\.obj: .* looks like millimetres; give --scale 0\.001.*\n$/);
  near(run(file, '--scale', '0.001').json().area.total, 8.2 * 5.3, 1.5);
  assert.match(run(file, '--scale', '0.001', '--bounds', '20,20,0,30,30,1').stderr, /fits nowhere.*--bounds/);
  assert.match(
    run(scratch('flat.obj', objOf(floor([0, 5], [0, 5]))), '--up', 'y').stderr,
    /fits nowhere.*--(up z|scale)/,
  );
  assert.match(run(scratch('flat.obj', objOf(floor([0, 5e4], [0, 5e4])))).stderr, /flat\.obj: .*the limit is.*--scale/);
});

test('bounds give the same polygons there as the whole scene does, with the obstacles just outside', async () => {
  const triangles = [...floor([0, 12], [0, 6]), ...box([4.9, 5.2], [2, 3], [0, 1])];
  const [whole, part] = [
    await build(triangles),
    await build(triangles, { bounds: { min: [0.1, 0.1, 0], max: [4.7, 9, 0.1] } }),
  ];
  const outline = (mesh) =>
    [...mesh.polygons()]
      .filter(({ corners }) => corners[0][0] < 4.79)
      .map(({ corners, channels }) => `${corners.flat().map((value) => value.toFixed(6))} ${channels}`);
  assert.equal(outline(part), outline(whole));
  assert.equal(
    [pose(4, 4.5), pose(4.7, 2.5), pose(8, 3)].map((spot) => part.isValid(spot)),
    [true, false, false],
  );
});

test('a file that is no scene is told what reads or converts it', async () => {
  const advice = {
    'a.ifc': /IfcConvert .*a\.ifc .*a\.obj/,
    'a.E57': /pdal translate/,
    'a.fbx': /assimp export/,
    'a.step': /gmsh/,
    'a.usdz': /blender/,
    'a.bt': /bt2vrml/,
    'a.mcap': /se2nav stream/,
    'a.pgm': /a\.yaml/,
    'a.unknown': /give one of \.obj/,
  };
  for (const [name, words] of Object.entries(advice)) await fails(() => read(name, 'x'), 'bad-scene', words);
  await fails(() => read('metadata.yaml', 'rosbag2_bagfile_information: {version: 5}'), 'bad-scene', /se2nav stream/);
});

test('the points of a glTF file are kept beside its faces', async () => {
  const primitives = [5, 0].map((mode) => ({ attributes: { POSITION: 0 }, mode }));
  const { indices, looseCloud } = await read('both.gltf', gltf({ meshes: [{ primitives }] }));
  assert.equal([indices.length, looseCloud.positions.length], [6, 12]);
});

test.run();
