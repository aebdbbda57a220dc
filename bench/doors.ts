// npm run bench:doors: in how many of 100 random placements a robot gets through an opening that is a little wider than it is.
import type { Point3 } from '../host/base/bounds.ts';
import { rotate } from '../host/base/polygon.ts';
import { seededRandom } from '../host/base/random.ts';
import { type BuildOptions, createEngine, type Scene } from '../host/index.ts';
import { extentsOf } from '../host/robot/footprint.ts';
import { resolveRobot } from '../host/robot/spec.ts';
import { printTable } from './measure.ts';

interface Opening {
  length: number;
  /** How many steps it has, of 0.18 m each. */
  steps: number;
}

const PLACEMENTS = 100;
const RISE = 0.18;
const SPARES = [-0.01, 0.06, 0.08, 0.1, 0.12, 0.17, 0.25, 0.4];
const OPENINGS: Record<string, Opening> = {
  door: { length: 0.15, steps: 0 },
  corridor: { length: 2, steps: 0 },
  stairs: { length: 1.96, steps: 7 },
};
const ROWS: Record<string, BuildOptions> = {
  '`anymal`': {},
  '`anymal`, `--method plain`': { method: 'plain' },
  '`anymal`, `--cell-size 0.05`': { cellSize: 0.05 },
  '2.1 × 0.8 m, turning about one end': {
    robot: { footprint: '[[1.7, 0.4], [-0.4, 0.4], [-0.4, -0.4], [1.7, -0.4]]' },
  },
};

const engine = await createEngine({ backend: 'cpu' });
for (const [kind, opening] of Object.entries(OPENINGS)) {
  const rows = [[`${kind}, m to spare`, ...SPARES.map(String)]];
  for (const [name, options] of Object.entries(ROWS)) {
    rows.push([name]);
    for (const spare of SPARES) rows.at(-1)!.push(`${await passes(opening, spare, options)}`);
  }
  printTable(rows);
}

async function passes(opening: Opening, spare: number, options: BuildOptions): Promise<number> {
  const [[back, front], [right, left]] = extentsOf(resolveRobot(options.robot).footprint);
  const [start, goal] = [-front - 0.4, opening.length - back + 0.4];
  const quads = quadsOf(opening, (left - right + spare) / 2, [start + back - 0.4, goal + front + 0.4]);
  const random = seededRandom(1);
  let count = 0;
  for (let i = 0; i < PLACEMENTS; i++) {
    const [yaw, dx, dy] = [2 * Math.PI * random(), 2 * random(), 2 * random()];
    const placed = ([x, y, z]: Point3) => rotate([[x, y]], yaw).map(([u, v]) => ({ x: u + dx, y: v + dy, z, yaw }))[0];
    const scene: Scene = {
      positions: quads
        .flat()
        .map(placed)
        .flatMap(({ x, y, z }) => [x, y, z]),
      indices: quads.flatMap((_, quad) => [0, 1, 2, 0, 2, 3].map((corner) => 4 * quad + corner)),
    };
    const mesh = await engine.build(scene, options);
    if (mesh.areConnected(placed([start, 0, 0]), placed([goal, 0, RISE * opening.steps]))) count++;
  }
  return count;
}

/** The ground from one end to the other, and the three faces of the wall on each side of the opening, which begins at x = 0. */
function quadsOf({ length, steps }: Opening, half: number, [from, to]: number[]): Point3[][] {
  const side = half + 0.6;
  const risers = Array.from({ length: steps }, (_, i) =>
    [i, i + 1].map((level) => [(i * length) / steps, RISE * level]),
  );
  const profile = [[from, 0], ...risers.flat(), [to, RISE * steps]];
  const outline = [[0, side], [0, half], [length, half], [length, side]]; // prettier-ignore
  const pairsOf = (corners: number[][]) => corners.slice(1).map((end, i) => [...corners[i], ...end]);
  // prettier-ignore
  return [
    ...pairsOf(profile).map(([x0, z0, x1, z1]): Point3[] => [[x0, -side, z0], [x1, -side, z1], [x1, side, z1], [x0, side, z0]]),
    ...[1, -1].flatMap((y) =>
      pairsOf(outline).map(([x0, y0, x1, y1]): Point3[] => [[x0, y * y0, 0], [x1, y * y1, 0], [x1, y * y1, 3], [x0, y * y0, 3]]),
    ),
  ];
}
