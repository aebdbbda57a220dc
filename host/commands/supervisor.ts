// A process that reaches a cap on its memory is ended at once, by V8 with pages of native stack or by the kernel without
// a word. Nothing in it can catch that. So where there is a cap, the command runs in a child, and its parent tells why.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { constants, totalmem } from 'node:os';
import { NavMeshError } from '../base/errors.ts';
import { OUT_OF_MEMORY } from '../base/memory.ts';

/** Set in the child: to `terminal` if the parent's standard error is one. */
const SUPERVISED = 'SE2NAV_SUPERVISED';
const V8_REPORT = /\n?(<--- Last few GCs --->|#\s*\n# Fatal|FATAL ERROR: )/;

/** Returns whether a child ran the command. If not, the caller is to run it. */
export async function runSupervisedIfCapped(): Promise<boolean> {
  const role = process.env[SUPERVISED];
  if (role && process.channel) {
    Object.assign(process.stderr, { isTTY: role === 'terminal' });
    process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'));
    process.channel.unref();
    return false;
  }
  if (!isMemoryCapped() || process.env.SE2NAV_DEBUG) return false;

  const child = fork(process.argv[1], process.argv.slice(2), {
    env: { ...process.env, [SUPERVISED]: process.stderr.isTTY ? 'terminal' : 'pipe' },
    stdio: ['inherit', 'inherit', 'pipe', 'ipc'],
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  let isReporting = false;
  child.stderr!.setEncoding('utf8').on('data', (text: string) => {
    const report = V8_REPORT.exec(text);
    if (!isReporting) process.stderr.write(text.slice(0, report?.index));
    isReporting ||= report !== null;
  });

  const [code, signal] = (await once(child, 'close')) as [number | null, NodeJS.Signals | null];
  if (isReporting || signal === 'SIGKILL') throw new NavMeshError('too-large', OUT_OF_MEMORY);
  process.exitCode = signal ? 128 + constants.signals[signal] : code!;
  return true;
}

/** By a flag of Node's, or by a container. */
function isMemoryCapped(): boolean {
  const flags = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`;
  return /--max[-_](old[-_]space|heap)[-_]size/.test(flags) || (process.constrainedMemory() || Infinity) < totalmem();
}
