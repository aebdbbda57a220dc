// The only file that loads Dawn. It is an optional dependency, and may be missing or unable to load.

export interface Gpu {
  device: GPUDevice;
  adapter: string;
  isSoftware: boolean;
}

/**
 * Dawn's instances, by their flags. They are kept for good, and are the project's only state outside an object: the
 * process can crash when one is collected, even after its devices have been destroyed.
 */
const INSTANCES = new Map<string, GPU>();

/** Dawn otherwise rounds timestamps to 65 µs, which is longer than most kernels take on a real GPU. */
const EXACT_TIMESTAMPS = 'disable-dawn-features=timestamp_quantization';

/** llvmpipe does not admit to being a fallback adapter. */
const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|basic render/i;

/** Throws an error whose message is the reason, in a few words, when there is no device to be had. */
export async function requestGpu(flags: string[], allowSoftware: boolean, wantsTimestamps = false): Promise<Gpu> {
  const dawn = await import('webgpu').catch((cause) => {
    throw new Error('Dawn (the package "webgpu") is not installed, or does not load on this system', { cause });
  });
  const allFlags = wantsTimestamps ? [EXACT_TIMESTAMPS, ...flags] : flags;
  const key = JSON.stringify(allFlags);
  if (!INSTANCES.has(key)) INSTANCES.set(key, dawn.create(allFlags));
  const instance = INSTANCES.get(key)!;
  const adapter = await instance.requestAdapter({ featureLevel: 'compatibility', powerPreference: 'high-performance' });
  if (!adapter) throw new Error('WebGPU found no adapter');

  const { vendor, device: model, description, isFallbackAdapter } = adapter.info;
  const name = [(model || vendor).replace(/-$/, ''), description && `(${description})`].filter(Boolean).join(' ');
  const isSoftware = isFallbackAdapter || SOFTWARE.test(`${vendor} ${name}`);
  if (isSoftware && !allowSoftware) {
    throw new Error(`the only WebGPU adapter is software, which is slower: ${name}`);
  }
  const requiredFeatures: GPUFeatureName[] =
    wantsTimestamps && adapter.features.has('timestamp-query') ? ['timestamp-query'] : [];
  return { device: await adapter.requestDevice({ requiredFeatures }), adapter: name, isSoftware };
}
