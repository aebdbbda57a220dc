// Older files list their slow zones beside the polygons. This cuts the polygons along the zones, and gives them speeds.
import { FULL_SPEED, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { overlap } from '../base/bounds.ts';
import { contains } from '../base/polygon.ts';
import { Polygons } from './polygons.ts';
import type { Settings } from './settings.ts';
import {
  CENTRE_HEIGHT,
  cornerX,
  cornerY,
  HIGH_CORNER,
  LOW_CORNER,
  type PolygonRecords,
  polygonsOf,
  RISE_X,
  RISE_Y,
  type Slab,
  slabBounds,
  SPEED,
  speedInParts,
  withPolygons,
} from './slab.ts';
import { Tiles } from './tiles.ts';
import { boundsOfZone, holdsHeight, type Zone } from './zones.ts';

/** A part of a polygon, in subcells from its tile's corner. */
interface Piece {
  west: number;
  south: number;
  east: number;
  north: number;
  speed: number;
}

export function withSlowZones(slabs: readonly Slab[], zones: readonly Zone[], settings: Settings): Slab[] {
  const subcell = settings.cellSize / SUBCELLS_ACROSS;
  return slabs.map((slab) => {
    const box = slabBounds(slab, settings);
    const near = zones.filter((zone) => overlap(boundsOfZone(zone), box));
    if (!near.length) return slab;
    const planes = new Polygons(Tiles.of([slab], settings), settings);
    const pieces = polygonsOf(slab, settings.channels).flatMap((polygon, i) => {
      const speedAt = (column: number, row: number) => {
        const [x, y] = [column * subcell, row * subcell];
        const z = planes.heightAt(i, x, y);
        const over = near.filter(
          (zone) => holdsHeight(zone, z) && contains(zone.outline, box.min[0] + x, box.min[1] + y),
        );
        return Math.min(FULL_SPEED, ...over.map(({ speed }) => speedInParts(speed)));
      };
      return piecesOf(polygon.record, speedAt).map((piece) => cutTo(polygon, piece));
    });
    return withPolygons(slab, pieces);
  });
}

/** Cuts each row of cells into runs of one speed, and joins a run to its like in the row before. */
function piecesOf(record: Int32Array, speedAt: (x: number, y: number) => number): Piece[] {
  const [lastX, lastY] = [cornerX(record[HIGH_CORNER]), cornerY(record[HIGH_CORNER])];
  const pieces: Piece[] = [];
  for (let south = cornerY(record[LOW_CORNER]); south < lastY; south += SUBCELLS_ACROSS) {
    const north = Math.min(south + SUBCELLS_ACROSS, lastY);
    const runs: Piece[] = [];
    for (let west = cornerX(record[LOW_CORNER]); west < lastX; west += SUBCELLS_ACROSS) {
      const east = Math.min(west + SUBCELLS_ACROSS, lastX);
      const speed = speedAt((west + east) / 2, (south + north) / 2);
      if (runs.at(-1)?.speed === speed) runs.at(-1)!.east = east;
      else runs.push({ west, south, east, north, speed });
    }
    for (const run of runs) {
      const like = pieces.find(
        (piece) =>
          piece.north === south && piece.west === run.west && piece.east === run.east && piece.speed === run.speed,
      );
      if (like) like.north = north;
      else pieces.push(run);
    }
  }
  return pieces;
}

function cutTo(whole: PolygonRecords, { west, south, east, north, speed }: Piece): PolygonRecords {
  const record = whole.record.slice();
  const [low, high] = [record[LOW_CORNER], record[HIGH_CORNER]];
  const slopeX = record[RISE_X] / (cornerX(high) - cornerX(low));
  const slopeY = record[RISE_Y] / (cornerY(high) - cornerY(low));
  const shiftX = (west + east - cornerX(low) - cornerX(high)) / 2;
  const shiftY = (south + north - cornerY(low) - cornerY(high)) / 2;
  record[LOW_CORNER] = west | (south << 16);
  record[HIGH_CORNER] = east | (north << 16);
  record[CENTRE_HEIGHT] += Math.round(slopeX * shiftX + slopeY * shiftY);
  record[RISE_X] = Math.round(slopeX * (east - west));
  record[RISE_Y] = Math.round(slopeY * (north - south));
  return { ...whole, record, attributes: whole.attributes.with(SPEED, speed) };
}
