// However a command fails, it ends in one line.
import { inspect } from 'node:util';
import { messageOf, NavMeshError } from '../base/errors.ts';
import { asOutOfMemory } from '../base/memory.ts';
import { note } from './output.ts';

/** Prints the line, after the stack if `SE2NAV_DEBUG` is set, and sets the exit code. */
export function reportFailure(error: unknown): void {
  if (process.env.SE2NAV_DEBUG) console.error(inspect(error));
  const known = error instanceof NavMeshError ? error : asOutOfMemory(error);
  const [reason] = messageOf(error).split('\n');
  note(`error: ${known?.message ?? `se2nav has a bug (${reason}); please report it, with what SE2NAV_DEBUG=1 prints`}`);
  process.exitCode = 1;
}

/** Also catches what fails outside the command's own chain of promises. */
export function reportStrayFailures(): void {
  process.on('uncaughtException', (error) => {
    reportFailure(error);
    process.exit();
  });
  process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
    // A reader such as `head` may have seen enough.
    if (code === 'EPIPE') return;
    const problem = code === 'ENOSPC' ? 'the disk is full; free some space' : message;
    throw new NavMeshError('file', `standard output: ${problem}`);
  });
}
