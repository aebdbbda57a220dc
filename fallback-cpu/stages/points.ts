// From sorted points to ground and obstacles.
import { timed, type Timings } from '../../engine/contract.ts';
import { type PointBatch, pointParamsOf, type PointResults } from '../../engine/point-contract.ts';
import { GROUND_WORDS, MAX_GROUNDS } from '../../engine/point-layout.ts';
import type { WasmInstance } from '../wasm-instance.ts';

/** The results are valid until the instance is next used. */
export function classifyPoints(wasm: WasmInstance, batch: PointBatch, timings: Timings = {}): PointResults {
  const columns = batch.columnsX * batch.columnsY;
  const perPoint = batch.points.length;
  wasm.reset();
  const buffers = {
    params: wasm.copyIn(pointParamsOf(batch)),
    points: wasm.copyIn(batch.points),
    pointStarts: wasm.copyIn(batch.pointStarts),
    ...wasm.allocate({ clusterCounts: columns, groundCounts: columns, clusters: perPoint, samples: perPoint }),
    ...wasm.allocate({ seedStarts: columns + 1, seeds: perPoint }),
    ...wasm.allocate({ grounds: MAX_GROUNDS * GROUND_WORDS * columns }),
  };
  // Clusters and samples are of no more use once the ground is found, and fresh memory is slow.
  const reused = { roles: buffers.clusters, obstacles: buffers.samples };

  timed(timings, 'points', () => {
    wasm.kernels.findClusters(buffers);
    wasm.kernels.judgeSamples(buffers);
    wasm.kernels.findGround(buffers);
    wasm.kernels.assignRoles({ ...buffers, ...reused });
    wasm.kernels.denoiseObstacles({ ...buffers, ...reused });
  });
  return {
    groundCounts: wasm.view(buffers.groundCounts),
    grounds: wasm.view(buffers.grounds),
    obstacles: wasm.view(reused.obstacles),
  };
}
