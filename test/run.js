// Runs the test files whose paths hold the given word, or all, a few at a time, and ends with one line of totals.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';

const files = readdirSync('test', { recursive: true }).filter(
  (file) => file.endsWith('.test.js') && file.includes(process.argv[2] ?? ''),
);
let [passed, failed] = [0, 0];

async function runNext() {
  for (let file; (file = files.pop());) {
    const uvu = spawn(process.execPath, [
      '--import',
      'tsx',
      'node_modules/uvu/bin.js',
      join('test', dirname(file)),
      `^${basename(file)}$`,
    ]);
    let output = '';
    for (const stream of [uvu.stdout, uvu.stderr]) stream.on('data', (chunk) => (output += chunk));
    const [code, signal] = await once(uvu, 'close');
    process.stdout.write(signal ? `${output}\n${file} was killed by ${signal}.\n` : output);
    const figure = (label) => Number(new RegExp(`${label}:\\s+(\\d+)`).exec(output)?.[1] ?? NaN);
    passed += figure('Passed') || 0;
    // A crash is a failure too.
    failed += figure('Total') - figure('Passed') || (code === 0 && figure('Total') >= 0 ? 0 : 1);
  }
}

await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, runNext));
if (!passed) failed ||= 1;
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
