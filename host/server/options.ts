import { totalmem } from 'node:os';

export interface ServerOptions {
  host: string;
  /** 0 takes any that is free. */
  port: number;
  /** Needed on any address but loopback. */
  token?: string;
  /** In megabytes. */
  maxUpload: number;
  /** How many builds may be under way or waiting. */
  maxBuilds: number;
  /** In megabytes, for the builds that are under way together. */
  maxBuildMemory: number;
  maxMeshes: number;
  /** In seconds, waiting included. */
  buildTimeout: number;
}

export const DEFAULT_SERVER_OPTIONS: Readonly<ServerOptions> = Object.freeze({
  host: '127.0.0.1',
  port: 8080,
  maxUpload: 256,
  maxBuilds: 4,
  maxBuildMemory: Math.round(Math.min(process.constrainedMemory() || Infinity, totalmem()) / 2e6),
  maxMeshes: 64,
  buildTimeout: 600,
});
