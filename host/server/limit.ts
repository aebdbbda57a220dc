import type { FastifyReply } from 'fastify';
import { HttpError } from './errors.ts';

/** Lets a bounded number of requests in at once, and refuses the rest. */
export class Limit {
  count = 0;
  readonly #most: number;
  readonly #what: string;

  constructor(most: number, what: string) {
    this.#most = most;
    this.#what = what;
  }

  async admit<T>(work: () => Promise<T>): Promise<T> {
    if (this.count >= this.#most)
      throw new HttpError('busy', `${this.#what} are at their limit of ${this.#most}; try again soon`);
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
  raw.once('close', () => raw.writableFinished || abort());
  return hangUp.signal;
}
