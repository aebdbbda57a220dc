// Times each GPU kernel in a build, and counts the data that moves. This is the table to send from a real GPU.
import type { Scene } from '../host/index.ts';
import { type Driver, engineOn, labelOf, openDriver } from './drivers.ts';
import { type Figures, medians, printColumns } from './measure.ts';

export async function timeKernels(drivers: Driver[], scene: Scene): Promise<void> {
  const columns: Record<string, Figures> = {};
  for (const driver of drivers) {
    const gpu = await openDriver(driver, { timeKernels: true });
    const engine = engineOn(gpu);
    const clock = gpu.device.features.has('timestamp-query') ? 'timestamps' : 'by waiting';
    columns[`${labelOf(driver, gpu)}, ${clock}`] = await medians(1, 5, async () => {
      const traffic = Object.assign(gpu.buffers.traffic, { bytesUp: 0, bytesDown: 0, readbacks: 0 });
      let batches = 0;
      gpu.kernelTimes = {};
      await engine.build(scene, { onProgress: () => batches++ });
      return {
        ...gpu.kernelTimes,
        'all kernels': Object.values(gpu.kernelTimes).reduce((sum, ms) => sum + ms, 0),
        'MB up': traffic.bytesUp / 1e6,
        'MB down': traffic.bytesDown / 1e6,
        'readbacks a batch': traffic.readbacks / batches,
      };
    });
    await engine.close();
  }
  if (drivers.length) printColumns('kernel, ms', columns);
}
