// What the commands that run a server share.
import { spawn } from 'node:child_process';
import { parse } from 'node:path';
import type { Command } from 'commander';
import { ADDRESS_OPTIONS, type ServerOptions } from '../server/options.ts';
import type { Server } from '../server/server.ts';
import { addFlags, flagOf } from './flags.ts';

export interface ServerFlags extends ServerOptions {
  open?: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

export function addAddressOptions(command: Command, defaults?: ServerOptions): Command {
  flagOf(addFlags(command, ADDRESS_OPTIONS, defaults), 'token').env('SE2NAV_TOKEN');
  return command;
}

export function addViewerOptions(command: Command): Command {
  return addAddressOptions(command.optionsGroup('Viewer:'), { port: 0 })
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
