import { NavMeshError } from './errors.ts';

/** How V8 and Node say that memory was refused. */
const REFUSAL = /allocation failed|out of memory|could not allocate|unable to grow instance memory|memory limit/i;

export const OUT_OF_MEMORY =
  'out of memory; raise the limit, or build less at once with --bounds or a larger --cell-size';

/** A failure to get memory, as an error for people; undefined for any other. */
export function asOutOfMemory(error: unknown): NavMeshError | undefined {
  if (!(error instanceof Error) || error instanceof NavMeshError) return undefined;
  if (!REFUSAL.test(error.message) && (error as { code?: string }).code !== 'ENOMEM') return undefined;
  // Each WebAssembly instance reserves 10 GB of addresses that it never uses, which `ulimit -v` counts.
  const hint = /WebAssembly\.Instance/.test(error.message)
    ? '; under ulimit -v, run node with --disable-wasm-trap-handler'
    : '';
  return new NavMeshError('too-large', OUT_OF_MEMORY + hint, { cause: error });
}
