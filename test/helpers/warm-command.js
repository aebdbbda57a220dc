// Runs the bundled command again and again on one thread, which loads and compiles it only once. It is for tests of what
// a command prints and writes. Those of the process, such as its signals, pipes, environment and end, use files.js.
import { format } from 'node:util';
import { MessageChannel, receiveMessageOnPort, Worker, workerData } from 'node:worker_threads';

const TIMEOUT = 120_000;
let thread;

/** Takes and gives the same as `se2nav` in files.js. */
export function se2nav(...args) {
  const { worker, port, done } = (thread ??= start());
  Atomics.store(done, 0, 0);
  port.postMessage(args.map(String));
  if (Atomics.wait(done, 0, 0, TIMEOUT) === 'timed-out') {
    thread = undefined;
    worker.terminate();
    throw new Error(`se2nav ${args.join(' ')} did not end`);
  }
  const result = receiveMessageOnPort(port).message;
  return { ...result, json: () => JSON.parse(result.stdout) };
}

function start() {
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { commands: port2, done },
    transferList: [port2],
    execArgv: [],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  worker.unref();
  return { worker, port: port1, done };
}

async function serve({ commands, done }) {
  await import('./warm-threads.js');
  const { runCommand } = await import('../../host/commands/program.ts');
  // Under a cap on memory, the command would start itself again in a child process.
  process.constrainedMemory = () => 0;

  commands.on('message', async (args) => {
    const printed = { stdout: '', stderr: '' };
    let result;
    for (const [method, stream] of Object.entries({ log: 'stdout', warn: 'stderr', error: 'stderr' })) {
      process[stream].write = (text) => Boolean((printed[stream] += text));
      console[method] = (...values) => process[stream].write(`${format(...values)}\n`);
    }
    const end = (status = process.exitCode ?? 0) => (result ??= { status, ...printed });
    process.exitCode = 0;
    process.exit = (status) => {
      end(status);
      throw new Error('The command has exited.');
    };
    const running = runCommand(args);
    // The command's own listener would exit, and nobody would be told.
    process.removeAllListeners('uncaughtException');
    const stray = new Promise((resolve) => process.on('uncaughtException', resolve));
    await Promise.race([running, stray.then((error) => (console.error(error), end(1)))]);
    for (const event of ['SIGINT', 'SIGTERM']) process.removeAllListeners(event);
    process.stdout.removeAllListeners('error');
    commands.postMessage(end());
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  });
}

if (workerData?.commands) await serve(workerData);
