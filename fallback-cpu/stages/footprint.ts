import type { WasmBuffers, WasmInstance } from '../wasm-instance.ts';
import type { Distances } from './distance.ts';
import type { Headroom } from './headroom.ts';
import type { Spans } from './spans.ts';
import type { Inputs } from './upload.ts';

/** All that the footprint walk reads about the ground. */
export type Ground = Spans & Headroom & Distances;

/** The channels of each span, and the working memory of the footprint walk, which `refine` uses again. */
export type Fits = WasmBuffers<
  'channels' | 'possibleChannels' | 'undecidedSpans' | 'visited' | 'obstacleSteps' | 'obstacles'
> & { undecidedCount: number };

/** Finds the channels in which the robot fits on each span. */
export function checkFootprints(wasm: WasmInstance, inputs: Inputs, ground: Ground): Fits {
  const { walkLength } = inputs;
  const setWords = ground.spanCount * inputs.batch.footprint.words;
  const outputs = wasm.allocate({
    channels: setWords,
    possibleChannels: setWords,
    undecidedSpans: ground.spanCount,
    visited: walkLength,
    obstacleSteps: walkLength + 1,
    obstacles: 2 * (walkLength + 1),
  });
  const args = { ...inputs, ...ground, ...outputs };
  const undecidedCount = wasm.kernels.decideByDistance(args);
  wasm.kernels.checkFootprints({ ...args, undecidedCount, free: wasm.free });
  return { ...outputs, undecidedCount };
}
