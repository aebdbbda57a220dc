// Each export is read back by a reader that had no part in writing it.
import { existsSync, readFileSync } from 'node:fs';
import rosmsg from '@foxglove/rosmsg';
import ros2 from '@foxglove/rosmsg2-serialization';
import { parse as parseCsv } from 'csv-parse/sync';
import { PNG } from 'pngjs';
import { Color, Triangle, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parse as parseYaml } from 'yaml';
import { exportFiles } from '../../host/io/exports/files.ts';
import { ASSUMED, PATH, RESTRICTED, SAFE } from '../../host/navmesh/colours.ts';
import { storeysOf } from '../../host/navmesh/storeys.ts';
import { CHROMIUM, launch } from '../helpers/browser.js';
import { scratch } from '../helpers/files.js';
import { build, fails, near, pose, turn } from '../helpers/mesh.js';
import { halfSeenHall } from '../helpers/prisms.js';
import { box, floor, opening, placement, placements, quad, ramp } from '../helpers/scenes.js';
import { se2nav } from '../helpers/warm-command.js';

// Two storeys, far from the origin. The lower has a door, and the upper is only over its west room.
const FAR = placement(0, [500_000, 5_000_000, 0]);
const MESH = await build(FAR.triangles([...opening(0.8, 0.2), ...floor([-3, -0.5], [-1.2, 1.2], 3)]));
const FILE = scratch('a<b&c.se2nav', MESH.toBytes());
const FROM = FAR.pose(-2, 0, 0, 2);
const TO = FAR.pose(2, 0, 0, -3);
const ENDS = ['--from', Object.values(FROM).join(), '--to', Object.values(TO).join()];
const PLAN = MESH.plan(FROM, TO);

function exported(name, ...flags) {
  const { stderr, json } = se2nav('export', FILE, '-o', scratch(name), ...flags, '--json');
  assert.is(stderr, '');
  return json().files.map(({ file }) => readFileSync(file));
}

/** Each triangle faces up, lies on the mesh, and has the colour of the ground there; together they cover it. */
function checkModel(model, toWorld, mesh = MESH) {
  const { position, color } = (model.geometry.index ? model.geometry.toNonIndexed() : model.geometry).attributes;
  let area = 0;
  for (let at = 0; at < position.count; at += 3) {
    const face = new Triangle(...[0, 1, 2].map((i) => toWorld(new Vector3().fromBufferAttribute(position, at + i))));
    const { channels } = mesh.probe(face.getMidpoint(new Vector3()));
    const wanted = { 0: ASSUMED, 40: SAFE }[channels.length] ?? RESTRICTED;
    assert.is(new Color().fromBufferAttribute(color, at).getHex(), wanted);
    area += face.getArea() * face.getNormal(new Vector3()).z;
  }
  near(area, mesh.summary.area.total, 1e-3);
}

test("three.js reads the GLB, with Y up and the world's coordinates", async () => {
  const { scene } = await new GLTFLoader().parseAsync(new Uint8Array(exported('mesh.glb')[0]).buffer, '');
  const model = scene.getObjectByName('navmesh');
  checkModel(model, (corner) => model.localToWorld(corner).applyAxisAngle(new Vector3(1, 0, 0), Math.PI / 2));
});

test('three.js reads the OBJ, either way up', () => {
  // The reader has single precision, so the text is moved to the origin first.
  const read = (bytes, shift) =>
    new OBJLoader().parse(
      `${bytes}`.replace(/^v (\S+) (\S+) (\S+)/gm, (_, ...xyz) => `v ${shift.map((by, i) => xyz[i] - by).join(' ')}`),
    ).children[0];
  checkModel(read(exported('z.obj')[0], [5e5, 5e6, 0]), ({ x, y, z }) => new Vector3(x + 5e5, y + 5e6, z));
  checkModel(
    read(exported('y.obj', '--up', 'y')[0], [5e5, 0, -5e6]),
    ({ x, y, z }) => new Vector3(x + 5e5, 5e6 - z, y),
  );
});

test('the portals of the JSON can be crossed, and join the polygons into the components that it names', () => {
  const { polygons, portals, settings } = JSON.parse(exported('mesh.json')[0]);
  assert.equal(
    polygons.map(({ channels }) => channels),
    Array.from(MESH.polygons(), ({ channels }) => channels),
  );
  const centre = (i, yaw) =>
    pose(...[0, 1, 2].map((axis) => (polygons[i].corners[0][axis] + polygons[i].corners[2][axis]) / 2), yaw);
  const groups = polygons.map((_, i) => i);
  const groupOf = (i) => (groups[i] === i ? i : groupOf(groups[i]));
  for (const {
    polygons: [a, b],
    ends,
    channels,
  } of portals) {
    const yaw = (2 * Math.PI * channels.at(-1)) / settings.channels;
    const middle = pose(...ends[0].map((value, axis) => (value + ends[1][axis]) / 2), yaw);
    assert.ok(MESH.isPathValid([centre(a, yaw), middle, centre(b, yaw)]));
    groups[groupOf(a)] = groupOf(b);
  }
  assert.is(new Set(groups.map(groupOf)).size, 2);
  for (const { corners, runs } of polygons)
    assert.is(
      runs.some(({ component }) => component === 0),
      corners[0][2] < 1,
    );
  assert.ok(
    JSON.parse(exported('upper.json', '--heights', '2,4')[0]).polygons.every(({ corners }) => corners[0][2] > 2),
  );
});

test('each storey gets a PNG with north up, and the SVG shows the same in a browser', async () => {
  se2nav('plan', FILE, ...ENDS, '-o', scratch('path.json'));
  const flags = ['--path', scratch('path.json'), '--resolution', '0.01'];
  const [lower, upper] = exported('plan.png', ...flags).map((bytes) => PNG.sync.read(bytes));
  // The mesh is symmetric, so the picture's centre is the door's.
  const colourAt = ({ width, height, data }, x, y) =>
    data.readUIntBE(4 * (((height >> 1) - Math.round(100 * y)) * width + (width >> 1) + Math.round(100 * x)), 3);
  assert.equal([colourAt(lower, 1.25, 0.5), colourAt(lower, 1.25, 0.75)], [SAFE, RESTRICTED]);
  const acrossDoor = Array.from({ length: 40 }, (_, i) => colourAt(lower, 0, i / 100 - 0.2));
  assert.ok(acrossDoor.includes(PATH));
  assert.is(colourAt(upper, -1.75, 0.5), SAFE);
  assert.is(colourAt(upper, 1.25, 0.5), colourAt(lower, 1.25, 1.45));
  if (!CHROMIUM) return;

  exported('plan.svg', ...flags, '--storey', '0');
  const browser = await launch();
  try {
    const page = await browser.newPage({ viewport: { width: lower.width, height: lower.height } });
    await page.goto(`file://${scratch('plan.svg')}`);
    assert.match(await page.title(), /^a<b&c, z = 0 m/);
    const { data } = PNG.sync.read(await page.screenshot());
    assert.ok(data.filter((byte, i) => Math.abs(byte - lower.data[i]) > 48).length < 0.01 * data.length);
  } finally {
    await browser.close();
  }
});

/** Reads a map as Nav2's map server does, and says whether the pixel under a point is under a threshold of occupancy. */
function nav2Reader(pgm, yaml, key = 'free_thresh') {
  const { origin, resolution, [key]: threshold, negate } = parseYaml(`${yaml}`);
  const [header, width, height] = /^P5\s(\d+)\s(\d+)\s255\s/.exec(Buffer.from(pgm).toString('latin1'));
  assert.equal([pgm.length - header.length, negate], [width * height, 0]);
  return ({ x, y }) => {
    const [column, row] = [x, y].map((value, axis) => Math.floor((value - origin[axis]) / resolution));
    return (
      column >= 0 && column < width && 1 - pgm[header.length + (height - 1 - row) * width + column] / 255 < threshold
    );
  };
}

test('a Nav2 map leaves room for the whole footprint in a door, and none in a wall', () => {
  const [pgm, yaml] = exported('it is: "a" map.yaml', '--storey', '0');
  assert.is(parseYaml(`${yaml}`).image, 'it is: "a" map.pgm');
  const isFree = nav2Reader(pgm, yaml);
  for (let x = -2.5; x <= 2.5; x += 0.05) for (const y of [-0.27, 0, 0.27]) assert.ok(isFree(FAR.pose(x, y)));
  for (const y of [0.41, 0.8, -0.41, -1.1]) assert.not.ok(isFree(FAR.pose(0.01, y)));
});

test('a Nav2 map has a wall at a thin sheet and at a high step, and none along a ramp, wherever they lie', async () => {
  const triangles = [
    ...floor([-3, 7], [-3, 3]),
    ...quad([-1, -3, 0], [-1, 3, 0], [-1, 3, 2], [-1, -3, 2]),
    ...ramp([1, 3], [0, 3], [0, 0.4]),
    ...box([3, 7], [0, 3], [0, 0.4]),
  ];
  for (const place of [placement(0, [0, 0, 0]), ...placements(3)]) {
    const files = await exportFiles((await build(place.triangles(triangles))).graph, 'map.yaml', {});
    const isFree = nav2Reader(...files.map(({ contents }) => contents));
    const isOpen = (x, y, dx, dy) =>
      Array.from({ length: 400 }, (_, i) => place.pose(x + (dx * i) / 400, y + (dy * i) / 400)).every(isFree);
    assert.equal([isOpen(0, 1.5, 6, 0), isOpen(0, -1, 6, 0), isOpen(-2, -2, 0, 4)], [true, true, true]);
    for (let at = -2; at < 2; at += 0.13)
      assert.not.ok(isOpen(-2, at, 2, 0) || isOpen(4.6 + at, -1, 0, 2), `open at ${at}`);
  }
});

test('assumed ground is grey in models and pictures, unknown in a Nav2 map, and no way in the JSON', async () => {
  const mesh = await halfSeenHall();
  const contentsOf = async (name) =>
    (await exportFiles(mesh.graph, name, { colouring: 'safety', resolution: 0.05 })).map(({ contents }) => contents);
  checkModel(new OBJLoader().parse(...(await contentsOf('hall.obj'))).children[0], (corner) => corner, mesh);

  const { width, height, data } = PNG.sync.read(Buffer.from(...(await contentsOf('hall.png'))));
  const colourAt = (x) => data.readUIntBE(4 * (((height >> 1) + 10) * width + (width >> 1) + 20 * x), 3);
  assert.equal([-2.5, 2.5].map(colourAt), [SAFE, ASSUMED]);

  const map = await contentsOf('hall.yaml');
  const [isFree, isUnoccupied] = ['free_thresh', 'occupied_thresh'].map((key) => nav2Reader(...map, key));
  const places = [0.9, 1.11, 3.5].map((x) => pose(x, 0));
  assert.equal([...places.map(isFree), ...places.map(isUnoccupied)], [true, false, false, true, true, true]);

  const { polygons, portals } = JSON.parse(...(await contentsOf('hall.json')));
  const east = polygons.filter(({ corners }) => corners[2][0] > 1);
  assert.ok(east.length && east.every(({ channels, runs, assumed }) => !channels.length && !runs.length && assumed));
  assert.ok(portals.every(({ ends, channels, assumed }) => ends[1][0] < 1 || (!channels.length && assumed.length)));
});

test('only ground over other ground makes a storey', async () => {
  const levels = async (triangles) =>
    storeysOf((await build(triangles)).graph).map(({ level }) => Math.round(level * 10) / 10);
  assert.is((await levels(ramp([0, 30], [0, 4], [0, 9]))).length, 1);
  assert.equal(await levels([6, 0, 2.5].flatMap((z) => floor([0, 5], [0, 5], z))), [0, 2.5, 6]);
});

test('a wrong export says what to give, and writes nothing', async () => {
  assert.match(
    se2nav('export', FILE, '-o', scratch('none.yaml')).stderr,
    /give --storey; the storeys are 0 \(z = 0 m\), 1 \(z = 3 m\)/,
  );
  assert.not.ok(existsSync(scratch('none.pgm')));
  assert.match(se2nav('export', FILE, '-o', scratch('x.glb'), '--path', 'p.json').stderr, /pictures only/);
  await fails(() => exportFiles(MESH.graph, 'mesh.fbx', {}), 'file', /end its name in .glb/);
  await fails(() => exportFiles(MESH.graph, 'a.png', { storey: 2 }), 'bad-setting', /no storey 2/);
  await fails(() => exportFiles(MESH.graph, 'a.png', { heights: [7, 8] }), 'bad-setting', /no ground/);
  await fails(
    () => exportFiles(MESH.graph, 'a.png', { resolution: 1e-5 }),
    'too-large',
    /--resolution of 0.001 or more/,
  );
});

test('a path is read back from CSV, and a query without one keeps its row', () => {
  const read = (text) => parseCsv(text, { columns: true, cast: true });
  se2nav('plan', FILE, ...ENDS, '-o', scratch('path.csv'));
  assert.equal(read(readFileSync(scratch('path.csv'))), PLAN.poses);
  const queries = scratch(
    'queries.json',
    JSON.stringify([
      { start: pose(0, 0), goal: TO },
      { start: FROM, goal: TO },
    ]),
  );
  assert.equal(read(se2nav('plan', FILE, '--queries', queries, '--format', 'csv').stdout), [
    { query: 0, status: 'start-off-mesh', time: '', x: '', y: '', z: '', yaw: '' },
    ...PLAN.poses.map((each) => ({ query: 1, status: 'ok', ...each })),
  ]);
});

test("a path passes through ROS 2's serialization of nav_msgs/Path unchanged", () => {
  const types = {
    'geometry_msgs/PoseStamped': 'std_msgs/Header header\ngeometry_msgs/Pose pose',
    'std_msgs/Header': 'builtin_interfaces/Time stamp\nstring frame_id',
    'geometry_msgs/Pose': 'geometry_msgs/Point position\ngeometry_msgs/Quaternion orientation',
    'geometry_msgs/Point': 'float64 x\nfloat64 y\nfloat64 z',
    'geometry_msgs/Quaternion': 'float64 x\nfloat64 y\nfloat64 z\nfloat64 w',
  };
  const parts = Object.entries(types).map(([name, fields]) => `\n${'='.repeat(80)}\nMSG: ${name}\n${fields}`);
  const definition = rosmsg.parse(`std_msgs/Header header\ngeometry_msgs/PoseStamped[] poses${parts.join('')}`, {
    ros2: true,
  });
  const path = se2nav('plan', FILE, ...ENDS, '--format', 'ros', '--frame', 'utm').json();
  const read = new ros2.MessageReader(definition).readMessage(new ros2.MessageWriter(definition).writeMessage(path));
  assert.equal(
    [JSON.parse(JSON.stringify(read)), read.header.frame_id, read.poses.length],
    [path, 'utm', PLAN.poses.length],
  );
  read.poses.forEach(({ header: { stamp }, pose: { position, orientation } }, i) => {
    const { time, yaw, ...point } = PLAN.poses[i];
    const ahead = new Vector3(1, 0, 0).applyQuaternion(orientation);
    assert.equal({ ...position }, point);
    near(turn(Math.atan2(ahead.y, ahead.x), yaw), 0, 1e-9);
    near(stamp.sec + stamp.nanosec / 1e9, time, 1e-9);
  });
});

test.run();
