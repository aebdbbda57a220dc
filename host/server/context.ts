import type { FastifyBaseLogger, FastifyInstance, RawServerDefault } from 'fastify';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { BuildQueue } from './build-queue.ts';
import type { Catalog } from './catalog.ts';
import type { ConcurrencyLimit } from './concurrency-limit.ts';
import type { SceneQueries } from './scene-queries.ts';
import type { Typed } from './validation.ts';

export type App = FastifyInstance<RawServerDefault, IncomingMessage, ServerResponse, FastifyBaseLogger, Typed>;

/** What routes work with. */
export interface Context {
  catalog: Catalog;
  buildQueue: BuildQueue;
  sceneQueries: SceneQueries;
  /** Under way or waiting. An upload becomes one once it is all there. */
  builds: ConcurrencyLimit;
  uploads: ConcurrencyLimit;
  /** Questions about scenes. */
  sceneQuestions: ConcurrencyLimit;
  /** In bytes. */
  maxUpload: number;
  /** In seconds, from when the scene is all there. */
  buildTimeout: number;
  /** In seconds. */
  idleTimeout: number;
}
