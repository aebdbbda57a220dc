import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyReply, type FastifyRequest } from 'fastify';
import { ENGINE_OPTIONS } from '../api/engine.ts';
import { resolve } from '../base/declarations.ts';
import { messageOf, NavMeshError } from '../base/errors.ts';
import { show } from '../base/validate.ts';
import { decoderFor } from '../io/files.ts';
import { checkAccess, checkRequest } from './access.ts';
import { BuildQueue } from './build-queue.ts';
import { Catalog } from './catalog.ts';
import { ConcurrencyLimit } from './concurrency-limit.ts';
import type { App, Context } from './context.ts';
import { HttpError, problemOf } from './errors.ts';
import { addOpenApi } from './openapi.ts';
import { ADDRESS_OPTIONS, halfTheMemory, SERVER_LIMITS, type ServerOptions } from './options.ts';
import { Health } from './responses.ts';
import { addEventRoutes } from './routes/events.ts';
import { addExplorationRoutes } from './routes/exploration.ts';
import { addMapRoutes } from './routes/maps.ts';
import { addMeshRoutes } from './routes/meshes.ts';
import { addPageRoutes } from './routes/page.ts';
import { addQueryRoutes } from './routes/queries.ts';
import { SceneQueries } from './scene-queries.ts';
import { guardAgainstSlowClients } from './slow-clients.ts';
import { removeOldUploads } from './upload.ts';
import { compileValidator, type Typed } from './validation.ts';

export interface Server extends Pick<Context, 'catalog' | 'buildQueue'> {
  /** Begins to answer, and gives the address. */
  listen(): Promise<string>;
  /** Refuses new requests, gives those under way a while to finish, and ends all threads. */
  close(): Promise<void>;
}

const MAX_JSON_BYTES = 1e6;
const MAX_UPLOADS = 16;
const MAX_SCENE_QUESTIONS = 8;
/** In milliseconds: for a request to arrive whole, and for those under way when the server closes. */
const REQUEST_TIMEOUT = 300_000;
const GRACE = 8_000;
const HEADERS = {
  'content-security-policy': "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

export async function createServer(given: ServerOptions): Promise<Server> {
  const { host, port, token } = resolve('bad-setting', ADDRESS_OPTIONS, given);
  const limits = resolve('bad-setting', SERVER_LIMITS, given);
  checkAccess(host, token);
  await removeOldUploads();
  const catalog = new Catalog(limits.maxMeshes);
  const buildQueue = new BuildQueue(
    resolve('bad-setting', ENGINE_OPTIONS, given),
    limits.maxBuildMemory ?? halfTheMemory(),
  );
  const sceneQueries = new SceneQueries();
  const app = await createApp(token, {
    catalog,
    buildQueue,
    sceneQueries,
    builds: new ConcurrencyLimit(limits.maxBuilds, 'builds'),
    uploads: new ConcurrencyLimit(MAX_UPLOADS, 'uploads'),
    sceneQuestions: new ConcurrencyLimit(MAX_SCENE_QUESTIONS, 'questions about scenes'),
    maxUpload: limits.maxUpload * 1e6,
    buildTimeout: limits.buildTimeout,
    idleTimeout: limits.idleTimeout,
  });

  async function listen(): Promise<string> {
    await app.listen({ host, port }).catch((error) => {
      const reason = error.code === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
      throw new NavMeshError(
        'bad-setting',
        `cannot listen on ${host}, port ${port}: ${reason}; give another --port or --host`,
      );
    });
    return urlOf(app.server.address() as AddressInfo);
  }

  async function close(): Promise<void> {
    const deadline = performance.now() + GRACE;
    const sweep = setInterval(() => {
      if (performance.now() < deadline) app.server.closeIdleConnections();
      else app.server.closeAllConnections();
    }, 20);
    await app.close().finally(() => clearInterval(sweep));
    await Promise.all([
      buildQueue.close(),
      sceneQueries.close(),
      ...catalog.entries.map(({ name }) => catalog.delete(name)),
    ]);
  }
  return { catalog, buildQueue, listen, close };
}

async function createApp(token: string | undefined, context: Context): Promise<App> {
  const app = Fastify({
    bodyLimit: MAX_JSON_BYTES,
    requestTimeout: REQUEST_TIMEOUT,
    routerOptions: { maxParamLength: 2000 },
    frameworkErrors: refuse,
  }).withTypeProvider<Typed>();
  app.setValidatorCompiler(compileValidator);
  app.setSerializerCompiler(() => JSON.stringify);
  // Every body is read as JSON, since curl labels its bodies as forms. It is checkRequest that keeps other pages out.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, async (_request: FastifyRequest, body: Buffer) =>
    parseJson(body),
  );
  app.addHook('onRequest', async ({ headers, routeOptions }, reply) => {
    reply.headers(HEADERS);
    checkRequest(headers, token, routeOptions.config.isPublic ?? false);
  });
  guardAgainstSlowClients(app, context.idleTimeout);
  app.setErrorHandler(refuse);
  app.setNotFoundHandler(({ method, url }) => {
    throw new HttpError('not-found', `there is no route ${method} ${show(url)}; /openapi.json lists them`);
  });

  await addOpenApi(app);
  app.get(
    '/healthz',
    { schema: { summary: 'See that it runs', response: { 200: Health } }, config: { isPublic: true } },
    () => ({
      status: 'ok',
      backend: context.buildQueue.backend,
      builds: context.builds.count,
      uploads: context.uploads.count,
      megabytes: Math.round(process.memoryUsage.rss() / 1e6),
    }),
  );
  const routes = [addPageRoutes, addMeshRoutes, addQueryRoutes, addMapRoutes, addExplorationRoutes, addEventRoutes];
  for (const add of routes) add(app, context);
  return app;
}

function urlOf({ address, family, port }: AddressInfo): string {
  if (['0.0.0.0', '::'].includes(address)) return `http://localhost:${port}`;
  return family === 'IPv6' ? `http://[${address}]:${port}` : `http://${address}:${port}`;
}

function parseJson(body: Buffer): unknown {
  try {
    return body.length ? JSON.parse(decoderFor(body).decode(body)) : undefined;
  } catch (error) {
    throw new HttpError('bad-request', `the body is not JSON: ${messageOf(error)}`);
  }
}

function refuse(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = problemOf(error, request.routeOptions?.bodyLimit ?? MAX_JSON_BYTES);
  if (problem.status === 500) console.error(error);
  if (problem.status === 429) reply.header('retry-after', 1);
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  reply.headers(HEADERS).code(problem.status).type('application/json').send(problem);
}
