import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { labelCounts, missingLabelWarnings, speedsOf } from '../../host/base/labels.ts';
import { crop, shareScene } from '../../host/base/scene.ts';
import { loadScene } from '../../host/index.ts';
import { sceneFrom } from '../../host/io/scenes/scene-file.ts';
import { scratch, se2nav } from '../helpers/files.js';
import { collada, gltf, las, MESHES, sdf, sdfModel } from '../helpers/formats.js';
import { build, fails } from '../helpers/mesh.js';

const AS_STORED = { up: 'z', scale: 1, floors: 'up' };
const load = (name, contents, options) => loadScene(scratch(name, contents), { ...AS_STORED, ...options });
const loadColours = async (name, contents) => shareScene(await load(name, contents, { colours: true }));
/** The labels of each triangle or point, as one string. */
const spelt = ({ labels: { names, ids } }) => Array.from(ids, (id) => [names[id]].flat().join('+'));
const ofPoints = async (name, contents) => spelt(shareScene(await load(name, contents)).cloud);

const SQUARE = 'v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n';
const YARD = `${SQUARE}v 9 0 0\nf 1 2 3\no Yard\nusemtl Grass.001 # mown\nf 1 2 3 4\ng north bed\nusemtl Material #25\nf 2 5 3\n`;
const named = (...names) => ({
  positions: [0, 0, 0],
  indices: names.flatMap(() => [0, 0, 0]),
  labels: { names, ids: [...names.keys()] },
});

function ply(vertexFields, vertices, faceFields = [], faces = []) {
  const properties = (names) => names.map((name) => `property float ${name}\n`).join('');
  const face = `element face ${faces.length}\nproperty list uchar int vertex_indices\n${properties(faceFields)}`;
  const vertex = `element vertex ${vertices.length}\n${properties(['x', 'y', 'z', ...vertexFields])}`;
  return `ply\nformat ascii 1.0\n${vertex}${face}end_header\n${[...vertices, ...faces].join('\n')}\n`;
}

/** Three points, of which the second has no reading. The first is red with label 7, and the last blue with 300. */
function pcds() {
  const header = 'FIELDS x y z rgb label\nSIZE 4 4 4 4 4\nTYPE F F F F U\nPOINTS 3\nDATA';
  const floats = (...values) => new Uint32Array(Float32Array.from(values).buffer);
  const columns = [floats(0, NaN, 1), floats(0, NaN, 1), floats(0, NaN, 0), [0xff0000, 0, 0xff], [7, 8, 300]];
  const bytes = (words) => Buffer.from(Uint32Array.from(words).buffer);
  const records = [0, 1, 2].map((point) => bytes(columns.map((column) => column[point])));
  const literals = columns.flatMap((column) => [Buffer.of(11), bytes(column)]);
  const [red, , blue] = new Float32Array(Uint32Array.from(columns[3]).buffer);
  return [
    `${header} ascii\n0 0 0 ${red} 7\nnan nan nan 0 8\n1 1 0 ${blue} 300\n`,
    Buffer.concat([Buffer.from(`${header} binary\n`), ...records]),
    Buffer.concat([Buffer.from(`${header} binary_compressed\n`), bytes([65, 60]), ...literals]),
  ];
}

test('an OBJ face has the names of its material, object and groups', async () => {
  const last = 'Material #25+Yard+north bed+north+bed';
  for (const text of [YARD, YARD.replaceAll('\n', ' \r\n')])
    assert.equal(spelt(await load('a.obj', text)), ['', 'Grass.001+Yard', 'Grass.001+Yard', last]);
  assert.is((await load('a.obj', `${SQUARE}g\nusemtl (null)\nf 1 2 3\n`)).labels, undefined);
});

test('more labels than a byte can number stay apart', async () => {
  const names = Array.from({ length: 300 }, (_, i) => `m${i}`);
  const scene = await load('a.obj', SQUARE + names.map((name) => `usemtl ${name}\nf 1 2 3\n`).join(''));
  assert.equal(spelt(shareScene(scene)), names);
});

test('a glTF face or point has the names of its material, mesh and nodes', async () => {
  const primitives = [5, 0].map((mode) => ({ attributes: { POSITION: 0 }, mode, material: mode ? 0 : 9 }));
  const nodes = [{ name: 'site', children: [1, 2] }, { name: 'pond', mesh: 0 }, { mesh: 0 }];
  const file = gltf({ nodes, meshes: [{ name: 'disc', primitives }], materials: [{ name: 'water' }] });
  const scene = await load('a.gltf', file);
  assert.equal(spelt(scene), [...Array(2).fill('water+disc+pond+site'), ...Array(2).fill('water+disc+site')]);
  assert.equal(spelt(scene.cloud), [...Array(4).fill('disc+pond+site'), ...Array(4).fill('disc+site')]);
});

test('each instance of a COLLADA mesh has the material that it binds', async () => {
  const bound = (name, target) =>
    `<node name="${name}"><instance_geometry url="#g"><bind_material><technique_common>
    <instance_material symbol="top" target="#${target}"/></technique_common></bind_material></instance_geometry></node>`;
  const materials = '<library_materials><material id="a" name="mud"/><material id="ice"/></library_materials>';
  const file = collada(bound('left', 'a') + bound('right', 'ice'))
    .replace('<polylist>', '<polylist material="top">')
    .replace('<library_nodes>', `${materials}$&`);
  assert.equal(spelt(await load('a.dae', file)), ['mud+left', 'mud+left', 'ice+right', 'ice+right']);
});

test("a Gazebo shape has the names of its link and models, and its mesh's own", async () => {
  scratch('lawn.obj', `${SQUARE}usemtl grass\nf 1 2 3\n`);
  const lawn = sdfModel('lawn', '<mesh><uri>lawn.obj</uri></mesh>');
  const world = `<world name="w"><model name="park">${lawn}</model>${sdfModel('floor', '<plane/>')}</world>`;
  assert.equal(spelt(await load('a.world', sdf(world))), ['grass+link+lawn+park', 'link+floor', 'link+floor']);
});

test("a PLY triangle has its face's label, or else those of all its corners", async () => {
  const vertices = ['0 0 0 1', '2 0 0 1', '2 2 0 1', '0 2 0 40'];
  assert.equal(spelt(await load('a.ply', ply(['label'], vertices, [], ['4 0 1 2 3']))), ['1', '1+40']);
  const faces = ['4 0 1 2 3 5', '3 0 1 2 -1'];
  assert.equal(spelt(await load('a.ply', ply(['label'], vertices, ['label'], faces))), ['5', '5', '-1']);
});

test('labels stay with their points when those without a reading are dropped', async () => {
  const rows = ['0 0 0 7', 'nan 0 0 8', '1 1 0 300.0'];
  for (const file of pcds()) assert.equal(await ofPoints('a.pcd', file), ['7', '300']);
  assert.equal(await ofPoints('a.ply', ply(['scalar_Label'], rows)), ['7', '300']);
  assert.equal(await ofPoints('a.txt', `X Y Z Label\n${rows.join('\n')}`), ['7', '300']);
  assert.equal(await ofPoints('a.csv', 'x,y,z,label\n0,0,0,tall grass\n1,1,0,\n'), ['tall grass', '']);
});

test('a LAS point has the number and the name of its class, without its flags', async () => {
  const [SYNTHETIC, WITHHELD] = [0x20, 0x80];
  const points = [9 | SYNTHETIC, 2 | WITHHELD, 3, 30].map((byte, i) => [i, 0, 0, byte]);
  assert.equal(await ofPoints('a.las', las([0, 0, 0], { points })), ['9+water', '3+low vegetation', '30']);
  const extended = las([0, 0, 0], { format: 6, points: [[0, 0, 0, 1]] });
  extended[375 + 16] = 64;
  assert.equal(await ofPoints('a.las', extended), ['64']);
});

test('labels survive joining files and cropping', async () => {
  const files = [scratch('b.obj', MESHES['square.obj']), scratch('a.obj', YARD), scratch('a.xyz', '0 0 0\n1 0 0\n')];
  const scene = await loadScene([...files, scratch('a.pcd', pcds()[0])], AS_STORED);
  assert.equal(spelt(scene).slice(0, 4), ['', '', '', 'Grass.001+Yard']);
  assert.equal(spelt(scene.cloud), ['', '', '7', '300']);
  assert.equal(labelCounts(scene).get('Yard'), { triangles: 3, points: 0 });
  assert.equal(labelCounts(scene).get('7'), { triangles: 0, points: 1 });
  assert.equal(spelt(crop(scene, { min: [5, 0, 0], max: [6, 1, 0] })), [spelt(scene).at(-1)]);
});

test("a caller's labels are checked", async () => {
  const faults = [
    ['a', /give an array with .* or \{ names, ids \}/],
    [['a', 'b'], /has 2 entries; give one for each triangle/],
    [{ names: [3], ids: [0] }, /names\[0\] is 3/],
    [{ names: ['a'], ids: [0, 0] }, /has 2 entries; give one for each triangle/],
    [{ names: ['a'], ids: [1] }, /ids\[0\] is 1/],
    [{ names: ['a', 'b'], ids: [0.5] }, /ids\[0\] is 0.5/],
  ];
  const robot = { length: 0.8, width: 0.4, height: 0.5, terrain: { a: 0.5 } };
  for (const [labels, words] of faults)
    await fails(() => build({ ...named('a'), labels }, { robot }), 'bad-scene', words);
});

test('the least share counts, whatever the case, the blanks and the number of the copy', () => {
  const terrain = JSON.parse('{"low grass": 0.5, "mud": 0.2, "mud.002": 0.9, "1": 0, "__proto__": 0.3}');
  const expected = [
    ['Low_Grass.001', 0.5],
    [['low-grass', 'MUD', 'road'], 0.2],
    ['mud.002', 0.9],
    ['__proto__', 0.3],
    ...[[], 'constructor', 'muddy', '-1', '1.001'].map((name) => [name, 1]),
  ];
  assert.equal(
    [...speedsOf({ names: expected.map(([name]) => name) }, terrain)],
    expected.map(([, speed]) => speed),
  );
});

test('a label that the scene lacks is warned of, with the one that was likely meant', () => {
  const scene = named('Grass.001', 'pond_water', 'road');
  const [swapped, part, other, ...rest] = missingLabelWarnings(scene, { grass: 1, raod: 1, water: 0, ice: 0 });
  assert.match(swapped, /"raod".*did you mean "road"/);
  assert.match(part, /did you mean "pond_water"/);
  assert.match(other, /"ice".*it has "Grass.001", "pond_water", "road"/);
  assert.equal(rest, []);
  assert.match(missingLabelWarnings({ positions: [], indices: [] }, { ice: 0 })[0], /has no labels/);
});

test('inspect lists the commonest labels, and all of them as JSON', () => {
  const rare = Array.from({ length: 40 }, (_, i) => `usemtl m${i}\nf 1 2 3\n`).join('');
  const file = scratch('many.obj', `${SQUARE}${rare}usemtl \x1b[2Jlawn\x07x\nf 1 2 3 4\n`);
  const { stdout } = se2nav('inspect', file);
  assert.match(stdout, /Labels +\[2Jlawn\ufffdx +2 triangles\n +m0 +1 triangle\n[^]*and 11 more/);
  const { labels } = se2nav('inspect', file, '--json').json();
  assert.equal([labels.length, labels[40]], [41, { name: 'm39', triangles: 1, points: 0 }]);
});

test('the colours of points are read on request, on any scale', async () => {
  const deep = las([0, 0, 0], { format: 2, points: [0, 1].map((x) => [x, 0, 0]) });
  deep.writeUInt16LE(65535, 227 + 20);
  deep.writeUInt16LE(65535, 227 + 26 + 24);
  const files = [
    ...pcds().map((file) => ['a.pcd', file]),
    ['a.ply', ply(['red', 'green', 'blue'], ['0 0 0 1 0 0', 'nan 0 0 0 1 0', '1 0 0 0 0 1'])],
    ['a.csv', 'x,y,z,R,G,B\n0,0,0,255,0,0\n1,0,0,0,0,255\n'],
    ['a.las', deep],
  ];
  for (const [name, file] of files) {
    assert.equal([...(await loadColours(name, file)).cloud.colours], [255, 0, 0, 0, 0, 255], name);
    assert.is((await load(name, file)).cloud.colours, undefined);
  }
});

test('faces of two colours do not share a vertex, and an upload opens no material library', async () => {
  scratch('two tone.mtl', 'newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 0 1\n');
  const obj = `mtllib two tone.mtl\n${SQUARE}usemtl a\nf 1 2 3\nusemtl b\nf 1 3 4\n`;
  const faces = ['3 0 1 2 255 0 0', '3 0 2 3 0 0 255'];
  const files = { 'a.obj': obj, 'a.ply': ply([], ['0 0 0', '2 0 0', '2 2 0', '0 2 0'], ['r', 'g', 'b'], faces) };
  for (const [name, file] of Object.entries(files)) {
    const { positions, indices, colours } = await loadColours(name, file);
    const atCorners = (triples) => Array.from(indices, (i) => triples.subarray(3 * i, 3 * i + 3).join());
    assert.equal(atCorners(colours), [...Array(3).fill('255,0,0'), ...Array(3).fill('0,0,255')]);
    assert.equal(atCorners(positions), ['0,0,0', '2,0,0', '2,2,0', '0,0,0', '2,2,0', '0,2,0']);
  }
  assert.is((await sceneFrom([scratch('a.obj')], { colours: true }, 'upload')).colours, undefined);
});

test("the vertices of OBJ and glTF have colours, and glTF's are turned from linear to sRGB", async () => {
  const obj = await loadColours('a.obj', 'v 0 0 0 1 0 0\nv 1 0 0 0 0.2 0\nv 0 1 0 0 0 1\nf 1 2 3\n');
  assert.equal([...obj.colours], [255, 0, 0, 0, 51, 0, 0, 0, 255]);
  // The positions serve as colours too: the last vertex is at (2, 2, 0.5).
  const meshes = [{ primitives: [{ attributes: { POSITION: 0, COLOR_0: 0 }, mode: 5, material: 0 }] }];
  const materials = [{ pbrMetallicRoughness: { baseColorFactor: [0.5, 0, 1, 1] } }];
  const { colours } = await loadColours('a.gltf', gltf({ meshes, materials }));
  assert.equal([...colours.subarray(9)], [255, 0, Math.round(255 * (1.055 * 0.5 ** (1 / 2.4) - 0.055))]);
});

test.run();
