import swagger from '@fastify/swagger';
import type { App } from './context.ts';
import { Problem } from './responses.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Whether the route needs no token. */
    isPublic?: boolean;
    /** Describes a body that the route reads itself. */
    upload?: string;
  }
}

/** Serves a document of the routes that are added after this. */
export async function addOpenApi(app: App): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'se2-navmesh', version: '1', description: 'Metres, seconds and radians, with Z up.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{}, { token: [] }],
    },
    transform: ({ schema, url, route: { config } }) => {
      const upload = config?.upload && {
        consumes: ['application/octet-stream'],
        body: { type: 'string', format: 'binary', description: config.upload },
      };
      return { url, schema: { ...schema, ...upload, response: { ...(schema.response as object), default: Problem } } };
    },
  });
  app.get('/openapi.json', { schema: { hide: true }, config: { isPublic: true } }, () => app.swagger());
}
