import type { FastifyBaseLogger, FastifyInstance, RawServerDefault } from 'fastify';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Catalog } from './catalog.ts';
import type { Limit } from './limit.ts';
import type { Typed } from './validation.ts';
import type { Workshop } from './workshop.ts';

export type App = FastifyInstance<RawServerDefault, IncomingMessage, ServerResponse, FastifyBaseLogger, Typed>;

/** What routes work with. */
export interface Context {
  catalog: Catalog;
  workshop: Workshop;
  /** Uploads and builds, under way or waiting. */
  builds: Limit;
  /** Questions about scenes. */
  studies: Limit;
  /** In bytes. */
  maxUpload: number;
  /** In seconds, from when the scene is all there. */
  buildTimeout: number;
}
