import type { KernelSettings } from '../contract.ts';
import { SPANS } from '../counters.ts';
import type { Pass } from '../pass.ts';

const size = { counter: SPANS };

/** Finds the holes that the robot cannot bridge. */
export function holePasses({ gapRounds }: KernelSettings): Pass[] {
  const closing = { kernel: 'holes/close-pinholes', size };
  const rounds = [...reshaping(gapRounds, 'shrink'), closing, ...reshaping(gapRounds, 'grow')];
  return [{ kernel: 'holes/find-gaps', size }, ...chained('gaps', rounds)];
}

/** The same without the assumed ground, and with the pinholes left open. */
export function confirmedHolePasses({ gapRounds }: KernelSettings): Pass[] {
  return chained('confirmedGaps', [...reshaping(gapRounds, 'shrink'), ...reshaping(gapRounds, 'grow')]);
}

function reshaping(rounds: number, way: 'shrink' | 'grow'): Pass[] {
  return Array(rounds).fill({ kernel: 'holes/reshape-holes', size, constants: { IS_GROWING: Number(way === 'grow') } });
}

/** The passes begin with the gaps, alternate between two buffers, and end in `holes`. */
function chained(gaps: 'gaps' | 'confirmedGaps', passes: Pass[]): Pass[] {
  const outputOf = (pass: number) => ((passes.length - pass) % 2 ? 'holes' : 'spareHoles');
  return passes.map((pass, i) => ({
    ...pass,
    bindings: { gaps, before: i ? outputOf(i - 1) : gaps, after: outputOf(i) },
  }));
}
