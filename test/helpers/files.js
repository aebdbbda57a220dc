import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = mkdtempSync(join(tmpdir(), 'se2nav-test-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

/** A path in a temporary folder, and a file there if it has contents. */
export function scratch(name, contents) {
  if (contents !== undefined) writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

export function objOf(triangles) {
  const vertices = Array.from(
    { length: triangles.length / 3 },
    (_, i) => `v ${triangles.slice(3 * i, 3 * i + 3).join(' ')}\n`,
  );
  return vertices.map((line, i) => (i % 3 === 2 ? `${line}f -3 -2 -1\n` : line)).join('');
}

/** The copy of the sources that `npm test` has compiled, and runs this file from. */
export const COMPILED = fileURLToPath(new URL('../..', import.meta.url));

/** Node's arguments for a program. One such as `host/cli.ts` runs compiled, and any other TypeScript through tsx. */
export function nodeArguments(args) {
  const at = args.findIndex((arg) => /^(host|examples|scripts)\/.*\.[jt]s$/.test(arg));
  if (at >= 0) return args.with(at, join(COMPILED, args[at].replace(/ts$/, 'js')));
  return /\.m?js$/.test(args[0]) ? args : ['--import', 'tsx', ...args];
}

/** Does in a shell what the tutorial's alias does. */
export const SHELL_ALIAS = `se2nav() { "${process.execPath}" "${nodeArguments(['host/cli.ts'])}" "$@"; }`;

/** Runs a program to its own end. */
export function runProgram(args, env = {}) {
  const options = { encoding: 'utf8', timeout: 120_000, env: { ...process.env, FORCE_COLOR: undefined, ...env } };
  const { status, stdout, stderr } = spawnSync(process.execPath, nodeArguments(args), options);
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

export function se2nav(...args) {
  return runProgram(['host/cli.ts', ...args]);
}

/** Starts a program, and waits for it to print an address. `stop` signals it, and gives its exit code and output. */
export async function startProgram(args, env = {}) {
  const child = spawn(process.execPath, nodeArguments(args), { env: { ...process.env, ...env } });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const ended = once(child, 'close').finally(() => process.off('exit', kill));
  let output = '';
  const url = await new Promise((resolve, reject) => {
    const hear = (chunk) => /http:\/\/[\w.]+:\d+/.exec((output += chunk))?.forEach(resolve);
    for (const stream of [child.stdout, child.stderr]) stream.on('data', hear);
    ended.then(() => reject(new Error(output)));
  });
  // A test that fails before it stops the program must not keep the run from ending.
  const handles = [child, child.stdout, child.stderr];
  for (const handle of handles) handle.unref();
  const stop = async (signal = 'SIGINT') => {
    for (const handle of handles) handle.ref();
    child.kill(signal);
    return { status: (await ended)[0], output };
  };
  return { url, stop };
}

export function pcdOf(points) {
  const header = `VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS ${points.length / 3}\nDATA binary\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(Float32Array.from(points).buffer)]);
}
