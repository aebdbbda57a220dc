import { doubled } from '../arrays.ts';
import { FULL_TURN } from './channels.ts';
import type { Adjacency } from './portals.ts';

/** An arc is a run of channels as one number: its count less one, then this many bits for its first channel. */
const FIRST_BITS = 9;
const FIRST = (1 << FIRST_BITS) - 1;

export function arcOf(first: number, count: number): number {
  return ((count - 1) << FIRST_BITS) | first;
}

export function yawsOfArcs(channels: number): Float64Array {
  const yaws = new Float64Array(2 * arcOf(channels, channels));
  for (let count = 1; count <= channels; count++) {
    for (let first = 0, at = 2 * arcOf(0, count); first < channels; first++, at += 2) {
      yaws[at] = ((first + (count - 1) / 2) * FULL_TURN) / channels;
      yaws[at + 1] = count === channels ? Infinity : (count * Math.PI) / channels;
    }
  }
  return yaws;
}

/** For each sector, the sectors of the next polygons that share channels with it, and the arcs that they share. */
export function findGates(
  { starts: portalStarts, targets: neighbours }: Adjacency,
  sectorStarts: Int32Array,
  sectorArcs: Int32Array,
  channels: number,
): Adjacency & { arcs: Int32Array } {
  const starts = new Int32Array(sectorArcs.length + 1);
  let targets = new Int32Array(3 * neighbours.length + 2);
  let arcs = new Int32Array(targets.length);
  const nearby: number[] = [];
  for (let polygon = 0; polygon < portalStarts.length - 1; polygon++) {
    let count = 0;
    for (let portal = portalStarts[polygon]; portal < portalStarts[polygon + 1]; portal++) {
      const other = neighbours[portal];
      for (let target = sectorStarts[other]; target < sectorStarts[other + 1]; target++) nearby[count++] = target;
    }
    for (let sector = sectorStarts[polygon]; sector < sectorStarts[polygon + 1]; sector++) {
      while (starts[sector] + 2 * count >= targets.length) [targets, arcs] = [doubled(targets), doubled(arcs)];
      let gate = starts[sector];
      const own = sectorArcs[sector];
      const first = own & FIRST;
      const more = own >> FIRST_BITS;
      for (let i = 0; i < count; i++) {
        const target = nearby[i];
        const theirs = sectorArcs[target];
        const theirMore = theirs >> FIRST_BITS;
        targets[gate] = target;
        if (more === channels - 1 || theirMore === channels - 1) {
          arcs[gate++] = lesser(own, theirs);
          continue;
        }
        // Two arcs can overlap at both ends. Whether they do is hard to foresee, so signs count it, and no branch.
        let ahead = (theirs & FIRST) - first;
        ahead += channels & (ahead >> 31);
        arcs[gate] = (lesser(more - ahead, theirMore) << FIRST_BITS) | (theirs & FIRST);
        gate += 1 + ((more - ahead) >> 31);
        targets[gate] = target;
        arcs[gate] = (lesser(theirMore - channels + ahead, more) << FIRST_BITS) | first;
        gate += 1 + ((theirMore - channels + ahead) >> 31);
      }
      starts[sector + 1] = gate;
    }
  }
  const gates = starts[sectorArcs.length];
  return { starts, targets: targets.subarray(0, gates), arcs: arcs.subarray(0, gates) };
}

function lesser(a: number, b: number): number {
  return b + ((a - b) & ((a - b) >> 31));
}
