// Assembles the shaders from their files, and compiles them.
import { readFileSync } from 'node:fs';
import * as layout from './layout.ts';

/** Constants that only the shaders have. */
export const GPU_LAYOUT = {
  WORKGROUP: 64,
  /** Workgroups along a dispatch's first dimension. */
  DISPATCH_ROW: 1 << 15,
  TALLY_TIERS: 4,
  /** The words of the `status` buffer. The first four are the lengths of lists, and each has a dispatch sized to it. */
  SPANS: 0,
  PAIRS: 1,
  DOUBTS: 2,
  DETAILS: 3,
  /** How long those lists would have been, given the room. */
  SPANS_FOUND: 4,
  MOST_PAIRS: 5,
  STATUS_WORDS: 6,
};

const COMPUTE_STAGE = 4;

export interface Kernel {
  pipeline: GPUComputePipeline;
  /** The names of its buffers, in the order of their bindings. */
  buffers: string[];
}

/** Compiles each kernel when it is first needed. */
export class Kernels {
  readonly #device: GPUDevice;
  readonly #compiled = new Map<string, Kernel>();

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  /** `constants` are for this kernel alone, and each set of values is compiled anew. */
  get(name: string, constants: Record<string, number> = {}): Kernel {
    const key = name + JSON.stringify(constants);
    if (!this.#compiled.has(key)) this.#compiled.set(key, this.#compile(name, constants));
    return this.#compiled.get(key)!;
  }

  #compile(name: string, constants: Record<string, number>): Kernel {
    const device = this.#device;
    const main = shaderText(name);
    const used = /^\/\/ uses (.*)/m.exec(main)?.[1].split(' ') ?? [];
    const header = Object.entries({ ...layout, ...GPU_LAYOUT, ...constants }).map(
      ([key, value]) => `const ${key} = ${value};\n`,
    );

    const buffers: string[] = [];
    const entries: GPUBindGroupLayoutEntry[] = [];
    const text = [...header, ...['common', ...used].map(shaderText), main].join('');
    const code = text.replace(/^var<(uniform|storage, \w+)> (\w+)/gm, (declaration, space: string, buffer: string) => {
      const binding = buffers.push(buffer) - 1;
      const type = space === 'uniform' ? 'uniform' : space.endsWith('read_write') ? 'storage' : 'read-only-storage';
      entries.push({ binding, visibility: COMPUTE_STAGE, buffer: { type } });
      return `@group(0) @binding(${binding}) ${declaration}`;
    });
    const pipeline = device.createComputePipeline({
      label: name,
      layout: device.createPipelineLayout({ bindGroupLayouts: [device.createBindGroupLayout({ entries })] }),
      compute: { module: device.createShaderModule({ label: name, code }) },
    });
    return { pipeline, buffers };
  }
}

function shaderText(name: string): string {
  return readFileSync(new URL(`../shaders/${name}.wgsl`, import.meta.url), 'utf8');
}
