import { type Backend, type Batch, type Field, paramsOf, timed, type Timings } from '../engine/contract.ts';
import { PAIRS_AT_ONCE, STEP_WORDS, SUBCELLS, TRIANGLE_WORDS } from '../engine/layout.ts';
import { Machine } from './machine.ts';

export class CpuBackend implements Backend {
  readonly kind = 'cpu';
  #machine?: Machine;

  async run(batch: Batch, timings: Timings): Promise<Field> {
    const machine = (this.#machine ??= new Machine());
    runKernels(machine, batch, timings);
    const [columnStarts, surfaces, channels, detailOf, details] = FIELD.map((name) => machine.view(name));
    return { columnStarts, surfaces, channels, detailOf, details };
  }

  close(): void {
    this.#machine = undefined;
  }
}

const FIELD = ['columnStarts', 'surfaces', 'channels', 'detailOf', 'details'];

/** The pipeline, with the same steps and the same names for buffers as engine/gpu-backend.ts. */
export function runKernels(machine: Machine, batch: Batch, timings: Timings = {}): void {
  const { window, rules, footprint, triangles } = batch;
  const { walk, masks, patchMasks, words } = footprint;
  const columns = window.columnsX * window.columnsY;
  const occupancy = columns * window.columnWords;
  const steps = walk.length / STEP_WORDS;

  timed(timings, 'upload', () => {
    machine.reset();
    machine.write({ params: paramsOf(batch), triangles, walk, masks, patchMasks });
    machine.reserve({ voxels: 32 * occupancy, mended: occupancy, columnStarts: columns + 1 });
    machine.reserve({ visited: steps, steps: steps + 1, obstacles: 2 * steps + 2, entries: SUBCELLS * steps + 1 });
    machine.reserveZeroed({ occupancy, bands: columns + 4 * window.columnsX + 4 });
  });
  timed(timings, 'voxelize', () =>
    machine.run('voxelize', 'triangles voxels occupancy', triangles.length / TRIANGLE_WORDS),
  );
  timed(timings, 'mend', () => {
    machine.run('settle', 'voxels occupancy mended');
    machine.run('bridge', 'voxels mended occupancy');
    machine.run('bridge', 'voxels occupancy mended');
    machine.run('rim', 'voxels mended occupancy');
  });
  timed(timings, 'spans', () => {
    const spans = machine.run('countSpans', 'occupancy');
    const sets = spans * words;
    machine.reserveZeroed({
      surfaces: spans,
      links: 4 * spans,
      knees: spans,
      blocked: 2 * spans,
      supported: spans,
      pinches: sets,
    });
    machine.reserve({
      // A triangle pairs with each span once at most.
      pairs: 4 * (PAIRS_AT_ONCE + spans + 1),
      flaws: spans,
      inRows: spans,
      distances: spans,
      channels: sets,
      hopes: sets,
      wanted: sets,
      detailOf: spans,
    });
    machine.run('extractSpans', 'voxels occupancy columnStarts surfaces');
    machine.run('link', 'columnStarts surfaces links knees');
  });
  timed(timings, 'headroom', () => {
    machine.run(
      'headroom',
      'triangles columnStarts surfaces knees bands blocked supported pairs',
      triangles.length / TRIANGLE_WORDS,
    );
  });
  timed(timings, 'distance', () => {
    machine.run('findFlaws', 'surfaces links supported blocked flaws');
    machine.run('distanceInRows', 'links flaws inRows');
    machine.run('distanceAcrossRows', 'links inRows distances');
  });
  timed(timings, 'footprint', () => {
    machine.run('checkFootprints', 'walk masks links blocked distances visited steps obstacles channels hopes');
  });
  timed(timings, 'refine', () => {
    machine.run('findPinches', 'links channels hopes pinches');
    const refined = machine.run('selectDetails', 'links channels hopes pinches wanted detailOf');
    machine.reserve({ details: refined * words * rules.refinement ** 2 });
    machine.run(
      'refine',
      'walk masks patchMasks links blocked distances wanted detailOf visited steps obstacles entries details',
    );
  });
}
