// The build's kernels on the CPU. engine/passes.ts runs the same stages on the GPU.
import { type Backend, type Batch, byFitArray, type HeightfieldData, timed, type Timings } from '../engine/contract.ts';
import { measureClearances } from './stages/clearances.ts';
import { confirm, type Result } from './stages/confirm.ts';
import { measureDistances } from './stages/distance.ts';
import { findEdges } from './stages/edges.ts';
import { checkFootprints } from './stages/footprint.ts';
import { checkHeadroom } from './stages/headroom.ts';
import { findHoles } from './stages/holes.ts';
import { applyMarkings, type Speeds } from './stages/markings.ts';
import { mend } from './stages/mend.ts';
import { applyPrisms } from './stages/prisms.ts';
import { refine } from './stages/refine.ts';
import { makeSpans } from './stages/spans.ts';
import { split } from './stages/split.ts';
import { checkTilts } from './stages/tilt.ts';
import { type Inputs, upload } from './stages/upload.ts';
import { voxelize, type Voxels } from './stages/voxelize.ts';
import { WasmInstance } from './wasm-instance.ts';

/** The buffers that the stages leave behind, under the names that they have in the shaders. */
export type StageBuffers = Inputs & Voxels & Speeds & Result & { confirmed?: Result };

/** Runs every stage on a batch. The buffers are valid until the instance is next used. */
export function runStages(wasm: WasmInstance, batch: Batch, timings: Timings = {}): StageBuffers {
  const inputs = timed(timings, 'upload', () => upload(wasm, batch));
  const touched = timed(timings, 'voxelize', () => voxelize(wasm, inputs));
  const voxels = timed(timings, 'mend', () => mend(wasm, inputs, touched));
  const spans = timed(timings, 'spans', () => makeSpans(wasm, inputs, voxels));
  const headroom = timed(timings, 'headroom', () => checkHeadroom(wasm, inputs, spans));
  const edges = timed(timings, 'edges', () => findEdges(wasm, inputs, { ...spans, ...headroom }));
  const subcells = { ...spans, ...headroom, ...edges };
  const doubts = timed(timings, 'prisms', () => applyPrisms(wasm, inputs, subcells));
  const holes = timed(timings, 'holes', () => findHoles(wasm, inputs, { ...subcells, ...doubts }));
  const obstacles = { ...subcells, ...doubts, ...holes };
  const speeds = timed(timings, 'markings', () => applyMarkings(wasm, inputs, obstacles));
  timed(timings, 'clearances', () => measureClearances(wasm, inputs, obstacles));
  const distances = timed(timings, 'distance', () => measureDistances(wasm, inputs, obstacles));
  const ground = { ...obstacles, ...distances };
  const fits = { ...ground, ...timed(timings, 'footprint', () => checkFootprints(wasm, inputs, ground)) };
  timed(timings, 'tilt', () => checkTilts(wasm, inputs, fits));
  const refined = { ...fits, ...timed(timings, 'refine', () => refine(wasm, inputs, fits)) };
  const result = { ...refined, ...timed(timings, 'split', () => split(wasm, inputs, refined)) };
  const mayBeInDoubt = inputs.prismCount > 0 || holes.hasPinholes;
  const confirmed = mayBeInDoubt ? timed(timings, 'confirm', () => confirm(wasm, inputs, result)) : undefined;
  return { ...inputs, ...voxels, ...speeds, ...result, confirmed };
}

export class CpuBackend implements Backend {
  readonly kind = 'cpu';
  #wasm?: WasmInstance;

  async run(batch: Batch, timings: Timings): Promise<HeightfieldData> {
    this.#wasm ??= new WasmInstance();
    const wasm = this.#wasm;
    const buffers = runStages(wasm, batch, timings);
    const fitsOf = (result: Result) => byFitArray((name) => wasm.view(result[name]));
    return {
      columnStarts: wasm.view(buffers.columnStarts),
      surfaces: wasm.view(buffers.surfaces),
      speedLosses: wasm.view(buffers.speedLosses),
      ...fitsOf(buffers),
      confirmed: buffers.confirmed && fitsOf(buffers.confirmed),
    };
  }

  close(): void {
    this.#wasm = undefined;
  }
}
