// A drawing as SVG or as PNG, with north up.
import { encode } from 'fast-png';
import { area, type Point2 } from '../../base/polygon.ts';
import { cssOf, rgbOf } from '../../navmesh/colours.ts';
import type { Drawing } from './drawing.ts';
import { extentBetween } from './raster.ts';

/** A pixel of a PNG is sampled this many times along each side, with a bit for each sample. */
const SAMPLES = 4;

export function encodeSvg({ west, south, resolution, width, height, layers, grid }: Drawing, title: string): string {
  const paths = layers
    .filter(({ shapes }) => shapes.length)
    .map(({ colour, opacity, shapes }) => {
      const outlines = shapes.map((shape) => {
        const points = shape.map(([x, y]) => [(x - west) / resolution, height - (y - south) / resolution]);
        return `M${points.map((point) => point.map((value) => +value.toFixed(2)).join(' ')).join('L')}Z`;
      });
      return `<path fill="${cssOf(colour)}" fill-opacity="${opacity}" d="${outlines.join('')}"/>`;
    });
  const caption = `${title}; ${grid} m grid`
    .replace(/[<&>]/g, (mark) => `&#${mark.charCodeAt(0)};`)
    .replace(/\p{C}/gu, '\ufffd');
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<title>${caption}</title>`,
    ...paths,
    `<text x="10" y="22" font-family="sans-serif" font-size="15" fill="#ffffff">${caption}</text>`,
    '</svg>\n',
  ].join('\n');
}

export function encodePng(drawing: Drawing): Uint8Array {
  const { width, height, layers } = drawing;
  const data = new Uint8Array(3 * width * height);
  const samples = new Uint16Array(width * height);
  for (const { colour, opacity, shapes } of layers) {
    samples.fill(0);
    for (const shape of shapes) if (area(shape)) cover(samples, drawing, shape);
    const rgb = rgbOf(colour);
    for (let pixel = 0; pixel < samples.length; pixel++) {
      let share = 0;
      for (let bits = samples[pixel]; bits; bits &= bits - 1) share += opacity / SAMPLES ** 2;
      for (let part = 0, at = 3 * pixel; share && part < 3; part++, at++)
        data[at] = Math.round(data[at] + share * (rgb[part] - data[at]));
    }
  }
  return encode({ width, height, data, channels: 3 });
}

/** Sets the bit of every sample that lies inside a convex shape. */
function cover(samples: Uint16Array, drawing: Drawing, shape: readonly Point2[]): void {
  const { west, south, width, height } = drawing;
  const step = drawing.resolution / SAMPLES;
  const within = (metres: number, pixels: number) => Math.min(Math.max(Math.round(metres / step), 0), SAMPLES * pixels);
  const ys = shape.map(([, y]) => within(y - south, height));
  for (let row = Math.min(...ys), end = Math.max(...ys); row < end; row++) {
    const y = south + (row + 0.5) * step;
    const [from, to] = extentBetween(shape, y, y).map((x) => within(x - west, width));
    const first = (height - 1 - Math.floor(row / SAMPLES)) * width;
    for (let pixel = Math.floor(from / SAMPLES); SAMPLES * pixel < to; pixel++) {
      const bits = (1 << Math.min(to - SAMPLES * pixel, SAMPLES)) - (1 << Math.max(from - SAMPLES * pixel, 0));
      samples[first + pixel] |= Math.max(bits, 0) << (SAMPLES * (row % SAMPLES));
    }
  }
}
