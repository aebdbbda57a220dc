// npm run bench:doors: in how many of 100 random placements the 0.53 m robot gets through each opening.
import { seededRandom } from '../host/base/random.ts';
import { type BuildOptions, createEngine, type Scene } from '../host/index.ts';
import { printTable } from './measure.ts';

const PLACEMENTS = 100;
const WIDTHS = [0.52, 0.6, 0.65, 0.7, 0.75, 0.8, 0.9, 1];
const SETTINGS: Record<string, BuildOptions> = {
  '`--method plain`': { method: 'plain' },
  default: {},
  '`--channels 120`': { channels: 120 },
  '`--channels 120 --cell-size 0.05`': { channels: 120, cellSize: 0.05 },
};

const engine = await createEngine({ backend: 'cpu' });
for (const [kind, length] of [
  ['door', 0.15],
  ['corridor', 2],
] as const) {
  const rows = [[`${kind}, m`, ...WIDTHS.map(String)]];
  for (const [name, options] of Object.entries(SETTINGS)) {
    rows.push([name]);
    for (const width of WIDTHS) rows.at(-1)!.push(`${await passes(width, length, options)}`);
  }
  printTable(rows);
}

async function passes(width: number, length: number, options: BuildOptions): Promise<number> {
  const random = seededRandom(1);
  let count = 0;
  for (let i = 0; i < PLACEMENTS; i++) {
    const yaw = 2 * Math.PI * random();
    const dx = 2 * random();
    const dy = 2 * random();
    const toWorld = (x: number, y: number, z: number) => ({
      x: Math.cos(yaw) * x - Math.sin(yaw) * y + dx,
      y: Math.sin(yaw) * x + Math.cos(yaw) * y + dy,
      z,
      yaw,
    });
    const scene = openingScene(width / 2, length / 2, toWorld);
    if ((await engine.build(scene, options)).areConnected(toWorld(-2, 0, 0), toWorld(2, 0, 0))) count++;
  }
  return count;
}

/** A floor, and the three faces of the wall on each side of the opening. */
function openingScene(
  half: number,
  depth: number,
  toWorld: (x: number, y: number, z: number) => { x: number; y: number; z: number },
): Scene {
  const corners = [toWorld(-3, -1.2, 0), toWorld(3, -1.2, 0), toWorld(3, 1.2, 0), toWorld(-3, 1.2, 0)];
  for (const side of [1, -1]) {
    const outline = [
      [-depth, 1.2],
      [-depth, half],
      [depth, half],
      [depth, 1.2],
    ];
    for (let i = 1; i < outline.length; i++) {
      const [x0, y0] = outline[i - 1];
      const [x1, y1] = outline[i];
      corners.push(
        toWorld(x0, side * y0, 0),
        toWorld(x1, side * y1, 0),
        toWorld(x1, side * y1, 2),
        toWorld(x0, side * y0, 2),
      );
    }
  }
  return {
    positions: corners.flatMap(({ x, y, z }) => [x, y, z]),
    indices: corners.flatMap((_, i) => (i % 4 ? [] : [i, i + 1, i + 2, i, i + 2, i + 3])),
  };
}
