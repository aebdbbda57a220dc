// A real ROS on loopback, for the tests and the benchmark: ROS 1's master, the node, and a peer that stands for the robot.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { findPython, type RosVersion } from '../../host/ros/python.ts';

export type Delivery = 'reliable' | 'latched' | 'best effort';

/** In milliseconds. Only a broken run waits this long. */
const PATIENCE = 60_000;
/** Node's arguments for `se2nav`. The tests run a compiled copy of this file, and of the command. */
const COMMAND = import.meta.url.endsWith('.ts')
  ? ['--import', 'tsx', 'host/cli.ts']
  : [fileURLToPath(new URL('../../host/cli.js', import.meta.url))];

/** Resolves to the first value that is not falsy. */
export async function waitFor<Value>(what: string, look: () => Value | Promise<Value>): Promise<NonNullable<Value>> {
  for (const began = performance.now(); performance.now() - began < PATIENCE; await sleep(20)) {
    const value = await look();
    if (value) return value;
  }
  throw new Error(`waited in vain for ${what}`);
}

export class RosSystem {
  readonly version: RosVersion;
  /** Stands in for `~/.ros`. */
  readonly home = mkdtempSync(join(tmpdir(), 'se2nav-ros-'));
  readonly #python: string;
  readonly #env: NodeJS.ProcessEnv;
  readonly #children: ChildProcess[] = [];
  readonly #port: number;
  #master?: ChildProcess;

  private constructor(version: RosVersion, python: string, port: number) {
    this.version = version;
    this.#python = python;
    this.#port = port;
    this.#env = {
      ...environmentFor(version),
      ROS_HOME: this.home,
      ROS_IP: '127.0.0.1',
      ROS_HOSTNAME: undefined,
      ROS_MASTER_URI: `http://127.0.0.1:${port}`,
      ROS_LOCALHOST_ONLY: process.env.ROS_LOCALHOST_ONLY ?? '1',
      // A robot on the same machine is most likely in domain 0.
      ROS_DOMAIN_ID: `${1 + (port % 100)}`,
    };
    process.once('exit', () => this.#killAll());
  }

  /** Undefined if that ROS is not there. */
  static async start(version: RosVersion): Promise<RosSystem | undefined> {
    const python = await findPython(environmentFor(version)).catch(() => undefined);
    if (!python) return undefined;
    const system = new RosSystem(version, python.program, await freePort());
    if (version === 1) system.startMaster();
    return system;
  }

  startMaster(): void {
    const program = 'import rosmaster, sys; rosmaster.rosmaster_main(sys.argv)';
    this.#master = this.#spawn(this.#python, ['-c', program, '--core', '-p', `${this.#port}`]);
    this.#master.stdout!.resume();
    this.#master.stderr!.resume();
  }

  async stopMaster(): Promise<void> {
    this.#master!.kill('SIGKILL');
    await once(this.#master!, 'close');
  }

  /** Runs `se2nav ros`, and waits until it says that it runs, or ends. */
  async startNode(...args: string[]): Promise<RunningNode> {
    const node = new RunningNode(this.#spawn(process.execPath, [...COMMAND, 'ros', ...args]));
    await waitFor('the node to start', () => node.output.includes('Running as') || node.child.exitCode !== null);
    return node;
  }

  startPeer(): Peer {
    return new Peer(this.#spawn(this.#python, [fileURLToPath(new URL('peer.py', import.meta.url))]));
  }

  async close(): Promise<void> {
    const running = this.#children.filter(({ exitCode, signalCode }) => exitCode === null && !signalCode);
    this.#killAll();
    await Promise.all(running.map((child) => once(child, 'exit')));
    rmSync(this.home, { recursive: true, force: true, maxRetries: 3 });
  }

  #spawn(program: string, args: string[]): ChildProcess {
    const child = spawn(program, args, { env: this.#env });
    this.#children.push(child);
    return child;
  }

  #killAll(): void {
    for (const child of this.#children) child.kill('SIGKILL');
  }
}

export class RunningNode {
  readonly child: ChildProcess;
  /** Resolves to the exit code. */
  readonly ended: Promise<number | null>;
  output = '';

  constructor(child: ChildProcess) {
    this.child = child;
    this.ended = once(child, 'close').then(([code]) => code);
    for (const stream of [child.stdout!, child.stderr!]) stream.on('data', (chunk) => (this.output += chunk));
  }

  async says(pattern: RegExp): Promise<void> {
    await waitFor(`${pattern}`, () => pattern.test(this.output)).catch((error) => {
      throw new Error(`${error.message} in:\n${this.output}`);
    });
  }

  stop(): Promise<number | null> {
    this.child.kill('SIGINT');
    return this.ended;
  }
}

/** Drives peer.py. Types are named as in ROS 2, and stamps are in seconds. */
export class Peer {
  readonly #child: ChildProcess;
  readonly #waiting = new Map<number, (line: { value: never; error?: string }) => void>();
  readonly #listeners = new Map<string, (message: never) => void>();
  #nextId = 0;

  constructor(child: ChildProcess) {
    this.#child = child;
    child.stderr!.resume();
    child.stdin!.on('error', () => {});
    createInterface(child.stdout!).on('line', (text) => {
      const line = text.startsWith('{') ? JSON.parse(text) : {};
      (this.#listeners.get(line.topic) ?? this.#waiting.get(line.id))?.((line.message ?? line) as never);
      this.#waiting.delete(line.id);
    });
  }

  /** Resolves to a function that publishes, once the topic has a subscriber. */
  async advertise(
    topic: string,
    type: string,
    delivery: Delivery = 'reliable',
  ): Promise<(fields: object) => Promise<void>> {
    await this.#ask('advertise', topic, type, delivery);
    await this.awaitSubscriber(topic);
    return (fields) => this.#ask('publish', topic, fields);
  }

  async awaitSubscriber(topic: string): Promise<void> {
    await waitFor(`a subscriber to ${topic}`, () => this.subscribers(topic));
  }

  /** How many there are to a topic that this peer has advertised. */
  subscribers(topic: string): Promise<number> {
    return this.#ask('subscribers', topic);
  }

  subscribe<Message>(topic: string, type: string, delivery: Delivery, hear: (message: Message) => void): Promise<void> {
    this.#listeners.set(topic, hear);
    return this.#ask('subscribe', topic, type, delivery);
  }

  /** A service, or an action, whose result also has the goal's `status`. */
  call<Response>(name: string, type: string, fields: object = {}): Promise<Response> {
    return this.#ask('call', name, type, fields);
  }

  /** On ROS 1's master. */
  setParameter(name: string, value: unknown): Promise<void> {
    return this.#ask('set_parameter', name, value);
  }

  async close(): Promise<void> {
    this.#child.stdin!.end();
    await once(this.#child, 'exit');
  }

  #ask<Value>(method: string, ...args: unknown[]): Promise<Value> {
    const id = this.#nextId++;
    this.#child.stdin!.write(`${JSON.stringify({ id, method, args })}\n`);
    return new Promise((resolve, reject) =>
      this.#waiting.set(id, ({ value, error }) =>
        error ? reject(new Error(`${method} ${args[0]}: ${error}`)) : resolve(value),
      ),
    );
  }
}

/** Debian's ROS 1 needs nothing sourced, but a sourced ROS 2 would hide its messages, which have the same names. */
function environmentFor(version: RosVersion): NodeJS.ProcessEnv {
  const isHidden = version === 1 && process.env.ROS_VERSION === '2';
  const unhidden = isHidden ? { PYTHONPATH: undefined, SE2NAV_PYTHON: '/usr/bin/python3' } : {};
  return { ...process.env, ...unhidden, ROS_VERSION: `${version}` };
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
