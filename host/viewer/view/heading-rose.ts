import { FULL_TURN } from '../../base/angles.ts';
import { cssOf } from '../../navmesh/colours.ts';
import { svgElement } from '../dom.ts';

/** Draws a wedge for each channel, turned by `bearing` so that it points as that heading does in the view. */
export function drawRose(
  svg: Element,
  channels: number,
  bearing: number,
  colourOf: (channel: number) => number | undefined,
): void {
  const at = (radius: number, turns: number) => {
    const angle = bearing + turns * FULL_TURN;
    return [radius * Math.cos(angle), -radius * Math.sin(angle)].map((value) => value.toFixed(2));
  };
  const wedges = Array.from({ length: channels }, (_, channel) => {
    const colour = colourOf(channel);
    const radius = colour === undefined ? 30 : 40;
    const [from, middle, to] = [-0.45, 0, 0.45].map((offset) => at(radius, (channel + offset) / channels));
    const arc = `A${radius} ${radius} 0 0 0`;
    return svgElement('path', { d: `M0 0L${from}${arc} ${middle}${arc} ${to}Z`, fill: cssOf(colour ?? 0xd5dae1) });
  });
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
