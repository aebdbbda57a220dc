// What commands print. Results go to standard output; notes and progress go to standard error.
import type { NavMesh } from '../api/mesh.ts';
import { count } from '../base/format.ts';
import { show } from '../base/validate.ts';
import { summaryOf } from '../robot/describe.ts';

export interface OutputFlags {
  json?: boolean;
}

export type Row = [label: string, text: string];

const MOSTLY_ASSUMED =
  "Most plans will be unconfirmed: scan the floor and the robot's headroom from nearer, or plan with --assume.";
const BAR_WIDTH = 30;
/** Work that ends sooner than this many milliseconds shows no bar. */
const BAR_DELAY = 300;
/** Where there is no terminal, as in a log, a line is written after this many times as long, again and again. */
const LINE_DELAYS = 33;

export function report({ json }: OutputFlags, value: unknown, describe: () => string[]): void {
  console.log(json ? JSON.stringify(value) : describe().map(printable).join('\n'));
}

export function note(line: string): void {
  console.error(printable(line));
}

export function table(rows: Row[]): string[] {
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, text]) => label.padEnd(width) + text);
}

/** Draws a bar on a terminal, and takes it away when the share reaches 1. Elsewhere, writes a line every 10 s. */
export function progressBar(
  label: string,
  stream: Pick<NodeJS.WriteStream, 'isTTY' | 'write'> = process.stderr,
  delay = BAR_DELAY,
): (share: number) => void {
  let since = performance.now();
  return (share) => {
    if (performance.now() - since < (stream.isTTY ? delay : LINE_DELAYS * delay)) return;
    if (!stream.isTTY) {
      since = performance.now();
      if (share < 1) stream.write(`${label}: ${Math.floor(100 * share)}%\n`);
      return;
    }
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
    stream.write(`\r\x1b[K${share < 1 ? `${label} [${bar}] ${Math.floor(100 * share)}%` : ''}`);
  };
}

export function meshRows({ robot, settings, summary, zones, links }: NavMesh): Row[] {
  const { total, safe, restricted, assumed, largestComponent } = summary.area;
  const { cellSize, channels, clearance, method } = settings;
  const area = (value: number) => `${value.toFixed(1)} m²`;
  const { slow = 0, crouched = 0 } = summary.hindered ?? {};
  const keepOut = zones.filter(({ speed }) => !speed).length;
  const rows: (Row | 0)[] = [
    ['Robot', summaryOf(robot)],
    ['Settings', `${cellSize} m cells, ${channels} channels, ${clearance} m clearance, ${method} method`],
    ['Area', `${area(total)}: ${area(safe)} safe, ${area(restricted)} restricted`],
    assumed && ['Confirmed', `${area(total - assumed)}; the other ${area(assumed)} are assumed`],
    assumed > total / 2 ? ['', MOSTLY_ASSUMED] : 0,
    slow && ['Slow', area(slow)],
    crouched && ['Crouched', area(crouched)],
    zones.length && ['Zones', `${count(keepOut)} to keep out of, ${count(zones.length - keepOut)} slow`],
    links.length && [
      'Links',
      show([...new Set(links.map(({ id }) => id))])
        .slice(1)
        .replace(/]$/, ''),
    ],
    ['Components', `${count(summary.components)}; the largest has ${area(largestComponent)}`],
    ['Polygons', count(summary.polygons)],
  ];
  return rows.filter((row) => row !== 0);
}

export function backendRow({
  backend,
  adapter,
  reason,
}: {
  backend: string;
  adapter: string | null;
  reason: string;
}): Row {
  return ['Backend', `${backend.toUpperCase()}${adapter ? `, ${adapter}` : ''}: ${reason}`];
}

/** Names come from files, and must not steer the terminal. */
function printable(line: string): string {
  return line.replace(/\p{Cc}/gu, '\ufffd');
}
