import {
  type Backend,
  type Batch,
  BatchTooLarge,
  type HeightfieldData,
  type Timings,
} from '../../../engine/contract.ts';
import { hasNoGpu } from '../../../engine/system-checks.ts';
import { CpuBackend } from '../../../fallback-cpu/backend.ts';
import { appendText } from '../../base/command-words.ts';
import type { Declarations } from '../../base/declarations.ts';
import { messageOf, NavMeshError } from '../../base/errors.ts';
import { checkTexts } from '../../base/validate.ts';
import { FastestBackend } from './fastest.ts';

export const BACKEND_OPTIONS = {
  backend: {
    about: 'Where the kernels run: on a hardware GPU where that proves quicker, on any adapter, or on the CPU.',
    choices: ['auto', 'gpu', 'cpu'],
    default: 'auto',
  },
  dawn: {
    about: 'Flags for Dawn, the WebGPU library, such as backend=opengles.',
    written: 'flag',
    fromText: appendText,
    check: (flags: string[]) => [...checkTexts('bad-setting', 'dawn', flags, "Dawn's flags")],
    default: [],
  },
} as const satisfies Declarations;

export type BackendChoice = (typeof BACKEND_OPTIONS.backend.choices)[number];

/** The backend in use, and why. Under `auto`, it becomes the CPU when the GPU fails. */
export class ChosenBackend {
  #backend: Backend;
  #reason: string;
  readonly #adapter: string | null;
  readonly #onFallback?: (message: string) => void;

  /** Without `onFallback`, a GPU that fails is an error. */
  constructor(backend: Backend, adapter: string | null, reason: string, onFallback?: (message: string) => void) {
    this.#backend = backend;
    this.#adapter = adapter;
    this.#reason = reason;
    this.#onFallback = onFallback;
  }

  get kind(): 'cpu' | 'gpu' {
    return this.#backend.kind;
  }

  /** The name of the WebGPU adapter, or null on the CPU. */
  get adapter(): string | null {
    return this.kind === 'gpu' ? this.#adapter : null;
  }

  get reason(): string {
    return this.#backend instanceof FastestBackend ? this.#backend.reason : this.#reason;
  }

  async run(batch: Batch, timings: Timings): Promise<HeightfieldData> {
    if (this.#backend instanceof CpuBackend) return this.#backend.run(batch, timings);
    try {
      return await this.#backend.run(batch, timings);
    } catch (error) {
      if (error instanceof BatchTooLarge) throw error;
      const reason = `the GPU failed (${firstLine(error)})`;
      if (!this.#onFallback)
        throw new NavMeshError('gpu', `${reason}; build with the backend "auto" or "cpu"`, { cause: error });
      this.#backend.close();
      this.#backend = new CpuBackend();
      this.#reason = reason;
      this.#onFallback(`Finishing on the CPU: ${reason}.`);
      return this.#backend.run(batch, timings);
    }
  }

  close(): void {
    this.#backend.close();
  }
}

/** Opens the backend that was asked for. `onFallback` is told when `auto` has to do without the GPU, and why. */
export async function chooseBackend(
  choice: BackendChoice,
  dawnFlags: string[],
  onFallback: (message: string) => void,
): Promise<ChosenBackend> {
  if (choice === 'cpu') return new ChosenBackend(new CpuBackend(), null, 'as asked');
  try {
    if (choice === 'auto' && !dawnFlags.length && hasNoGpu()) throw new Error('this machine has no GPU');
    const { openGpu } = await import('../../../engine/gpu-backend.ts');
    const gpu = await openGpu(dawnFlags, { allowSoftware: choice === 'gpu' });
    if (choice === 'gpu') return new ChosenBackend(gpu, gpu.adapter, 'as asked');
    return new ChosenBackend(new FastestBackend(new CpuBackend(), gpu), gpu.adapter, '', onFallback);
  } catch (error) {
    const reason = firstLine(error);
    if (choice === 'gpu')
      throw new NavMeshError('gpu', `${reason}; run "se2nav doctor" to see why, or use the backend "cpu"`, {
        cause: error,
      });
    onFallback(`Using the CPU: ${reason}.`);
    return new ChosenBackend(new CpuBackend(), null, reason);
  }
}

function firstLine(error: unknown): string {
  return messageOf(error).split('\n')[0].replace(/\.$/, '');
}
