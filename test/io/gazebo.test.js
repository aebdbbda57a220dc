import { mkdirSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boundsOf } from '../../host/base/bounds.ts';
import { readScene } from '../../host/io/scenes/formats.ts';
import { forEachNormal } from '../../host/io/scenes/model.ts';
import { objOf, scratch } from '../helpers/files.js';
import { MESHES, sdf, sdfModel } from '../helpers/formats.js';
import { fails, near } from '../helpers/mesh.js';
import { box, floor } from '../helpers/scenes.js';

const BOX = '<box><size>2 4 6</size></box>';
const worldOf = (contents, version) =>
  scratch('a.world', sdf(`<world name="w">${contents}</world>`).replace(/(?<=<sdf version=")[\d.]+/, version));
const readWorld = (contents, trust, version = '1.7') => readScene(worldOf(contents, version), trust);
const include = (uri, rest = '') => `<include><uri>${uri}</uri>${rest}</include>`;

/** Gives the notes. */
async function hasBounds(contents, expected, version) {
  const { positions, notes } = await readWorld(contents, undefined, version);
  const { min, max } = boundsOf(positions);
  [...min, ...max].forEach((value, i) => near(value, expected[i], 1e-6));
  return notes.join('\n');
}

/** Positive if the faces point outwards. */
function volumeOf(model) {
  let volume = 0;
  forEachNormal(model, (at, [x, y, z]) => {
    const [px, py, pz] = model.positions.subarray(3 * model.indices[at]);
    volume += (px * x + py * y + pz * z) / 6;
  });
  return volume;
}

test('each shape faces outwards, and encloses its true volume closely', async () => {
  const square = (low, high) =>
    `<polyline><point>${low} ${low}</point><point>${low} ${high}</point><point>${high} ${high}</point><point>${high} ${low}</point><height>2</height></polyline>`;
  const volumes = [
    [BOX, 48],
    ['<cylinder><radius>1</radius><length>3</length></cylinder>', 3 * Math.PI],
    ['<cone><radius>1</radius><length>3</length></cone>', Math.PI],
    ['<sphere><radius>1</radius></sphere>', (4 / 3) * Math.PI],
    ['<capsule><radius>1</radius><length>2</length></capsule>', (10 / 3) * Math.PI],
    ['<ellipsoid><radii>1 2 3</radii></ellipsoid>', 8 * Math.PI],
    [square(0, 4) + square(1, 3) + square(5, 6), 26],
  ];
  for (const [shape, volume] of volumes) near(volumeOf(await readWorld(sdfModel('a', shape))) / volume, 1.01, 0.0101);
});

test('poses compose through models and frames, in radians, degrees and quaternions', async () => {
  const turned = [8, -1, -3, 12, 1, 3];
  await hasBounds(sdfModel('a', BOX, `<pose>10 0 0 0 0 ${Math.PI / 2}</pose>`), turned);
  await hasBounds(sdfModel('a', BOX, '<pose rotation_format="quat_xyzw">10 0 0 0 0 1 1</pose>'), turned);
  await hasBounds(sdfModel('a', BOX, '<pose degrees="true">0 0 0 90 0 90</pose>'), [-3, -1, -2, 3, 1, 2]);
  const quarter = '<pose degrees="true">0 0 0 0 0 90</pose>';
  await hasBounds(`<model name="o">${quarter}${sdfModel('a', BOX, '<pose>0 -10 0 0 0 0</pose>')}</model>`, turned);
  const frames = `<model name="o">${quarter}<frame name="f"/></model><frame name="g" attached_to="o::f"/>`;
  await hasBounds(frames + sdfModel('a', BOX, '<pose relative_to="g">0 -10 0 0 0 0</pose>'), turned);
});

test('a saved state wins over the poses in the models, unless only a Gazebo that ignores it reads the file', async () => {
  const model = sdfModel('a', BOX, '<pose>50 0 0 0 0 0</pose>');
  const state = (contents) => `<state><model name="a"><pose>1 2 3 0 0 0</pose>${contents}</model></state>`;
  assert.match(await hasBounds(model + state(''), [0, 0, 0, 2, 4, 6]), '<state> was applied');
  assert.match(await hasBounds(model + state(''), [49, -2, -3, 51, 2, 3], '1.8'), '<state> was ignored');
  await hasBounds(
    model + state('<scale>2 1 1</scale><link name="link"><pose>2 2 4 0 0 0</pose></link>'),
    [0, 0, 1, 4, 4, 7],
  );
});

test('includes and meshes are found beside the world and on the resource path', async () => {
  for (const folder of ['models/near', 'elsewhere/far']) {
    const name = folder.split('/')[1];
    mkdirSync(scratch(folder), { recursive: true });
    scratch(`${folder}/square.dae`, MESHES['square.dae']);
    scratch(
      `${folder}/model.config`,
      '<model><sdf version="1.4">old.sdf</sdf><sdf version="1.10">new.sdf</sdf></model>',
    );
    const mesh = `<mesh><uri>model://${name}/square.dae</uri><scale>2 1 1</scale></mesh>`;
    scratch(`${folder}/new.sdf`, `<!-- a -- b -->${sdf(sdfModel(name, mesh, '<pose>0 0 1 0 0 0</pose>'))}`);
  }
  await hasBounds(include('model://near'), [0, 0, 1.5, 4, 2, 1.5]);
  await hasBounds(include('model://near', '<pose>1 0 0 0 0 0</pose>'), [1, 0, 0.5, 5, 2, 0.5]);
  assert.is((await readScene(scratch('models/near'))).indices.length, 6);
  await fails(() => readWorld(include('model://near'), 'upload'), 'bad-scene', /an upload must hold all its data/);
  const localMesh = sdfModel('a', `<mesh><uri>${scratch('models/near/square.dae')}</uri></mesh>`);
  await fails(() => readWorld(localMesh, 'upload'), 'bad-scene', /an upload must hold all its data/);

  await fails(() => readWorld(include('model://far')), 'bad-scene', /line 3: .*model:\/\/far.*GZ_SIM_RESOURCE_PATH/);
  process.env.GZ_SIM_RESOURCE_PATH = scratch('elsewhere');
  await hasBounds(include('model://far'), [0, 0, 1.5, 4, 2, 1.5]).finally(
    () => delete process.env.GZ_SIM_RESOURCE_PATH,
  );
});

test("before SDFormat 1.7 a pose's frame places it, and from then on it is said to be ignored", async () => {
  const world = `<model name="post"><pose>10 0 0 0 0 0</pose></model>${sdfModel('a', BOX, '<pose frame="post">0 5 0 0 0 0</pose>')}`;
  await hasBounds(world, [9, 3, -3, 11, 7, 3], '1.6');
  assert.match(await hasBounds(world, [-1, 3, -3, 1, 7, 3], '1.7'), '<pose frame> is ignored');
});

test('numbers are read as libsdformat reads them, with a note where that drops a part', async () => {
  const placed = (pose, size = '2 4 6') => sdfModel('a', `<box><size>${size}</size></box>`, `<pose>${pose}</pose>`);
  const bounds = [0, 0, 0, 2, 4, 6];
  assert.not.match(await hasBounds(placed('1, 2, 3, 0, 0, 0', '2 4 6 8'), bounds), 'is read as');
  assert.match(await hasBounds(placed('1,5 2 3 0 0 0'), bounds), '"1,5" in <pose> is read as 1,');
  assert.match(await hasBounds(placed('1 2 3 0 0 0', '2 4 6m'), bounds), '"6m" in <size> is read as 6,');
  await fails(() => readWorld(placed('1 2 3 0 0 0', '2,5 4 6')), 'bad-scene', /"2,5" in place of a number/);
  await fails(() => readWorld(placed('1 2 3')), 'bad-scene', /has 3 numbers and needs 6/);
});

test('a mesh may stand for its convex hull, and may be named in another case', async () => {
  scratch('Posts.obj', objOf([...box([0, 1], [0, 1], [0, 2]), ...box([3, 4], [0, 1], [0, 2])]));
  scratch('sheet.obj', objOf(floor([0, 1], [0, 2])));
  const meshOf = (uri, optimization = '') =>
    sdfModel('a', `<mesh optimization="${optimization}"><uri>${uri}</uri></mesh>`);
  near(volumeOf(await readWorld(meshOf('Posts.obj'))), 4, 1e-9);
  near(volumeOf(await readWorld(meshOf('Posts.obj', 'convex_hull'))), 8, 1e-9);
  scratch('wire.obj', objOf([0, 0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0, 4, 0, 0, 5, 0, 0]));
  await hasBounds(meshOf('wire.obj', 'convex_hull'), [0, 0, 0, 5, 0, 0]);
  await hasBounds(meshOf('sheet.obj', 'convex_hull'), [0, 0, 0, 1, 2, 0]);
  assert.match((await readWorld(meshOf('Posts.obj', 'convex_decomposition'))).notes.join(), 'may be larger');
  assert.match(await hasBounds(meshOf('posts.OBJ'), [0, 0, 0, 4, 1, 2]), /posts\.OBJ was taken to be .*Posts\.obj/);
  await fails(() => readScene(scratch('POSTS.obj')), 'file', /Posts\.obj differs only in case/);
});

test('models that each include the next twice are counted before they are unfolded', async () => {
  for (let i = 0; i < 30; i++) {
    mkdirSync(scratch(`t${i}`));
    scratch(`t${i}/model.sdf`, sdf(sdfModel(`t${i}`, BOX, i < 29 ? include(`model://t${i + 1}`).repeat(2) : '')));
  }
  await fails(() => readWorld(include('model://t0')), 'too-large', /^[^:]*a\.world: it has over 200,000 models/);
  assert.is((await readWorld(include('model://t25'))).indices.length, 31 * 36);
});

test('the stock ground plane and sun need no files', async () => {
  await hasBounds(include('model://sun') + include('model://ground_plane'), [-50, -50, 0, 50, 50, 0]);
});

test('nothing is left out in silence', async () => {
  await fails(() => readWorld(sdfModel('a', '<heightmap/>')), 'bad-scene', /<heightmap> is a shape that is not read/);
  await fails(() => readWorld(include('https://fuel.invalid/1.0/a/models/Shelf')), 'bad-scene', /nothing is fetched/);
  await fails(() => readWorld(sdfModel('a', BOX, '<pose relative_to="b"/>')), 'bad-scene', /"b", which does not exist/);
  await fails(() => readWorld(sdfModel('a', BOX, '<pose relative_to="a"/>')), 'bad-scene', /relative to itself/);
  const { notes } = await readWorld(`${sdfModel('a', BOX)}<actor name="walker"/><model name="poster"/>`);
  assert.match(notes.join(), /left out: poster.*left out: walker/);
});

test.run();
