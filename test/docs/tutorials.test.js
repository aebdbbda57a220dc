// Runs the `sh` blocks of the task pages as a reader would. docs/development.md describes how they are written.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { nodeArguments, scratch, SHELL_ALIAS } from '../helpers/files.js';
import { se2nav } from '../helpers/warm-command.js';

const TASK_PAGES = readdirSync('docs').filter((name) => name.startsWith('from-'));
const PAGES = [
  'README.md',
  ...['tutorial.md', 'crouching.md', 'terrain.md', 'zones.md', 'links.md', 'tours.md', ...TASK_PAGES].map(
    (name) => `docs/${name}`,
  ),
];

/** It stands in for a clone, so that nothing is written into the real one. */
const CLONE = scratch('clone');
mkdirSync(CLONE);
for (const name of ['examples', 'host', 'node_modules', 'package.json', 'scripts', 'tsconfig.json']) {
  symlinkSync(resolve(name), join(CLONE, name));
}

const ENVIRONMENT = { ...process.env, TSX_TSCONFIG_PATH: resolve('tsconfig.json') };

const ROOT = process.cwd();
test.before(() => process.chdir(CLONE));
test.after(() => process.chdir(ROOT));

/** Two pages begin by recording the house. That is slow, and so is done only once. */
let recording;

function run(command) {
  const options = { cwd: CLONE, env: ENVIRONMENT, encoding: 'utf8' };
  // Of a plain command, the shell only splits the words.
  if (/^se2nav [^|&;<>]*$/.test(command)) {
    const { stdout } = spawnSync('sh', ['-c', `printf '%s\\0' ${command}`], options);
    return se2nav(...stdout.split('\0').slice(1, -1));
  }
  if (command !== 'npx tsx examples/record-house.ts')
    return spawnSync('sh', ['-c', `${SHELL_ALIAS}\n${command}`], options);
  return (recording ??= spawnSync(process.execPath, nodeArguments(['examples/record-house.ts']), options));
}

/** Each command, with the comment lines under it. */
function commandsIn(block) {
  const commands = [];
  for (const line of block.replaceAll('\\\n', '').trim().split('\n')) {
    if (line.startsWith('# ')) commands.at(-1).printed.push(line.slice(2));
    else commands.push({ command: line, printed: [] });
  }
  return commands;
}

function check({ command, printed }) {
  const { status, stdout, stderr } = run(command);
  const output = stdout + stderr;
  const expectedStatus = command.endsWith('# exits with 1') ? 1 : 0;
  assert.is(status, expectedStatus, `${command}\n${output}`);
  for (const part of printed) assert.ok(output.includes(part), `${command} did not print "${part}":\n${output}`);
}

for (const page of PAGES) {
  test(`the commands in ${page} do what it says`, () => {
    const text = readFileSync(join(ROOT, page), 'utf8');
    for (const [, name, contents] of text.matchAll(/`([\w.]+)`:\n\n```(?:yaml|csv)\n([^]*?)```/g)) {
      writeFileSync(join(CLONE, name), contents);
    }
    const commands = [...text.matchAll(/^```sh\n([^]*?)```/gm)].flatMap(([, block]) => commandsIn(block));
    assert.ok(commands.length, 'the page has no commands');
    commands.forEach(check);
  });
}

test.run();
