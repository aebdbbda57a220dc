// The `polygons` stage, which turns a window's heightfield into the polygons of its slabs. It runs on the CPU for every
// backend. For each slab, it keeps the patches that lead somewhere (passages.ts), lays the cells out storey by storey
// (layer.ts), and covers those with rectangles (rectangles.ts).
import { CELL, SLAB_HEADER_WORDS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { List } from '../common/containers';
import { Params, Tiling } from '../common/params';
import { Words } from '../common/words';
import { Heightfield } from './heightfield';
import { Layer } from './layer';
import { selectPassages } from './passages';
import { PinchGraph } from './pinch-graph';
import { Postures } from './postures';
import { Records } from './records';
import { RectangleCover } from './rectangles';
import { CELL_ENTRIES, ABOVE_ALL, SPAN, Tile } from './slab-cells';

/**
 * Writes the slabs that have polygons to `slabs`, the last buffer, which grows as need be. Returns their length in words.
 * Each has a header: its x, y and z from the first slab, and the lengths of its four kinds of record, which follow.
 */
export function makePolygons(
  params: Params,
  tiling: Tiling,
  columnStarts: Words,
  surfaces: Words,
  speedLosses: Words,
  postures: Words,
  slabs: usize,
): i32 {
  const arena = Arena.at(slabs);
  const heightfield = arena.make<Heightfield>();
  heightfield.params = params;
  heightfield.columnStarts = columnStarts;
  heightfield.surfaces = surfaces;
  heightfield.slabHeight = tiling.tileSize * CELL;
  heightfield.slabFloor = (tiling.floor % heightfield.slabHeight) - heightfield.slabHeight;

  const spanCount = columnStarts[params.columnsX * params.columnsY];
  const layer = arena.make<Layer>();
  layer.heightfield = heightfield;
  layer.postures = Postures.make(arena, params, postures, tiling.heights, tiling.postures, spanCount);
  layer.speedLosses = speedLosses;
  layer.hasSpeeds = tiling.hasSpeeds !== 0;
  layer.allocate(arena, tiling.tileSize);

  const graph = PinchGraph.make(arena, heightfield, spanCount);
  const cover = RectangleCover.make(arena, layer, tiling.maxRise);
  const start = arena.end;
  let length: usize = 0;
  for (let y = 0; y < tiling.slabsY; y++) {
    for (let x = 0; x < tiling.slabsX; x++) {
      // Each tile's output is moved down over its working memory, to follow that of the tile before.
      const output = slabsOfTile(arena, tiling, graph, cover, x, y);
      const bytes = (<usize>output.length) << 2;
      memory.copy(start + length, changetype<usize>(output.items), bytes);
      length += bytes;
      arena.end = (start + length + 15) & ~15;
    }
  }
  memory.copy(slabs, start, length);
  return <i32>(length >> 2);
}

function slabsOfTile(arena: Arena, tiling: Tiling, graph: PinchGraph, cover: RectangleCover, x: i32, y: i32): List {
  const layer = cover.layer;
  const size = tiling.tileSize;
  const channels = layer.heightfield.params.channelCount;
  const tile = Tile.make(arena, layer.heightfield, size, tiling.west + x * size, tiling.south + y * size);
  const cells = List.make(arena, CELL_ENTRIES * tile.spanCount + 1);
  const output = List.make(arena, 0);

  const postures = layer.postures;
  layer.usePostures(tile.isInDoubt(postures) ? postures.total : postures.heights);
  if (tiling.floor > 0) tile.takeBelow(tiling.floor, postures, cells);
  while (tile.lowest !== ABOVE_ALL) {
    const z = (tile.lowest - tiling.floor) / (size * CELL);
    if (z >= tiling.slabsZ) break;
    const floor = tiling.floor + z * size * CELL;
    tile.takeBelow(floor + size * CELL, postures, cells);
    if (!cells.length) continue;

    // The slab's working memory begins after its header, so that the records are only ever moved down.
    arena.words(SLAB_HEADER_WORDS);
    for (let i = 0; i < postures.count; i++)
      if (graph.load(arena, postures.at(i), cells)) selectPassages(arena, graph, tiling.isCar !== 0);
    layer.allocatePatches(arena, cells);
    const polygons = mostPolygons(layer, cells);
    const entriesEach = layer.splitChannels.length * postures.count * (channels / graph.channels);
    const records = Records.make(arena, channels, polygons, polygons * entriesEach);
    while (cells.length) {
      layer.take(cells, floor);
      cover.cover(layer.cells, records);
      cover.cover(layer.patches, records);
    }
    append(output, i32x4(x, y, z, 0), records);
    arena.end = (changetype<usize>(output.items.from(output.length)) + 15) & ~15;
  }
  return output;
}

function mostPolygons(layer: Layer, cells: List): i32 {
  const patches = 1 << (2 * layer.patches.cellShift);
  let count = 0;
  for (let at = 0; at < cells.length; at += CELL_ENTRIES)
    count += layer.postures.areRefined[cells[at + SPAN]] ? patches : 1;
  return count;
}

/** The records lie further on in the memory that the output grows into, in the same order, so none is written over unread. */
function append(output: List, place: v128, records: Records): void {
  const polygons = records.polygons.items;
  const attributes = records.attributes.items;
  const confirmed = records.confirmed.items;
  const subchannels = records.subchannels.items;
  const polygonWords = records.polygons.length;
  const attributeWords = records.needsAttributes ? records.attributes.length : 0;
  const confirmedWords = records.needsConfirmed ? records.confirmed.length : 0;
  const subchannelWords = records.subchannels.length;
  if (!polygonWords) return;
  const header = output.items.from(output.length);
  header.setFour(0, place);
  header.setFour(3, i32x4(polygonWords, attributeWords, confirmedWords, subchannelWords));
  output.length += SLAB_HEADER_WORDS;
  appendWords(output, polygons, polygonWords);
  appendWords(output, attributes, attributeWords);
  appendWords(output, confirmed, confirmedWords);
  appendWords(output, subchannels, subchannelWords);
}

function appendWords(output: List, words: Words, count: i32): void {
  memory.copy(changetype<usize>(output.items.from(output.length)), changetype<usize>(words), (<usize>count) << 2);
  output.length += count;
}
