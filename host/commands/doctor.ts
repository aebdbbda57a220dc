import { availableParallelism, cpus } from 'node:os';
import type { Command } from 'commander';
import type { GpuBackend } from '../../engine/gpu-backend.ts';
import { type Check, checksOf, inspectSystem } from '../../engine/system-checks.ts';
import { runTrials, type Trial } from '../api/backend-trial.ts';
import { messageOf, NavMeshError } from '../base/errors.ts';
import { loadScene } from '../io/scenes/scene-file.ts';
import { BACKEND_OPTIONS } from '../pipeline/backends/choose.ts';
import { flagFor } from './flags.ts';
import { type OutputFlags, report, type Row, table } from './output.ts';
import { packageFile, packageVersion } from './package.ts';

interface Flags extends OutputFlags {
  dawn?: string[];
}

interface Findings {
  version: string;
  node: string;
  cpu: string;
  /** Only on Linux. */
  checks: Check[];
  adapter: { name: string; isSoftware: boolean; hasTimestamps: boolean } | null;
  /** Why there is no adapter, or how it failed. */
  failure?: string;
  trials: Trial[];
}

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description("find the GPU or say why there is none, check its results against the CPU's, and time both")
    .addOption(flagFor('dawn', BACKEND_OPTIONS.dawn))
    .action(doctor);
}

async function doctor(flags: Flags): Promise<void> {
  const findings: Findings = {
    version: packageVersion(),
    node: `${process.versions.node} on ${process.platform} ${process.arch}`,
    cpu: `${cpus()[0]?.model ?? 'unknown'}, ${availableParallelism()} cores`,
    checks: process.platform === 'linux' ? checksOf(inspectSystem()) : [],
    adapter: null,
    trials: [],
  };
  const scene = await loadScene(packageFile('examples/house.obj'), { up: 'z' });
  let gpu: GpuBackend | undefined;
  try {
    const { openGpu } = await import('../../engine/gpu-backend.ts');
    gpu = await openGpu(flags.dawn ?? [], { timeKernels: true });
    const hasTimestamps = gpu.device.features.has('timestamp-query');
    findings.adapter = { name: gpu.adapter, isSoftware: gpu.isSoftware, hasTimestamps };
    for await (const trial of runTrials(scene, gpu)) findings.trials.push(trial);
  } catch (error) {
    findings.failure = reasonFor(error);
    findings.trials = [];
    for await (const trial of runTrials(scene)) findings.trials.push(trial);
  } finally {
    gpu?.close();
  }
  const isFaulty = findings.adapter && findings.trials.some((trial) => !trial.gpu?.hasSameBytes);
  if (isFaulty) process.exitCode = 1;
  report(flags, findings, () => [...table(machineRows(findings)), '', ...timeLines(findings), '', verdict(findings)]);
}

/** The loader's own words say which library or symbol Dawn lacks. */
function reasonFor(error: unknown): string {
  const causes =
    error instanceof Error && error.cause && !(error instanceof NavMeshError) ? [error, error.cause] : [error];
  return causes.map((each) => messageOf(each).split('\n')[0]).join(': ');
}

function machineRows({ version, node, cpu, checks, adapter, failure }: Findings): Row[] {
  // With a real adapter in hand, whatever seems to be missing is of no matter.
  const needsRemedies = !adapter || adapter.isSoftware;
  return [
    ['se2nav', version],
    ['Node', node],
    ['CPU', cpu],
    ...checks.map(({ name, found, remedy }): Row => [name, remedy && needsRemedies ? `${found}: ${remedy}` : found]),
    ['Adapter', adapter ? `${adapter.name}${adapter.isSoftware ? ', in software' : ''}` : `none: ${failure}`],
  ];
}

function timeLines({ adapter, trials }: Findings): string[] {
  const line = (cells: (string | number)[]) =>
    cells
      .map((cell, i) =>
        i ? `${typeof cell === 'number' ? cell.toFixed(2) : cell}`.padStart(11) : `${cell}`.padEnd(34),
      )
      .join('');
  const onGpu = trials.flatMap(({ gpu }) => gpu ?? []);
  const builds = [
    line(['The example house, warm, in ms', 'CPU', ...(onGpu.length ? ['GPU', 'its host', 'bytes'] : [])]),
    ...trials.map(({ name, cpu, gpu }) =>
      line([name, cpu, ...(gpu ? [gpu.total, gpu.host, gpu.hasSameBytes ? 'same' : 'DIFFER'] : [])]),
    ),
  ];
  if (!onGpu.length) return builds;
  const kernels = [...new Set(onGpu.flatMap(({ kernels }) => Object.keys(kernels)))];
  return [
    ...builds,
    '',
    line([`Kernels, ${adapter!.hasTimestamps ? 'by timestamps' : 'by waiting'}, in ms`, 'legs', 'wheels', 'points']),
    ...kernels.map((kernel) => line([kernel, ...onGpu.map(({ kernels }) => kernels[kernel] ?? '')]).trimEnd()),
  ];
}

function verdict({ adapter, failure, trials }: Findings): string {
  if (!adapter) return 'Builds run on the CPU, which gives the same files.';
  const advice = 'Use --backend cpu, and please report this output.';
  if (failure) return `The adapter failed: ${failure}. ${advice}`;
  if (trials.some(({ gpu }) => !gpu?.hasSameBytes)) return `The adapter's files differ from the CPU's. ${advice}`;
  if (adapter.isSoftware) return 'The adapter is right, but it is software, so --backend auto will not use it.';
  return 'The GPU is right. --backend auto uses it where it proves quicker.';
}
