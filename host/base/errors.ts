/** What went wrong, for programs to act on. A code never changes its meaning. */
export type ErrorCode =
  | 'file' // cannot be read or written
  | 'bad-scene'
  | 'bad-robot'
  | 'bad-setting'
  | 'bad-query'
  | 'bad-mesh'
  | 'newer-mesh'
  | 'bad-frame'
  | 'bad-map'
  | 'newer-map'
  | 'too-large'
  | 'gpu'
  | 'closed';

/** An error in what was asked for, as opposed to a bug. Its message names the place and the remedy. */
export class NavMeshError extends Error {
  override readonly name = 'NavMeshError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Tells the user of a guess, or of something that was left out. */
export type Warn = (line: string) => void;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The result, or undefined if the input was at fault. A bug is still thrown. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof NavMeshError) return undefined;
    throw error;
  }
}
