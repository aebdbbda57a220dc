import { Compile } from 'typebox/compile';
import * as assert from 'uvu/assert';
import { waitFor } from '../../bench/ros/system.ts';
import { createServer } from '../../host/server/server.ts';

/** Runs `use` with a server on loopback. Every JSON answer that `call` gets is held to the server's OpenAPI document. */
export async function withServer(options, use) {
  const server = await createServer({ port: 0, backend: 'cpu', ...options });
  try {
    const url = await server.listen();
    const { paths } = await (await fetch(`${url}/openapi.json`)).json();
    const call = async (method, path, body, init = {}) => {
      const isRaw = typeof body === 'string' || body instanceof Uint8Array || body instanceof ReadableStream;
      const response = await fetch(url + path, {
        method,
        body: isRaw ? body : JSON.stringify(body),
        duplex: 'half',
        ...init,
      });
      const bytes = Buffer.from(await response.arrayBuffer());
      const json = /json/.test(response.headers.get('content-type')) ? JSON.parse(bytes) : undefined;
      const route = Object.keys(paths).find((key) =>
        new RegExp(`^${key.replace(/{\w+}/g, '[^/?]+')}(\\?|$)`).test(path),
      );
      const responses = paths[route]?.[method.toLowerCase()]?.responses;
      if (json && responses) {
        const { schema } = responses[response.ok ? response.status : 'default'].content['application/json'];
        assert.equal(Compile(schema).Errors(json), []);
      }
      return { status: response.status, headers: response.headers, bytes, json };
    };
    await use({ ...server, url, call, paths });
  } finally {
    await server.close();
  }
}

export function refused({ status, json }, wanted, pattern) {
  assert.is(status, wanted, JSON.stringify(json));
  assert.match(json.message, pattern);
}

/** Resolves to the first value that is not falsy, and fails after a minute. */
export function eventually(isSo) {
  return waitFor(`${isSo}`, isSo);
}
