// npm run bench:server [scene]: plans over loopback, alone and beside builds, against the library's own rate.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { extname } from 'node:path';
import { text } from 'node:stream/consumers';
import { createEngine, loadScene } from '../host/index.ts';
import { DEFAULT_SCENE, median, millisecondsOf, printMachine, printTable, queriesFor } from './measure.ts';

const CLIENTS = 16;
const SECONDS = 30;
const file = process.argv[2] ?? DEFAULT_SCENE;
const contents = readFileSync(file);
const mesh = await (await createEngine({ backend: 'cpu' })).build(await loadScene(file));
const queries = queriesFor(file, mesh).filter(({ start, goal }) => mesh.plan(start, goal).status === 'ok');

const server = spawn(process.execPath, ['--import', 'tsx', 'host/cli.ts', 'serve', '--port', '0', '--json'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
const { url } = JSON.parse((await once(server.stdout, 'data'))[0]);
const upload = (name: string) => call('PUT', `/v1/meshes/${name}?format=${extname(file).slice(1)}`, contents);
await upload('site');
await load(5, true);

const rounds: number[] = [];
for (let round = 0; round < 9; round++)
  rounds.push(await millisecondsOf(() => queries.forEach(({ start, goal }) => mesh.plan(start, goal))));
const ownRate = (1000 * queries.length) / median(rounds);

printMachine();
console.log(
  `${file}: ${CLIENTS} clients for ${SECONDS} s. The library alone makes ${ownRate.toFixed(0)} plans a second.`,
);
const rows = [['', 'plans a second', '× library', 'median, ms', 'p99, ms', 'failed', 'builds', 'MB, by third']];
for (const isBuilding of [false, true]) {
  const { latencies, failed, builds, memory } = await load(SECONDS, isBuilding);
  const rate = latencies.length / SECONDS;
  const thirds = [0, 1, 2].map((i) => median(memory.slice((i * memory.length) / 3, ((i + 1) * memory.length) / 3)));
  const quantiles = [0.5, 0.99].map((share) => latencies[Math.floor(share * latencies.length)].toFixed(0));
  const figures = [rate.toFixed(0), (rate / ownRate).toFixed(2), ...quantiles, failed, builds, thirds.join(', ')];
  rows.push([isBuilding ? 'while building' : 'alone', ...figures.map(String)]);
}
printTable(rows);
server.kill();

async function call(method: string, path: string, body?: string | Buffer) {
  const [response] = await once(request(url + path, { method }).end(body), 'response');
  return JSON.parse(await text(response));
}

async function load(seconds: number, isBuilding: boolean) {
  const result = { latencies: [] as number[], memory: [] as number[], failed: 0, builds: 0 };
  const end = performance.now() + 1000 * seconds;
  const repeat = async (action: () => Promise<boolean>) => {
    while (performance.now() < end) if (!(await action().catch(() => false))) result.failed++;
  };
  let next = 0;
  const plan = async () => {
    const began = performance.now();
    const { start, goal } = queries[next++ % queries.length];
    const { status } = await call('POST', '/v1/meshes/site/plan', JSON.stringify({ start, goal }));
    result.latencies.push(performance.now() - began);
    return status === 'ok';
  };
  const build = async () => {
    result.builds++;
    return (await upload('other')).polygons === mesh.summary.polygons;
  };
  const watch = async () => {
    await new Promise((resolve) => setTimeout(resolve, 200));
    return result.memory.push((await call('GET', '/healthz')).megabytes) > 0;
  };
  await Promise.all([...Array(CLIENTS).fill(plan), watch, ...(isBuilding ? [build] : [])].map(repeat));
  result.latencies.sort((a, b) => a - b);
  return result;
}
