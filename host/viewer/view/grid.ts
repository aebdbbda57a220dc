// The grid and the scale bar of the view from the top.
import { metres } from '../../base/format.ts';
import { byId, setText, svgElement } from '../dom.ts';
import type { Viewport } from './viewport.ts';

/** Lines are at least this many pixels apart. */
const LEAST_SPACING = 44;

export function addGrid(viewport: Viewport): void {
  viewport.beforeDrawing.push(() => {
    const { camera, canvas } = viewport;
    byId('scale').hidden = !camera.isFromTop;
    if (!camera.isFromTop) return byId('grid').replaceChildren();

    const perPixel = camera.metresPerPixel();
    const step = roundStep(LEAST_SPACING * perPixel);
    const { x: west, y: north } = viewport.pointAt({ x: 0, y: 0 }, viewport.floor) ?? { x: 0, y: 0 };
    const { clientWidth: width, clientHeight: height } = canvas;
    const multiples = (from: number, to: number) =>
      Array.from({ length: Math.floor(to / step) - Math.ceil(from / step) + 1 }, (_, i) => Math.ceil(from / step) + i);
    const columns = multiples(west, west + width * perPixel).map((i) => ({ i, at: (i * step - west) / perPixel }));
    const rows = multiples(north - height * perPixel, north).map((i) => ({ i, at: (north - i * step) / perPixel }));
    const crisp = (at: number) => Math.floor(at) + 0.5;
    const lines = [
      ...columns.map(({ at }) => `M${crisp(at)} 0V${height}`),
      ...rows.map(({ at }) => `M0 ${crisp(at)}H${width}`),
    ];
    const isNumbered = ({ i }: { i: number }) => i % 2 === 0;
    byId('grid').replaceChildren(
      svgElement('path', { d: lines.join('') }),
      ...columns
        .filter(isNumbered)
        .map(({ i, at }) => svgElement('text', { x: at + 3, y: height - 4 }, metres(i * step))),
      ...rows.filter(isNumbered).map(({ i, at }) => svgElement('text', { x: 3, y: at - 3 }, metres(i * step))),
    );
    byId('scale-bar').style.width = `${step / perPixel}px`;
    setText('scale-length', `${metres(step)} m`);
  });
}

/** The least of 1, 2 and 5 times a power of ten that is no less. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
