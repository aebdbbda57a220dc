// npm run bench:online [plot.svg]: a camera walks down a long gallery. Each frame is integrated and the mesh updated,
// and now and then the whole mesh is rebuilt for comparison, as in the paper.
import { writeFileSync } from 'node:fs';
import { type Box, cameraRays, capture } from '../examples/sensor.ts';
import { seededRandom } from '../host/base/random.ts';
import { createEngine, createMap } from '../host/index.ts';
import { mean, millisecondsOf, printMachine, printTable } from './measure.ts';

const [FRAMES, STRIDE, REBUILD_EVERY] = [1000, 0.1, 50];

/** A gallery 5 m wide and 2.6 m high, with a pillar, a bench and a shelf every 3 m. */
function galleryAround(x: number): Box[] {
  const along: [number, number] = [x - 10, x + 10];
  const bays = [0, 1, 2, 3].map((bay) => 3 * (Math.floor(x / 3) + bay - 1));
  // prettier-ignore
  return [
    [along, [-3, 3], [-1, 0]], [along, [-3, 3], [2.6, 3]], [along, [-3, -2.5], [0, 3]], [along, [2.5, 3], [0, 3]],
    ...bays.flatMap((at): Box[] => [
      [[at, at + 0.3], [1.2, 1.5], [0, 3]], [[at + 1, at + 2.2], [-1.8, -1.3], [0, 0.45]], [[at + 1, at + 2], [2.1, 2.5], [0.7, 1.8]],
    ]),
  ];
}

const [map, engine, random, rays] = [
  await createMap(),
  await createEngine({ backend: 'cpu' }),
  seededRandom(1),
  cameraRays(),
];
const local: number[] = [];
const global: [frame: number, ms: number][] = [];
for (let i = 0; i < FRAMES; i++) {
  const frame = capture(galleryAround(i * STRIDE), rays, [i * STRIDE, 0, 0.9], 0.6 * Math.sin(i / 8), 0.5, random);
  local.push(await millisecondsOf(() => Promise.all([map.integrate(frame), map.update()])));
  if ((i + 1) % REBUILD_EVERY === 0)
    global.push([i, await millisecondsOf(async () => engine.build(await map.surface()))]);
}

printMachine();
console.log(
  `${FRAMES} frames of ${rays.length} points over ${FRAMES * STRIDE} m; ${map.mesh.summary.area.total.toFixed(0)} m² mapped`,
);
const tenths = (times: number[]) => [mean(times.slice(0, times.length / 10)), mean(times.slice(-times.length / 10))];
const row = (name: string, times: number[], [first, last] = tenths(times)) => [
  name,
  mean(times),
  Math.max(...times),
  first,
  last,
  last / first,
];
printTable([
  ['ms', 'mean', 'peak', 'first tenth', 'last tenth', 'last / first'],
  row('integration and local update', local),
  row(
    'global rebuild',
    global.map(([, ms]) => ms),
  ),
]);
if (process.argv[2]) writeFileSync(process.argv[2], plot());
await map.close();

function plot(): string {
  const top = 250 * Math.ceil(Math.max(...global.map(([, ms]) => ms)) / 250);
  const at = (frame: number, ms: number) => [
    (60 + (620 * frame) / FRAMES).toFixed(1),
    (290 - (270 * ms) / top).toFixed(1),
  ];
  const line = (points: number[][], colour: string) =>
    `<polyline points="${points.map(([frame, ms]) => at(frame, ms)).join(' ')}" fill="none" stroke="${colour}" stroke-width="1.5"/>`;
  const label = ([x, y]: string[], text: string, anchor: string, colour = '#333') =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${text}</text>`;
  const ticks = [0, 0.25, 0.5, 0.75, 1];
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" width="710" height="320" font-family="sans-serif" font-size="12">',
    '<rect width="710" height="320" fill="white"/>',
    ...ticks.map(
      (share) =>
        line(
          [
            [0, share * top],
            [FRAMES, share * top],
          ],
          '#ddd',
        ) + label(at(-8, (share - 0.015) * top), `${Math.round(share * top)} ms`, 'end'),
    ),
    ...ticks.map((share) => label(at(share * FRAMES, -0.07 * top), `${share * FRAMES * STRIDE} m`, 'middle')),
    line(global, '#d9730d') + label(at(20, 0.92 * top), 'global rebuild', 'start', '#d9730d'),
    line(
      local.map((ms, frame) => [frame, ms]),
      '#2878dc',
    ) + label(at(20, 0.85 * top), 'integration and local update', 'start', '#2878dc'),
    '</svg>\n',
  ].join('\n');
}
