// What the commands that run a server share.
import { spawn } from 'node:child_process';
import { parse } from 'node:path';
import { type Command, Option } from 'commander';
import { DEFAULT_SERVER_OPTIONS, type ServerOptions } from '../server/options.ts';
import type { Server } from '../server/server.ts';
import { wholeBetween } from './arguments.ts';
import type { MeshFlags } from './mesh-options.ts';

export interface ServerFlags extends Partial<ServerOptions>, Pick<MeshFlags, 'backend' | 'dawn' | 'threads'> {
  open?: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

export function addAddressOptions(command: Command, port: number): Command {
  return command
    .option('--port <number>', '0 takes any that is free', wholeBetween(0, 65535), port)
    .option('--host <address>', 'any but loopback needs a token', DEFAULT_SERVER_OPTIONS.host)
    .addOption(new Option('--token <secret>', 'what requests must bear').env('SE2NAV_TOKEN'));
}

export function addViewerOptions(command: Command): Command {
  return addAddressOptions(command.optionsGroup('Viewer:'), 0)
    .option('--no-open', 'print the address, and open no browser')
    .optionsGroup('Options:');
}

/** Closes the server when `use` ends, in whatever way. The framework is loaded only here. */
export async function withServer(flags: ServerFlags, use: (server: Server) => Promise<void>): Promise<void> {
  const { createServer } = await import('../server/server.ts');
  const server = await createServer(flags);
  await use(server).finally(server.close);
}

export function nameOf(file: string): string {
  return parse(file).name;
}

/** A terminal, npm and tsx may each pass on the same Ctrl-C, so later ones must not cut the closing short. */
export function interruption(otherSignals: NodeJS.Signals[] = []): AbortSignal {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', ...otherSignals]) process.on(signal, () => stop.abort());
  return stop.signal;
}

export function until(signal: AbortSignal): Promise<unknown> {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) => signal.addEventListener('abort', resolve));
}

/** Returns whether there is a desktop to try it on. If it fails, the printed address is still there. */
export function openBrowser(url: string): boolean {
  const { platform, env } = process;
  if (platform === 'linux' && !(env.DISPLAY || env.WAYLAND_DISPLAY || env.BROWSER)) return false;
  const opener = env.BROWSER || (OPENERS[platform] ?? 'xdg-open');
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
  return true;
}
