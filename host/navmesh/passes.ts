// Chooses the passes between regions. Of all the joints between two, they are the widest, and the widest with other yaws: a
// robot may pass facing either way.
import { arcsMeet, countOf } from './arcs.ts';
import { ARC, FROM, JOINT_WORDS, type Joints, NEXT, NO_JOINT, SIDE, TO } from './joints.ts';
import type { Sectors } from './sectors.ts';
import { NO_BOTTLENECK, PEAK_SECTOR, PEAK_WORDS, tileBeyond, type TileRegions, WITHIN } from './tile-regions.ts';
import { BOTTLENECK_SHARE } from './watershed.ts';

/** Two regions, and the first of the joints between them. */
interface Border {
  from: number;
  side: number;
  to: number;
  first: number;
  /** Another border of the same first region. */
  sibling: Border | undefined;
}

type Cuts = readonly TileRegions[];

/** The tile's records. It must have been cut, and so must those beyond its east and north sides. */
export function passesOf(graph: Sectors, tile: number, joints: Joints, cuts: Cuts): Int32Array {
  const { tiles, tileSectors } = graph.polygons;
  const { words } = joints;
  const passes: number[] = [];
  for (const { from, side, to, first } of bordersOf(graph, tile, joints, cuts)) {
    const other = tileBeyond(tiles, tile, side);
    const wide = BOTTLENECK_SHARE * Math.min(yawsAtPeak(graph, cuts, tile, from), yawsAtPeak(graph, cuts, other, to));
    const widest = widestOf(graph, words, first, NO_JOINT);
    for (const joint of [widest, widestOf(graph, words, first, widest)]) {
      if (joint === NO_JOINT) continue;
      const sector = narrowerOf(graph, words, joint);
      const isBeyond =
        side === WITHIN ? cuts[tile].regionOf[sector - tileSectors[tile]] === to : sector === words[joint + TO];
      const bottleneck = 2 * (sector - tileSectors[isBeyond ? other : tile]) + Number(isBeyond);
      if (countOf(words[joint + ARC]) < wide) passes.push(from, side, to, bottleneck);
      else if (joint === widest) passes.push(from, side, to, NO_BOTTLENECK);
    }
  }
  return new Int32Array(passes);
}

function bordersOf({ polygons }: Sectors, tile: number, { words, end }: Joints, cuts: Cuts): Border[] {
  const { tiles, tileSectors } = polygons;
  const { regionOf, peaks } = cuts[tile];
  const first = tileSectors[tile];
  const borders: Border[] = [];
  const byRegion = new Array<Border | undefined>(peaks.length / PEAK_WORDS);
  for (let joint = 0; joint < end; joint += JOINT_WORDS) {
    const side = words[joint + SIDE];
    const own = regionOf[words[joint + FROM] - first];
    if (side === WITHIN && own === regionOf[words[joint + TO] - first]) continue;
    const other = tileBeyond(tiles, tile, side);
    const beyond = cuts[other].regionOf[words[joint + TO] - tileSectors[other]];
    const from = side === WITHIN ? Math.min(own, beyond) : own;
    const to = own + beyond - from;
    let border = byRegion[from];
    while (border && (border.to !== to || border.side !== side)) border = border.sibling;
    if (!border) borders.push((byRegion[from] = border = { from, side, to, first: NO_JOINT, sibling: byRegion[from] }));
    words[joint + NEXT] = border.first;
    border.first = joint;
  }
  return borders;
}

/** Of a list of joints, among those that share no yaw with the one to `avoid`. Of two as wide, the one with more ground. */
function widestOf(graph: Sectors, joints: Int32Array, first: number, avoid: number): number {
  let widest = NO_JOINT;
  for (let joint = first, most = 0; joint !== NO_JOINT; joint = joints[joint + NEXT]) {
    const yaws = countOf(joints[joint + ARC]);
    if (yaws < most || (avoid !== NO_JOINT && arcsMeet(joints[joint + ARC], joints[avoid + ARC], graph.arcYaws.total)))
      continue;
    if (yaws > most || areaAt(graph, joints, joint) > areaAt(graph, joints, widest)) widest = joint;
    most = yaws;
  }
  return widest;
}

function yawsAtPeak({ polygons, sectorArcs }: Sectors, cuts: Cuts, tile: number, region: number): number {
  return countOf(sectorArcs[polygons.tileSectors[tile] + cuts[tile].peaks[PEAK_WORDS * region + PEAK_SECTOR]]);
}

function areaAt(graph: Sectors, joints: Int32Array, joint: number): number {
  return graph.polygons.subcellArea(graph.polygonOf[narrowerOf(graph, joints, joint)]);
}

function narrowerOf({ sectorArcs }: Sectors, joints: Int32Array, joint: number): number {
  const from = joints[joint + FROM];
  const to = joints[joint + TO];
  return countOf(sectorArcs[to]) < countOf(sectorArcs[from]) ? to : from;
}
