import { FULL_TURN } from '../../base/angles.ts';
import { cssOf } from '../../navmesh/colours.ts';
import type { YawRange } from '../../navmesh/fit.ts';
import { svgElement } from '../dom.ts';

const UNLIT = 0xd5dae1;
/** The share of a wedge that is drawn, which leaves a gap to the next. */
const DRAWN = 0.9;
/** In channels. */
const ROUNDING = 1e-6;

/**
 * Draws a wedge for each channel, and over them the layers of yaws in their order, cut at the same places. All is turned
 * by `bearing`, so that a wedge points as its heading does in the view.
 */
export function drawRose(
  svg: Element,
  channels: number,
  bearing: number,
  layers: { ranges: YawRange[]; colour: number }[],
): void {
  const at = (radius: number, turns: number) => {
    const angle = bearing + turns * FULL_TURN;
    return [radius * Math.cos(angle), -radius * Math.sin(angle)].map((value) => value.toFixed(2));
  };
  // These count channels from the edge at which channel 0 begins.
  const wedgesBetween = (first: number, last: number, radius: number, colour: number) => {
    const arc = `A${radius} ${radius} 0 0 0`;
    const wedges: Element[] = [];
    for (let channel = Math.floor(first + ROUNDING); channel < last - ROUNDING; channel++) {
      const [low, high] = [Math.max(first, channel), Math.min(last, channel + 1)];
      const [from, middle, to] = [-DRAWN, 0, DRAWN].map((side) =>
        at(radius, (low + high - 1 + side * (high - low)) / 2 / channels),
      );
      // The outline keeps a sliver visible.
      const outline = high - low < DRAWN && { stroke: cssOf(colour), 'stroke-width': '0.5' };
      wedges.push(
        svgElement('path', { d: `M0 0L${from}${arc} ${middle}${arc} ${to}Z`, fill: cssOf(colour), ...outline }),
      );
    }
    return wedges;
  };
  const edgeAt = (yaw: number) => (yaw / FULL_TURN) * channels + 0.5;
  const lit = layers.flatMap(({ ranges, colour }) =>
    ranges.flatMap(([from, to]) => wedgesBetween(edgeAt(from), edgeAt(to), 40, colour)),
  );
  const wedges = [...wedgesBetween(0, channels, 30, UNLIT), ...lit];
  const labels = ['x', 'y'].map((axis, i) => {
    const [x, y] = at(46, i / 4);
    return svgElement(
      'text',
      { x, y, dy: '3', 'text-anchor': 'middle', 'font-size': '10', fill: 'currentColor' },
      axis,
    );
  });
  svg.setAttribute('viewBox', '-52 -52 104 104');
  svg.replaceChildren(...wedges, svgElement('circle', { r: '9', fill: 'white' }), ...labels);
}
