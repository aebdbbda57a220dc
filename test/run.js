// Runs the test files whose paths hold the given word, or all, a few at a time, and ends with one line of totals.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { compileInto } from '../scripts/compile.js';

/** These start first, the slowest at the front, so that no core is left idle at the end. */
const SLOW = [
  'install',
  'gpu',
  'tutorials',
  'mapping/explore',
  'viewer/',
  'ros/',
  'server/',
  'kernels',
  'mapping/',
  'commands/',
  'pipeline/',
  'plan/',
  'audit/',
  'package/',
  'exports',
];
/** A file that takes longer is taken to hang. */
const MINUTES = Number(process.env.TEST_MINUTES ?? 6);

const rankOf = (file) => [...SLOW, ''].findIndex((word) => file.includes(word));
const files = readdirSync('test', { recursive: true })
  .filter((file) => file.endsWith('.test.js') && file.includes(process.argv[2] ?? ''))
  .sort((a, b) => rankOf(a) - rankOf(b));
const compiled = mkdtempSync(resolve('node_modules/.tests-'));
const running = new Set();
let [passed, failed] = [0, 0];

/** Each file leads a process group, so this also ends the servers and nodes that it has left. */
function end(child) {
  try {
    if (running.delete(child)) process.kill(-child.pid, 'SIGKILL');
  } catch {
    // None was left.
  }
}

async function run(file) {
  const began = performance.now();
  const child = spawn(process.execPath, ['--enable-source-maps', join(compiled, 'test', file)], { detached: true });
  running.add(child.on('exit', () => end(child)));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const deadline = setTimeout(() => {
    output += `\nIt did not end within ${MINUTES} minutes.\n`;
    end(child);
    for (const stream of child.stdio) stream.destroy();
  }, MINUTES * 60_000);
  const [code, signal] = await once(child, 'close');
  clearTimeout(deadline);

  const figure = (label) => Number(new RegExp(`${label}:\\s+(\\d+)`).exec(output)?.[1] ?? NaN);
  // A crash is a failure too.
  const failures = figure('Total') - figure('Passed') || (code === 0 && figure('Total') >= 0 ? 0 : 1);
  passed += figure('Passed') || 0;
  failed += failures;
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  const verdict = failures ? `, FAILED (${signal ?? `exit code ${code}`})` : '';
  console.log(`test/${file}: ${seconds} s${verdict}\n${output.replaceAll(compiled, process.cwd())}`);
}

process.on('exit', () => (running.forEach(end), rmSync(compiled, { recursive: true })));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
// Under tsx, every process and every thread takes a second or two to start. So all runs from a fresh compiled copy.
await compileInto(compiled, { also: ['bench', 'examples', 'scripts', 'test'], sourcemap: 'inline' });
const manifest = { ...JSON.parse(readFileSync('package.json', 'utf8')), exports: './host/index.js' };
writeFileSync(join(compiled, 'package.json'), JSON.stringify(manifest));
await Promise.all(
  Array.from({ length: Math.min(availableParallelism(), 4) }, async () => {
    while (files.length) await run(files.shift());
  }),
);
if (!passed) failed ||= 1;
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
