// The WebGPU drivers that the tests and the benchmark try.
import { existsSync } from 'node:fs';
import { type GpuBackend, type GpuOptions, openGpu } from '../engine/gpu-backend.ts';
import { hasNoGpu } from '../engine/system-checks.ts';
import { Engine } from '../host/api/engine.ts';
import { ChosenBackend } from '../host/pipeline/backends/choose.ts';

const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json';

export interface Driver {
  name: string;
  flags: string[];
  env: Record<string, string>;
}

const DRIVERS: Driver[] = [
  { name: 'hardware', flags: [], env: {} },
  ...(existsSync(SWIFTSHADER)
    ? [{ name: 'SwiftShader', flags: ['backend=vulkan'], env: { VK_ICD_FILENAMES: SWIFTSHADER } }]
    : []),
  { name: 'llvmpipe', flags: ['backend=opengles'], env: { EGL_PLATFORM: 'surfaceless', LIBGL_ALWAYS_SOFTWARE: '1' } },
];

/** Drivers read the environment when they load, so it is set for that moment only. */
export async function openDriver({ name, flags, env }: Driver, options: GpuOptions = {}): Promise<GpuBackend> {
  const before = Object.keys(env).map((key) => [key, process.env[key]] as const);
  Object.assign(process.env, env);
  try {
    return await openGpu(flags, { ...options, allowSoftware: name !== 'hardware' });
  } finally {
    for (const [key, value] of before) {
      if (value === undefined) delete process.env[key];
      else process.env[key] = value;
    }
  }
}

export async function availableDrivers(): Promise<Driver[]> {
  const found: Driver[] = [];
  for (const driver of DRIVERS) {
    if (driver.name === 'hardware' && hasNoGpu()) continue;
    const gpu = await openDriver(driver).catch(() => undefined);
    if (gpu) found.push(driver);
    gpu?.close();
  }
  return found;
}

export function engineOn(gpu: GpuBackend): Engine {
  return new Engine(new ChosenBackend(gpu, gpu.adapter, 'as asked'));
}

export function labelOf({ name }: Driver, { adapter }: GpuBackend): string {
  return name === 'hardware' ? adapter : `${name} (software)`;
}
