import type { FastifyError } from 'fastify';
import { type ErrorCode, NavMeshError } from '../base/errors.ts';

const STATUSES = {
  'bad-request': 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  busy: 429,
  internal: 500,
  unavailable: 503,
};
const LIBRARY_STATUSES: Partial<Record<ErrorCode, number>> = { 'too-large': 413, gpu: 503, closed: 503, file: 503 };

/** An answer other than success. A code never changes its meaning. */
export class HttpError extends Error {
  readonly code: keyof typeof STATUSES;
  /** The part of the request that is wrong, such as `start.x`. */
  readonly field?: string;

  constructor(code: keyof typeof STATUSES, message: string, field?: string) {
    super(message);
    this.code = code;
    this.field = field;
  }
}

export interface Problem {
  status: number;
  code: string;
  message: string;
  field?: string;
}

export function bodyTooLarge(bytes: number): HttpError {
  return new HttpError('too-large', `the body is over ${bytes / 1e6} MB; send less at once`);
}

/** What the client is told. Of a bug it learns only that there was one. */
export function problemOf(error: unknown, bodyLimit: number): Problem {
  if (error instanceof NavMeshError)
    return { status: LIBRARY_STATUSES[error.code] ?? 400, code: error.code, message: error.message };
  const { code, message, field } = error instanceof HttpError ? error : fromFramework(error as FastifyError, bodyLimit);
  return { status: STATUSES[code], code, message, field };
}

function fromFramework({ statusCode = 500, code, message }: FastifyError, bodyLimit: number): HttpError {
  if (statusCode === 413) return bodyTooLarge(bodyLimit);
  if (code === 'ECONNRESET') return new HttpError('bad-request', 'the request broke off');
  if (statusCode < 500) return new HttpError('bad-request', message);
  return new HttpError('internal', 'the server failed; its standard error says why');
}
