import { mkdirSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { capture } from '../../examples/sensor.ts';
import { compose, invert, levelling } from '../../host/base/transform.ts';
import { loadMesh } from '../../host/index.ts';
import { post, roomOf, SENSORS } from '../helpers/driving.js';
import { objOf, pcdOf, scratch, startProgram } from '../helpers/files.js';
import { near, pose } from '../helpers/mesh.js';
import { floor, opening, randomOf, rectangle } from '../helpers/scenes.js';
import { se2nav } from '../helpers/warm-command.js';

const MAP = scratch('site.se2map');
const json = (name, value) => scratch(name, JSON.stringify(value));
const zone = (id, x) => ({ id, outline: rectangle([x, x + 0.2], [0.6, 0.8]), speed: 0 });

function run(...args) {
  const result = se2nav(...args, '--json');
  assert.is(result.status, 0, result.stderr);
  return { ...result.json(), stderr: result.stderr };
}

/** Two sweeps in a room with a post at (1, 0), whose poses are in a world with this way down. */
function recording(name, gravity = [0, 0, -1]) {
  mkdirSync(scratch(name));
  const lines = [0, 1].map((i) => {
    const world = [...roomOf([-3, 3], [-2, 2]), post(1, 0)];
    const frame = capture(world, SENSORS.rings32.rays, [0.1 * i - 1, 0, 0.7], 0, 0, randomOf(i));
    scratch(`${name}/${i}.pcd`, pcdOf(frame.points));
    const { position, orientation } = compose(invert(levelling(gravity)), frame.pose);
    return `${[i, ...position, ...orientation].join(' ')}\n`;
  });
  return ['stream', scratch(name), '--trajectory', scratch(`${name}.txt`, lines.join('')), '-o', scratch('out.se2nav')];
}

test('every command takes a saved map, for its own robot or another, with its zones', async () => {
  const scene = scratch('door.obj', objOf(opening(0.6, 0.2)));
  const built = ['build', scene, '--up', 'z', '--robot', 'go2', '--zones', json('zones.json', [zone('bed', 1)])];
  run(...built, '--channels', '32', '-o', scratch('door.se2nav'), '--save-map', MAP);
  const { robot, names } = run('inspect', MAP);
  assert.equal([robot.name, names], ['go2', ['(prior)', 'bed']]);
  run('build', MAP, '-o', scratch('again.se2nav'));
  assert.ok(readFileSync(scratch('again.se2nav')).equals(readFileSync(scratch('door.se2nav'))));

  const way = ['plan', MAP, '--from', '-1.5,0,0,0', '--to', '1.5,0,0', '--json'];
  const statuses = [[], ['--robot', 'husky']].map((flags) => se2nav(...way, ...flags).json().status);
  assert.equal(statuses, ['ok', 'unreachable']);
  assert.is(run('probe', MAP, '--at', '1.1,0.7,0').refusal.name, 'bed');
  assert.is(run('export', MAP, '-o', scratch('site.svg')).files.length, 1);
  const viewer = await startProgram(['host/cli.ts', 'view', MAP, '--robot', 'husky', '--no-open', '--port', '0']);
  assert.match((await viewer.stop()).output, /husky[^]*1 to keep out of/);

  assert.match(se2nav('build', MAP, '--scale', '2').stderr, /site\.se2map: a saved map is a whole scene/);
  assert.match(se2nav(...way.with(1, scratch('door.se2nav')), '--robot', 'go2').stderr, /is built already/);
});

test('a resumed map remembers its gravity, and loses a zone that its file has lost', async () => {
  const stream = [...recording('tilted', [0, 0.6, -0.8]), '--save-map', MAP];
  const zones = (...list) => ['--zones', json('zones.json', list)];
  const others = ['--zones', json('others.json', [zone('c', -1)])];
  run(...stream, '--gravity', '0,3,-4', ...zones(zone('a', 0), zone('b', 1)), ...others);
  const { stderr, jumps } = run(...stream, '--resume', MAP, ...zones(zone('b', 1)));
  const mesh = await loadMesh(MAP);
  assert.equal([mesh.zones.map(({ id }) => id), jumps], [['b', 'c'], 0]); // prettier-ignore
  assert.match(stderr, /keeps \["c"\], from files that are not given/);
  for (const { corners } of mesh.polygons()) near(corners[0][2], 0, 0.03);
  assert.match(se2nav(...stream, '--resume', MAP, '--gravity', '0,0,-1').stderr, /made with --gravity 0,3,-4/);
});

test('a recording is mapped on a prior, and its corrections hold for what the recording shows too', async () => {
  const stream = [
    ...recording('level'),
    '--prior',
    scratch('floor.obj', objOf(floor([-3, 9], [-2, 2]))),
    '--save-map',
    MAP,
  ];
  const fits = async () => {
    const mesh = await loadMesh(scratch('out.se2nav'));
    return [pose(7, 0), pose(0.6, 0)].map((spot) => mesh.isValid(spot));
  };
  run(...stream);
  assert.equal(await fits(), [true, false]);
  const outline = rectangle([0.6, 1.4], [-0.4, 0.4]);
  run(...stream, '--edits', json('edits.json', [{ kind: 'clear', outline, bottom: 0.02, top: 2 }]));
  assert.equal(await fits(), [true, true]);
  assert.match(se2nav(...stream, '--resume', MAP).stderr, /cannot be used with.*--prior/);
});

test('a file of edits that is given again clears nothing more, and a build does not replace what was sensed', async () => {
  const map = scratch('lived.map');
  const clear = { kind: 'clear', outline: rectangle([0.6, 1.4], [-0.4, 0.4]), bottom: 0.02, top: 2 };
  const edits = ['--edits', json('edits.json', [clear])];
  const build = ['build', scratch('floor.obj'), '--up', 'z', '-o', scratch('out.se2nav'), '--save-map', map];
  run(...build, ...edits);
  run(...recording('again'), '--resume', map, '--save-map', map, ...edits);
  run('build', map, '-o', scratch('out.se2nav'), ...edits);
  for (const file of [map, scratch('out.se2nav')]) assert.not((await loadMesh(file)).isValid(pose(0.6, 0)));
  assert.match(se2nav(...build).stderr, /a robot has added to this map/);
});

test('a zone is not lost to a file of the same name elsewhere, nor to an edit with its id', () => {
  mkdirSync(scratch('upstairs'));
  const [map, files] = [scratch('two.se2map'), ['zones.json', 'upstairs/zones.json']];
  const zones = files.flatMap((name, i) => ['--zones', json(name, [zone(`zone ${i}`, i)])]);
  run('build', scratch('floor.obj'), '--up', 'z', '-o', scratch('out.se2nav'), '--save-map', map, ...zones);
  const again = ['build', map, '-o', scratch('out.se2nav')];
  assert.match(se2nav(...again, '--zones', json(files[1], [])).stdout, /1 to keep out of/);
  const edit = { id: 'zone 0', kind: 'floor', outline: rectangle([0, 1], [0, 1]), top: 0 };
  assert.match(
    se2nav(...again, '--edits', json('edits.json', [edit])).stderr,
    /"zone 0" is among the zones and the edits/,
  );
});

test.run();
