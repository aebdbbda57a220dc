// The node as ROS sees it: topics, services and a clock. It outlives its bridge, and declares all again to the next one.
import { setImmediate as yieldToOthers, setTimeout as sleep } from 'node:timers/promises';
import { NavMeshError } from '../base/errors.ts';
import { decode, type RawMessage } from '../io/recordings/ros/decoder.ts';
import { secondsOf, type Time } from '../io/recordings/ros/pose-messages.ts';
import { type Answer, Bridge, BridgeError, type NodeInfo } from './bridge.ts';
import type { Log } from './log.ts';
import { encoderOf, type MessageType } from './messages.ts';
import { findPython, type RosPython } from './python.ts';

/** Quality of service. ROS 1 is always reliable. */
export interface Qos {
  depth: number;
  isReliable?: boolean;
  /** Whether a late subscriber gets the last messages. */
  isLatched?: boolean;
}

export interface Published {
  topic: string;
  type: string;
  isReliable?: boolean;
}

export interface Publisher {
  publish(message: object, options?: { isRepeated?: boolean }): void;
  /** A name for each subscriber, which no later one has. */
  subscribers(): Promise<string[]>;
}

/** In milliseconds: how often the ROS 1 master is checked, and how long a bridge may take before we say that we wait. */
const MASTER_PERIOD = 1000;
const PATIENCE = 5000;
/** So many bridges in a row that end within so many milliseconds are a fault that another try will not mend. */
const MOST_TRIES = 3;
const SHORT_LIFE = 10_000;

export class Connection {
  info!: NodeInfo;
  readonly #python: RosPython;
  readonly #name: string;
  readonly #arguments: string[];
  readonly #log: Log;
  /** Each sets up one topic or service on a bridge. */
  readonly #declarations: ((bridge: Bridge) => Promise<void>)[] = [];
  readonly #subscriptions = new Map<string, (payload: Uint8Array) => void>();
  readonly #handlers = new Map<string, (fields: never) => Answer | Promise<Answer>>();
  #bridge!: Bridge;
  #isClosed = false;
  #failure?: unknown;
  #simulatedTime = 0;

  private constructor(python: RosPython, name: string, rosArguments: string[], log: Log) {
    this.#python = python;
    this.#name = name;
    this.#arguments = rosArguments;
    this.#log = log;
  }

  /** Undefined if it was stopped while it waited for ROS. */
  static async open(
    name: string,
    rosArguments: string[],
    log: Log,
    stop: AbortSignal,
  ): Promise<Connection | undefined> {
    const connection = new Connection(await findPython(), name, rosArguments, log);
    if (stop.aborted) return undefined;
    const close = () => void connection.close();
    stop.addEventListener('abort', close);
    const isReady = await connection.#startBridge().finally(() => stop.removeEventListener('abort', close));
    if (stop.aborted) return undefined;
    if (!isReady) throw new NavMeshError('closed', `ROS did not start: ${(await connection.#bridge.ended).reason}`);
    await connection.#followClock();
    return connection;
  }

  /** ROS's time, in seconds. */
  now(): number {
    return this.info.isSimulated ? this.#simulatedTime : Date.now() / 1000;
  }

  /** How many bytes wait to be published. */
  get backlog(): number {
    return this.#bridge.backlog;
  }

  /** The full name of a topic, after the namespace and the remappings. */
  resolve(topic: string): Promise<string> {
    return this.#bridge.call<string>('resolve', topic).catch((error: Error) => {
      throw refusalOf(topic, error);
    });
  }

  /** An entry for each publisher in ROS 2, and for each topic in ROS 1. There are none while ROS does not answer. */
  topics(): Promise<Published[]> {
    return this.#bridge.call<Published[]>('topics').catch(() => []);
  }

  /** `type` is such as `tf2_msgs/msg/TFMessage`. A message that `onMessage` refuses is reported, and passed over. */
  subscribe(topic: string, type: string, qos: Qos, onMessage: (message: RawMessage) => void): Promise<void> {
    const channel = { topic, type, encoding: this.info.version === 2 ? 'cdr' : 'ros1' };
    this.#subscriptions.set(topic, (payload) => {
      try {
        onMessage({ channel, read: () => payload });
      } catch (error) {
        if (!(error instanceof NavMeshError)) return this.#fail(error);
        this.#log.sayRarely(topic, `Ignoring a message on ${topic}: ${error.message}`);
      }
    });
    return this.#declare(topic, (bridge) => bridge.call('subscribe', topic, type, withDefaults(qos)));
  }

  async advertise(topic: string, type: MessageType, qos: Qos): Promise<Publisher> {
    const encode = encoderOf(type, this.info.version);
    let advertisedOn: Bridge | undefined;
    let lasting: [payload: Uint8Array, isRepeated: boolean] | undefined;
    await this.#declare(topic, async (bridge) => {
      await bridge.call('advertise', topic, type, withDefaults(qos));
      advertisedOn = bridge;
      if (lasting) bridge.publish(topic, ...lasting);
    });
    return {
      publish: (message, { isRepeated = false } = {}) => {
        const payload = encode(message);
        lasting = qos.isLatched || isRepeated ? [payload, isRepeated] : undefined;
        advertisedOn?.publish(topic, payload, isRepeated);
      },
      subscribers: async () => {
        const bridge = advertisedOn;
        const names = await bridge?.call<string[]>('subscribers', topic).catch(() => []);
        return names?.map((name) => `${bridge!.id} ${name}`) ?? [];
      },
    };
  }

  /** A service, or an action that is answered at once. `type` is such as `nav_msgs/srv/GetPlan`. */
  serve<Request>(name: string, type: string, handle: (request: Request) => Answer | Promise<Answer>): Promise<void> {
    this.#handlers.set(name, handle);
    return this.#declare(name, (bridge) => bridge.call('serve', name, type));
  }

  /** Starts a new bridge whenever one dies or the master is new. Resolves once closed, and rejects if it must give up. */
  async keepAlive(): Promise<void> {
    for (let tries = 1; ; tries++) {
      const began = performance.now();
      const isMasterNew = await this.#watchMaster();
      if (isMasterNew) await this.#bridge.close();
      const { isOrderly, reason } = await this.#bridge.ended;
      if (this.#failure) throw this.#failure;
      if (this.#isClosed) return;
      if (isOrderly && !isMasterNew)
        throw new NavMeshError(
          'closed',
          `ROS shut ${this.info.name} down, as it does when another node takes its name`,
        );
      if (isMasterNew || performance.now() - began > SHORT_LIFE) tries = 0;
      if (tries >= MOST_TRIES) throw new NavMeshError('closed', `the bridge to ROS keeps ending: ${reason}`);

      this.#log.say(
        `${isMasterNew ? 'The ROS master is new' : `The bridge to ROS ended (${reason})`}; connecting again.`,
      );
      if (!(await this.#startBridge())) continue;
      const bridge = this.#bridge;
      await Promise.all(this.#declarations.map((declare) => declare(bridge))).catch(() => bridge.kill());
      await this.#followClock();
    }
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#bridge.close();
  }

  /** Ends the node by way of `keepAlive`, so that its map is still saved. */
  #fail(error: unknown): void {
    this.#failure ??= error;
    void this.close();
  }

  async #startBridge(): Promise<boolean> {
    this.#bridge = new Bridge(this.#python, this.#name, this.#arguments, {
      onMessage: (topic, payload) => this.#subscriptions.get(topic)!(payload),
      onRequest: (name, fields) => this.#answer(name, fields),
    });
    const master = process.env.ROS_MASTER_URI ?? 'its default address';
    const awaited = this.#python.version === 1 ? `the ROS master at ${master}; start roscore` : 'ROS 2 to start';
    const timer = setTimeout(() => this.#log.say(`Waiting for ${awaited}.`), PATIENCE);
    const info = await this.#bridge.ready.finally(() => clearTimeout(timer));
    this.info = info ?? this.info;
    return info !== undefined;
  }

  async #answer(name: string, fields: never): Promise<Answer> {
    try {
      // Poses that came during a long plan are read first.
      await yieldToOthers();
      return await this.#handlers.get(name)!(fields);
    } catch (error) {
      this.#fail(error);
      return { fields: {}, isAborted: true };
    }
  }

  /** A ROS 1 node never registers with a restarted master. Resolves to true if there is one, or false once the bridge ends. */
  async #watchMaster(): Promise<boolean> {
    const bridge = this.#bridge;
    while (this.info.version === 1 && !bridge.hasEnded) {
      const isKnown = await bridge.call<boolean>('is_registered').catch(() => undefined);
      if (isKnown === false) return true;
      if (!isKnown && !bridge.hasEnded && !this.#isClosed)
        this.#log.sayRarely('master', 'The ROS master does not answer; waiting for it.');
      await sleep(MASTER_PERIOD, undefined, { ref: false, signal: bridge.signal }).catch(() => {});
    }
    return false;
  }

  async #declare(name: string, declare: (bridge: Bridge) => Promise<void>): Promise<void> {
    const bridge = this.#bridge;
    try {
      await declare(bridge);
    } catch (error) {
      if (!(error instanceof BridgeError)) throw error;
      if (!bridge.hasEnded) throw refusalOf(name, error);
    }
    this.#declarations.push(declare);
  }

  async #followClock(): Promise<void> {
    if (!this.info.isSimulated || this.#subscriptions.has('/clock')) return;
    await this.subscribe('/clock', 'rosgraph_msgs/msg/Clock', { depth: 1, isReliable: false }, (message) => {
      this.#simulatedTime = decode(message, 'Clock', ({ clock }: { clock: Time }) => secondsOf(clock));
    });
  }
}

function withDefaults(qos: Qos): Required<Qos> {
  return { isReliable: true, isLatched: false, ...qos };
}

function refusalOf(name: string, { message }: Error): NavMeshError {
  const remedy = /^No module named/.test(message) ? '; install that ROS package' : '';
  return new NavMeshError('bad-setting', `${name}: ${message.split(/\n|, at \//)[0]}${remedy}`);
}
