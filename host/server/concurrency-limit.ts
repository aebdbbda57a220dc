import type { FastifyReply } from 'fastify';
import { HttpError } from './errors.ts';

/** Lets a bounded number of requests in at once, and refuses the rest. */
export class ConcurrencyLimit {
  count = 0;
  readonly #limit: number;
  readonly #what: string;

  constructor(limit: number, what: string) {
    this.#limit = limit;
    this.#what = what;
  }

  checkRoom(): void {
    if (this.count >= this.#limit)
      throw new HttpError('busy', `${this.#what} are at their limit of ${this.#limit}; try again soon`);
  }

  async admit<T>(work: () => Promise<T>): Promise<T> {
    this.checkRoom();
    this.count++;
    try {
      return await work();
    } finally {
      this.count--;
    }
  }
}

/** Fires when the client has gone, so that its work can stop. */
export function hangUpOf({ raw }: FastifyReply): AbortSignal {
  const hangUp = new AbortController();
  const abort = () => hangUp.abort(new HttpError('unavailable', 'the connection was closed'));
  if (raw.closed) abort();
  raw.once('close', () => {
    if (!raw.writableFinished) abort();
  });
  return hangUp.signal;
}
