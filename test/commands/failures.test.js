import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, openSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { asOutOfMemory } from '../../host/base/memory.ts';
import { saveMesh } from '../../host/index.ts';
import { COMPILED, nodeArguments, objOf, runProgram, scratch, se2nav, SHELL_ALIAS } from '../helpers/files.js';
import { build, fails, pose, sameBytes } from '../helpers/mesh.js';
import { box, floor } from '../helpers/scenes.js';

const ROOM = scratch('room.obj', objOf(floor([0, 4], [0, 4])));
const OUT = ['-o', scratch('out.se2nav'), '--backend', 'cpu'];

function endsInOneLine({ status, stderr }, pattern) {
  assert.is(status, 1, stderr);
  assert.match(stderr, /^error: [^\n]*\n$/);
  assert.match(stderr, pattern);
}

test('a vast scene of a few faces is refused with its area, and bounds build a part of it', async () => {
  const vast = floor([0, 10000], [0, 10000]);
  endsInOneLine(se2nav('build', scratch('vast.obj', objOf(floor([0, 2000], [0, 2000]))), ...OUT), /4 km².*--bounds/);
  await fails(() => build(vast), 'too-large', /--bounds/);
  const bounds = { min: [100, 100, -1], max: [110, 110, 1] };
  const part = await build(vast, { bounds, vast: 'refuse' });
  assert.ok(part.areConnected(pose(101, 101), pose(109, 109)));
  sameBytes(part, await build(floor([80, 130], [80, 130]), { bounds }));
});

test('a cap on memory ends in one line, and does not disturb a build that fits', () => {
  const capped = (file) => runProgram(['--max-old-space-size=48', 'host/cli.ts', 'build', file, ...OUT, '--json']);
  assert.is(capped(ROOM).json().components, 1);
  const corners = Array.from({ length: 1e6 }, (_, i) => (i % 3) + 1).join(' ');
  endsInOneLine(capped(scratch('heavy.obj', `v 0 0 0\nv 1 0 0\nv 0 1 0\nf ${corners}\n`)), /out of memory/);
});

test('memory that the system refuses is known from a bug', () => {
  const thrownBy = (action) => {
    try {
      action();
    } catch (error) {
      return error;
    }
  };
  assert.is(asOutOfMemory(thrownBy(() => new ArrayBuffer(2 ** 50))).code, 'too-large');
  assert.is(asOutOfMemory(thrownBy(() => new ArrayBuffer(-1))), undefined);
});

test('a fault of our own ends in one line, and shows its stack on request', () => {
  const sabotage = 'data:text/javascript,Math.tan = () => { throw new TypeError("sabotage") }';
  const run = (env) => runProgram(['--import', sabotage, 'host/cli.ts', 'build', ROOM, ...OUT], env);
  endsInOneLine(run({}), /bug \(sabotage\).*SE2NAV_DEBUG/);
  assert.match(run({ SE2NAV_DEBUG: '1' }).stderr, /sabotage\n\s+at /);
});

test('a full disk ends in one line, and leaves the old file whole', () => {
  const old = scratch('old.se2nav', 'old');
  const command = `ulimit -f 1; ${SHELL_ALIAS}; se2nav build examples/house.obj --backend cpu -o "$0"`;
  endsInOneLine(spawnSync('sh', ['-c', command, old], { encoding: 'utf8' }), /old\.se2nav: it is larger than/);
  assert.is(readFileSync(old, 'utf8'), 'old');
  if (!existsSync('/dev/full')) return;
  const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
  const args = nodeArguments(['host/cli.ts', 'inspect', ROOM]);
  endsInOneLine(spawnSync(process.execPath, args, { encoding: 'utf8', stdio }), /standard output: the disk is full/);
});

test('a save clears the drafts of writers that are gone, and nothing else', async () => {
  mkdirSync(scratch('drafts'));
  const gone = spawnSync(process.execPath, ['-e', '']).pid;
  const kept = ['a.se2nav.backup.tmp', `a.se2nav.${process.ppid}-0123abcd.tmp`, `b.se2nav.${gone}-0123abcd.tmp`];
  const stale = [`a.se2nav.${gone}-0123abcd.tmp`, 'a.se2nav.0123abcd.tmp', `a.se2nav.${process.ppid}-00000000.tmp`];
  for (const name of [...kept, ...stale]) scratch(`drafts/${name}`, '');
  utimesSync(scratch(`drafts/${stale[2]}`), 0, 0);
  await saveMesh(scratch('drafts/a.se2nav'), await build(floor([0, 2], [0, 2])));
  assert.equal(readdirSync(scratch('drafts')).sort(), ['a.se2nav', ...kept].sort());
});

test('an empty mesh is blamed on what the scene is measured to lack', () => {
  const cause = (triangles, ...flags) =>
    se2nav('build', scratch('empty.obj', objOf(triangles)), '--up', 'z', ...OUT, ...flags);
  endsInOneLine(cause(box([0, 9], [0, 0.02], [0, 2])), /next to no ground/);
  endsInOneLine(cause(floor([0, 9], [0, 0.3])), /2\.7 m² of level ground are all too narrow/);
  endsInOneLine(cause(floor([0, 4], [4, 0]), '--floors', 'up'), /16\.0 m² of floor face down/);
});

test('threads start whatever flags Node was given', () => {
  const program = `const { createMap } = await import('${COMPILED}host/index.js'); await (await createMap()).close(); console.log('started')`;
  assert.is(runProgram(['--input-type=module', '--stack-size=2000', '-e', program]).stdout, 'started\n');
  assert.is(runProgram(['-e', program], { NODE_OPTIONS: '--input-type=module' }).stdout, 'started\n');
});

test("--version gives the package's", () => {
  assert.is(se2nav('--version').stdout, `${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`);
});

test.run();
