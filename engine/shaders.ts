// Assembles each kernel's WGSL from its files, and compiles it.
//
// A kernel's source is the shared constants and structs, then common/invocation.wgsl and common/prelude.wgsl, then the
// files named on its `// uses` line, then its own file.
// Bindings are numbered here, so a shader declares only the names of the buffers that it needs.
import { readFileSync } from 'node:fs';
import * as counters from './counters.ts';
import * as layout from './layout.ts';
import { BAND, GPU_PARAMS } from './params.ts';

/** Constants that the shaders have and the CPU kernels do not. */
export const GPU_LAYOUT = {
  WORKGROUP: 64,
  /** Workgroups along a dispatch's first dimension. */
  DISPATCH_ROW: 1 << 15,
  COUNT_TREE_TIERS: 4,
  /** So many invocations share the channels of a word when the tilt is tested, four channels each. */
  TILT_GROUPS: layout.ACROSS_WEIGHTS / 4,
  /** The two words of an entry in `verdicts`. */
  CLOSED: 0,
  MAY_TOUCH: 1,
};

/** WebGPU's `GPUShaderStage.COMPUTE`. */
const COMPUTE_STAGE = 4;
const BUFFER_DECLARATION = /^var<(uniform|storage, \w+)> (\w+)/gm;
const BINDING_TYPES: Record<string, GPUBufferBindingType> = {
  uniform: 'uniform',
  'storage, read': 'read-only-storage',
  'storage, read_write': 'storage',
};

export interface CompiledKernel {
  pipeline: GPUComputePipeline;
  /** The names of its buffer variables, in the order of their bindings. */
  variables: string[];
}

/** Compiles each kernel when it is first needed. */
export class ShaderCache {
  readonly #device: GPUDevice;
  readonly #compiled = new Map<string, CompiledKernel>();

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  /** `constants` are for this kernel alone, and each set of values is compiled separately. */
  get(kernel: string, constants: Record<string, number> = {}): CompiledKernel {
    const key = kernel + JSON.stringify(constants);
    if (!this.#compiled.has(key)) this.#compiled.set(key, this.#compile(kernel, constants));
    return this.#compiled.get(key)!;
  }

  #compile(kernel: string, constants: Record<string, number>): CompiledKernel {
    const device = this.#device;
    const { code, variables, entries } = numberBindings(assemble(kernel, constants));
    const pipeline = device.createComputePipeline({
      label: kernel,
      layout: device.createPipelineLayout({ bindGroupLayouts: [device.createBindGroupLayout({ entries })] }),
      compute: { module: device.createShaderModule({ label: kernel, code }) },
    });
    return { pipeline, variables };
  }
}

function assemble(kernel: string, ownConstants: Record<string, number>): string {
  const main = readShader(kernel);
  const used = /^\/\/ uses (.*)/m.exec(main)?.[1].split(' ') ?? [];
  const constants = Object.entries({ ...layout, ...counters, ...GPU_LAYOUT, ...ownConstants });
  const header = constants.map(([name, value]) => `const ${name} = ${value};\n`);
  const included = ['common/invocation', 'common/prelude', ...used].map(readShader);
  const structs = Object.entries({ Params: GPU_PARAMS, Band: BAND }).map(([name, fields]) => {
    return `struct ${name} { ${Object.entries(fields).map((field) => field.join(': '))} }\n`;
  });
  return [...header, ...structs, ...included, main].join('');
}

/** Gives each buffer variable the next binding number. */
function numberBindings(source: string): { code: string; variables: string[]; entries: GPUBindGroupLayoutEntry[] } {
  const variables: string[] = [];
  const entries: GPUBindGroupLayoutEntry[] = [];
  const code = source.replace(BUFFER_DECLARATION, (declaration, addressSpace: string, variable: string) => {
    const binding = variables.length;
    variables.push(variable);
    entries.push({ binding, visibility: COMPUTE_STAGE, buffer: { type: BINDING_TYPES[addressSpace] } });
    return `@group(0) @binding(${binding}) ${declaration}`;
  });
  return { code, variables, entries };
}

function readShader(path: string): string {
  return readFileSync(new URL(`../shaders/${path}.wgsl`, import.meta.url), 'utf8');
}
