// How a scene is coloured: as its file says, by label, or plainly. Ground that the robot must keep off is always red.
import { Color } from 'three';
import type { Preview, PreviewChunk } from '../../api/preview-format.ts';
import { listOf } from '../../base/label-ids.ts';
import { speedsOf } from '../../base/labels.ts';
import type { Robot } from '../../robot/robot.ts';
import { FORBIDDEN } from './palette.ts';

export type SceneColouring = 'own' | 'labels' | 'plain';
export type VertexPainter = (chunk: PreviewChunk, vertex: number) => number;

/** Muted, and none of them blue, orange or red, so that the navmesh stands out. */
const LABEL_COLOURS = [0x9cc58a, 0xc9a7d6, 0xe3d27f, 0x8ccbc3, 0xb9997c, 0xe7b3c3, 0xa9aee0, 0xc3cf9b, 0x8d9aa8];
/** From the colour at the floor to the one at so many metres above it. Seen from the top, that tells a table from it. */
const POINT_RAMP = { low: 0xc4cbd4, high: 0x4a566b, metres: 1.5 };
const FACE_RAMP = { low: 0xf1eee8, high: 0xd3cec3, metres: 0.6 };
const RAMP_STEPS = 32;
/** A floor's points lie up to this many metres under it. */
const FLOOR_NOISE = 0.15;

export function labelText(entry: Preview['labelNames'][number]): string {
  return listOf(entry).join(', ');
}

/** A colour for each text that the previews' faces and points are labelled with. */
export function labelColoursOf(previews: Preview[]): Map<string, number> {
  const texts = new Set(previews.flatMap(({ labelNames }) => labelNames.map(labelText)).filter(Boolean));
  return new Map([...texts].map((text, i) => [text, LABEL_COLOURS[i % LABEL_COLOURS.length]]));
}

function forbiddenIds({ labelNames }: Preview, { terrain = {} }: Robot): boolean[] {
  return Array.from(speedsOf({ names: labelNames }, terrain), (speed) => speed === 0);
}

export function vertexPainter(
  preview: Preview,
  style: {
    colouring: SceneColouring;
    labelColours: Map<string, number>;
    robot: Robot;
    floors: number[];
    isFromTop: boolean;
  },
): VertexPainter {
  const { colouring, labelColours, robot, floors, isFromTop } = style;
  const isForbidden = forbiddenIds(preview, robot);
  const byLabel = preview.labelNames.map((entry, id) => {
    if (isForbidden[id]) return FORBIDDEN;
    return colouring === 'labels' ? labelColours.get(labelText(entry)) : undefined;
  });
  const { low, high, metres } = preview.chunks[0]?.indices.length ? FACE_RAMP : POINT_RAMP;
  const shadeAt = (step: number) => new Color(low).lerp(new Color(high), step / RAMP_STEPS).getHex();
  const ramp = Array.from({ length: RAMP_STEPS + 1 }, (_, step) => shadeAt(step));
  return ({ labels, colours, indices, positions }, vertex) => {
    const ofLabel = labels.length ? byLabel[labels[vertex]] : undefined;
    if (ofLabel !== undefined) return ofLabel;
    const at = 3 * vertex;
    if (colouring === 'own' && colours.length) return (colours[at] << 16) | (colours[at + 1] << 8) | colours[at + 2];
    // From the side, light shows a face's shape, and a shade for each vertex would blotch the walls.
    if (indices.length && !isFromTop) return low;
    const z = preview.origin[2] + positions[at + 2];
    const share = (z - (floors.findLast((level) => level - FLOOR_NOISE < z) ?? floors[0])) / metres;
    return ramp[Math.round(RAMP_STEPS * Math.min(Math.max(share, 0), 1))];
  };
}
