// Who may talk to the server.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIPv4 } from 'node:net';
import { NavMeshError } from '../base/errors.ts';
import { show } from '../base/validate.ts';
import { HttpError } from './errors.ts';

function isLoopback(host: string): boolean {
  return ['localhost', '::1', '[::1]'].includes(host.toLowerCase()) || (isIPv4(host) && host.startsWith('127.'));
}

export function checkAccess(host: string, token: string | undefined): void {
  if (token !== undefined && !/^[!-~]+$/.test(token))
    throw new NavMeshError('bad-setting', 'the token must be one or more ASCII characters, without spaces');
  if (token === undefined && !isLoopback(host))
    throw new NavMeshError('bad-setting', `other machines can reach ${show(host)}; set SE2NAV_TOKEN, or give --token`);
}

/**
 * A page elsewhere can send requests here, and can point its own name at this address. So the origin must be our own,
 * and the name must be a loopback one unless there is a token, which no browser sends unasked.
 */
export function checkRequest(headers: IncomingHttpHeaders, token: string | undefined, isPublic: boolean): void {
  const { host = '', origin, authorization = '' } = headers;
  if (token === undefined && !isLoopback(host.replace(/:\d+$/, '')))
    throw new HttpError('forbidden', `the Host is ${show(host)}; use localhost, or start the server with a token`);
  const isOwn = origin === undefined || [`http://${host}`, `https://${host}`].includes(origin);
  if (!isOwn || (!isPublic && ['cross-site', 'same-site'].includes(`${headers['sec-fetch-site']}`)))
    throw new HttpError('forbidden', 'pages from another Origin may not use this server');
  if (token === undefined || isPublic) return;
  if (!timingSafeEqual(digest(authorization.replace(/^bearer +/i, 'Bearer ')), digest(`Bearer ${token}`)))
    throw new HttpError('unauthorized', 'send the token as "Authorization: Bearer TOKEN"');
}

/** A comparison in constant time needs values of equal length. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
