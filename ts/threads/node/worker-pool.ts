import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { clearTimeout, setTimeout } from 'node:timers';
import { isMainThread, MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { advise, set } from '../../advice.js';
import { RowforgeError } from '../../errors.js';
import { IDLE_MS, type TaskName, type Thread, type Threads } from '../threads.js';

/** A request without input asks the thread to load the code of a task. */
export interface Request {
  readonly id: number;
  readonly name: TaskName;
  readonly input?: unknown;
}

export interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly error?: unknown;
}

/** Past this many, the thread that puts their results in order is what the others wait for. */
const DEFAULT_THREADS = 8;
/** Each thread takes memory of its own, which a stream is there to save. */
const DEFAULT_STREAM_THREADS = 2;
/** A thread that was given a task this recently is taken to be in the middle of a file. */
const BUSY_MS = 200;
/** A thread that takes longer than this to get ready is not waited for. */
const MAX_WAIT_MS = 200;
/** In a container, a default thread is started for each so many bytes of its memory. */
const BYTES_PER_THREAD = 2 ** 27;
/** A thread's garbage is short-lived, and a small nursery frees it early. */
const NURSERY_MB = 4;

const threadFailed = (cause: unknown) =>
  new RowforgeError('THREAD_FAILED', 'a thread failed at its share of the work.', {
    cause,
    advice: advise`To do without other threads, ${set('threads', 1)}.`,
  });

/** One worker thread. It holds the process open only while a result is awaited. */
class PoolWorker implements Thread {
  load = 0;
  readonly #port: MessagePort;
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  /** By task, the end of loading its code, be it a failure. */
  readonly #loadings = new Map<TaskName, Promise<void>>();
  readonly #loaded = new Set<TaskName>();
  readonly #retirement: NodeJS.Timeout;
  #last: { readonly name: TaskName; readonly at: number } | undefined;
  #nextId = 0;
  #holders = 0;
  #end: { readonly error: unknown } | undefined;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    const leave = (error: unknown): void => {
      this.#end ??= { error };
      port1.close();
      for (const id of this.#waiting.keys()) this.#receive({ id, error });
    };
    let worker: Worker | undefined;
    try {
      worker = new Worker(new URL('./scan-worker.js', import.meta.url), {
        workerData: port2,
        transferList: [port2],
        execArgv: [],
        // Deno would need a permission to read the environment.
        env: process.versions.deno ? undefined : { ...process.env, NODE_OPTIONS: '' },
        resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB },
      });
      worker.on('error', leave).on('exit', leave).unref();
      port1.on('message', (reply: Reply) => this.#receive(reply)).unref();
    } catch (error) {
      // Node's permissions may forbid threads, and a bundle for `require` has no URL of its own.
      leave(error);
    }
    this.#retirement = setTimeout(() => {
      if (this.load + this.#holders > 0) return void this.#retirement.refresh();
      workers.splice(workers.indexOf(this), 1);
      worker?.terminate();
    }, IDLE_MS).unref();
  }

  isReadyFor(name: TaskName): boolean {
    if (this.#end) return false;
    this.#load(name);
    return this.#loaded.has(name);
  }

  /** Waits a short while for the code of a task to load. */
  async prepare(name: TaskName): Promise<void> {
    if (this.#end || this.isReadyFor(name)) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, MAX_WAIT_MS);
      this.#load(name).then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }

  /** Asks for the code of a task, once. */
  #load(name: TaskName): Promise<void> {
    const loading =
      this.#loadings.get(name) ??
      new Promise<void>((resolve) =>
        this.#send({ name }, [], (reply) => {
          if (!('error' in reply)) this.#loaded.add(name);
          resolve();
        }),
      );
    this.#loadings.set(name, loading);
    return loading;
  }

  isBusyWithOther(name: TaskName): boolean {
    return !!this.#last && this.#last.name !== name && performance.now() - this.#last.at < BUSY_MS;
  }

  run<Result>(name: TaskName, input: unknown, transfer: readonly ArrayBuffer[] = []): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.#end) return reject(threadFailed(this.#end.error));
      this.#send({ name, input }, transfer, (reply) => {
        if (--this.load === 0) this.#port.unref();
        if ('error' in reply) reject(threadFailed(reply.error));
        else resolve(reply.result as Result);
      });
      this.load++;
      this.#last = { name, at: performance.now() };
      this.#port.ref();
      this.#retirement.refresh();
    });
  }

  hold(): () => void {
    this.#holders++;
    return () => this.#holders--;
  }

  collect(): void {
    for (let next = receiveMessageOnPort(this.#port); next; next = receiveMessageOnPort(this.#port))
      this.#receive(next.message);
  }

  #send(request: Omit<Request, 'id'>, transfer: readonly ArrayBuffer[], onReply: (reply: Reply) => void): void {
    const id = this.#nextId++;
    this.#port.postMessage({ id, ...request }, transfer);
    this.#waiting.set(id, onReply);
  }

  #receive(reply: Reply): void {
    this.#waiting.get(reply.id)?.(reply);
    this.#waiting.delete(reply.id);
  }
}

/** Shared by all calls. */
const workers: PoolWorker[] = [];

/** Each instance of the kernels reserves 10 GB of addresses, so under `ulimit -v` another thread could take this one's. */
function limitsAddresses(): boolean {
  try {
    return !process.versions.deno && /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'latin1'));
  } catch {
    return false;
  }
}

let isConfined: boolean | undefined;

/** A program that runs us on a thread of its own has shared out the cores already. */
function defaultSize(most: number): number {
  const memory = process.constrainedMemory?.() || Infinity;
  isConfined ??= limitsAddresses();
  return isMainThread && !isConfined
    ? Math.min(most, availableParallelism(), Math.floor(memory / BYTES_PER_THREAD))
    : 1;
}

/** Whoever asks for threads gets one other at least, and otherwise no more than there are cores. */
export function workerPool(asked: number | undefined, streams: boolean): Threads | undefined {
  const most = streams ? DEFAULT_STREAM_THREADS : DEFAULT_THREADS;
  // To read a stream and to encode it too, a thread would need the memory of both, and gain nothing.
  const keepsToOneTask = streams && asked === undefined;
  const size = asked === undefined ? defaultSize(most) : Math.max(2, Math.min(asked, availableParallelism()));
  if (size < 2) return undefined;
  const freeFor = (name: TaskName) =>
    workers.slice(0, size - 1).filter((worker) => !(keepsToOneTask && worker.isBusyWithOther(name)));
  return {
    size,
    readyFor(name) {
      while (workers.length < size - 1) workers.push(new PoolWorker());
      return freeFor(name).filter((worker) => worker.isReadyFor(name));
    },
    async startedFor(name) {
      const free = freeFor(name);
      await Promise.all(free.map((worker) => worker.prepare(name)));
      return free.filter((worker) => worker.isReadyFor(name));
    },
    collect() {
      for (const worker of workers) worker.collect();
    },
  };
}
