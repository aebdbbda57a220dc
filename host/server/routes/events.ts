// Changes, as server-sent events.
import { once } from 'node:events';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { MeshChange } from '../../api/protocol.ts';
import { ConcurrencyLimit } from '../concurrency-limit.ts';
import type { App, Context } from '../context.ts';
import { Change } from '../responses.ts';

const MAX_LISTENERS = 64;
/** A listener that is this many bytes behind is cut off. It learns what it missed when it connects again. */
const MAX_BACKLOG = 4e6;
/** Without this, nginx holds events back until it has a buffer full. */
const UNBUFFERED = { 'x-accel-buffering': 'no' };

export function addEventRoutes(app: App, { catalog, idleTimeout }: Context): void {
  const listening = new ConcurrencyLimit(MAX_LISTENERS, 'event streams');
  const streams = new Set<ServerResponse>();
  app.addHook('preClose', async () => streams.forEach((stream) => stream.end()));

  const events = {
    description: 'An event for each mesh that is there, then one for each change.',
    content: { 'text/event-stream': { schema: Change } },
  };
  const schema = { summary: 'Follow changes', response: { 200: events } };
  app.get('/v1/events', { schema, exposeHeadRoute: false }, (_request, reply) =>
    listening.admit(async () => {
      const stream = reply.type('text/event-stream').headers(UNBUFFERED).hijack().raw;
      const write = (text: string) => {
        if (stream.writableLength > MAX_BACKLOG) stream.destroy();
        else if (!stream.writableEnded) stream.write(`${text}\n\n`);
      };
      const send = (change: MeshChange) => write(`data: ${JSON.stringify(change)}`);
      stream.writeHead(200, reply.getHeaders() as OutgoingHttpHeaders).flushHeaders();
      for (const { name, revision } of catalog.entries) send({ name, revision });

      // Comments keep the server, and proxies, from closing a quiet stream.
      const heartbeat = setInterval(() => write(':'), 500 * Math.min(idleTimeout, 30));
      streams.add(stream);
      catalog.on('change', send).emit('listener');
      if (!stream.closed) await once(stream, 'close').catch(() => {});
      catalog.off('change', send);
      streams.delete(stream);
      clearInterval(heartbeat);
    }),
  );
}
