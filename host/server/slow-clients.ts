// Keeps clients that stall, as they send or as they read, from holding the server's memory or its places.
import type { FastifyReply } from 'fastify';
import type { App } from './context.ts';
import { HttpError } from './errors.ts';

/** In bytes, for all large bodies that are on their way in or out. One alone may be larger. */
const IN_TRANSIT = 256e6;
/** The system's buffers take a smaller body at once. */
const LARGE_BODY = 1e6;

export function guardAgainstSlowClients(app: App, idleSeconds: number): void {
  let inTransit = 0;
  const holdUntilClosed = (bytes: number, { raw }: FastifyReply) => {
    if (bytes <= LARGE_BODY || raw.closed) return;
    if (inTransit && inTransit + bytes > IN_TRANSIT)
      throw new HttpError(
        'busy',
        `large bodies on their way are at their limit of ${IN_TRANSIT / 1e6} MB; try again soon`,
      );
    inTransit += bytes;
    // A reply that waits behind another on its connection has no socket yet, and is not told when that closes.
    const { socket } = raw.req;
    const release = () => {
      inTransit -= bytes;
      for (const emitter of [raw, socket]) emitter.off('close', release);
    };
    for (const emitter of [raw, socket]) emitter.once('close', release);
  };

  app.server.setTimeout(1000 * idleSeconds);
  app.addHook('onRequest', async ({ raw, headers, routeOptions: { bodyLimit, config } }, reply) => {
    // Between the request's end and the reply's beginning, the silence is the server's own.
    reply.raw.on('timeout', () => (!raw.complete || reply.raw.headersSent) && raw.socket.destroy());
    // A chunked body may be as large as its route allows. An upload goes to disk.
    const bytes = headers['transfer-encoding'] ? bodyLimit : Number(headers['content-length'] ?? 0);
    if (!config.upload && bytes <= bodyLimit) holdUntilClosed(bytes, reply);
  });
  app.addHook('onSend', async (_request, reply, payload) =>
    holdUntilClosed((payload as Buffer | null)?.length ?? 0, reply),
  );
}
