// Draws the area that has been mapped against the distance that has been walked, as SVG.

export interface Curve {
  name: string;
  /** Metres walked and square metres mapped, after each frame. */
  points: [walked: number, area: number][];
}

/** In pixels. */
const WIDTH = 710;
const HEIGHT = 340;
const FRAME = { left: 64, right: 690, top: 20, bottom: 296 };
const LEGEND = { left: 430, top: 226, lineHeight: 18, sampleLength: 24 };
/** In metres and in square metres. */
const DISTANCE_TICK = 25;
const AREA_TICK = 25;
const COLOURS = ['#2878dc', '#d9730d'];

/** `reachable` is the area that there is to map. */
export function plotOf(curves: Curve[], reachable: number): string {
  const distances = ticksTo(Math.max(...curves.map(({ points }) => points.at(-1)![0])), DISTANCE_TICK);
  const areas = ticksTo(reachable, AREA_TICK);
  const xOf = (walked: number) => Math.round(FRAME.left + ((FRAME.right - FRAME.left) * walked) / distances.at(-1)!);
  const yOf = (area: number) => Math.round(FRAME.bottom - ((FRAME.bottom - FRAME.top) * area) / areas.at(-1)!);
  const rule = (area: number, style: string) => `<path d="M${FRAME.left} ${yOf(area)}H${FRAME.right}" ${style}/>`;

  const draw = ({ name, points }: Curve, i: number) => {
    const pixels = points.map(([walked, area]) => [xOf(walked), yOf(area)]);
    const [endX, endY] = pixels.at(-1)!;
    const stroke = `fill="none" stroke="${COLOURS[i]}" stroke-width="2"`;
    const legendY = LEGEND.top + i * LEGEND.lineHeight;
    return [
      `<polyline points="${pixels.join(' ')}" ${stroke}/>`,
      `<circle cx="${endX}" cy="${endY}" r="4" fill="${COLOURS[i]}"/>`,
      `<path d="M${LEGEND.left} ${legendY}h${LEGEND.sampleLength}" ${stroke}/>`,
      text(LEGEND.left + LEGEND.sampleLength + 6, legendY + 4, name, 'start'),
    ];
  };
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="12">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...areas.map((area) => rule(area, 'stroke="#ddd"') + text(FRAME.left - 8, yOf(area) + 4, `${area} m²`, 'end')),
    ...distances.map((walked) => text(xOf(walked), FRAME.bottom + 18, `${walked}`, 'middle')),
    text((FRAME.left + FRAME.right) / 2, HEIGHT - 6, 'metres walked', 'middle'),
    rule(reachable, 'stroke="#333" stroke-dasharray="4 4"'),
    text(FRAME.left + 4, yOf(reachable) - 5, 'all reachable ground', 'start'),
    ...curves.flatMap(draw),
    '</svg>\n',
  ].join('\n');
}

/** From 0 to the first multiple of `step` that is not less than `most`. */
function ticksTo(most: number, step: number): number[] {
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => i * step);
}

function text(x: number, y: number, words: string, anchor: string): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="#333">${words}</text>`;
}
