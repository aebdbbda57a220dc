// The server's own options.
import { totalmem } from 'node:os';
import type { ENGINE_OPTIONS } from '../api/engine.ts';
import type { Declarations, Given } from '../base/declarations.ts';
import { checkText } from '../base/validate.ts';

export const ADDRESS_OPTIONS = {
  port: {
    about: 'The port to listen on. 0 takes any that is free.',
    unit: 'number',
    range: [0, 65535],
    whole: true,
    default: 8080,
  },
  host: {
    about: 'The address to listen on. Any but loopback needs a token.',
    written: 'address',
    check: (host: string) => checkText('bad-setting', 'host', host, 'an address'),
    default: '127.0.0.1',
  },
  token: {
    about: 'What requests must bear.',
    written: 'secret',
    check: (token: string) => token,
  },
} as const satisfies Declarations;

export const SERVER_LIMITS = {
  maxUpload: {
    about: 'The largest upload. A larger one gets a 413.',
    unit: 'MB',
    range: [1e-6, Infinity],
    default: 256,
  },
  maxBuilds: {
    about: 'How many builds may be under way or waiting. Another gets a 429.',
    unit: 'builds',
    range: [0, 1000],
    whole: true,
    default: 4,
  },
  maxBuildMemory: {
    about:
      'For the builds that are under way together. Past it, the oldest gets a 413. The default is half the memory.',
    unit: 'MB',
    range: [1, Infinity],
  },
  maxMeshes: {
    about: 'How many meshes and maps are held. Another gets a 429.',
    unit: 'meshes',
    range: [1, 1e6],
    whole: true,
    default: 64,
  },
  buildTimeout: {
    about: 'A build that takes longer, with its wait, gets a 503.',
    unit: 's',
    range: [0.001, 1e6],
    default: 600,
  },
  idleTimeout: {
    about: 'A client that sends nothing of its request for so long, or reads nothing of its reply, is cut off.',
    unit: 's',
    range: [0.001, 1e6],
    default: 30,
  },
} as const satisfies Declarations;

export type ServerOptions = Given<typeof ADDRESS_OPTIONS & typeof SERVER_LIMITS & typeof ENGINE_OPTIONS>;

/** Of the machine or the container, in megabytes. */
export function halfTheMemory(): number {
  return Math.round(Math.min(process.constrainedMemory() || Infinity, totalmem()) / 2e6);
}
