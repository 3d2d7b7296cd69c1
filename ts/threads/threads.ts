// Other threads, where the runtime has them. Only Node's entry point supplies any, so other bundles do not carry them.

/** The kinds of work that a thread can do. It loads the code of each when it is first wanted. */
export type TaskName = 'readPiece' | 'decodeColumns' | 'encodeColumns';

/** What a thread runs for a task. It adds to `transfer` the buffers of its result that it can part with. */
export type TaskHandler = (input: never, transfer: ArrayBuffer[]) => unknown;

export interface Thread {
  /** How many tasks it has not finished. It does them in order. */
  readonly load: number;
  run<Result>(name: TaskName, input: unknown, transfer?: readonly ArrayBuffer[]): Promise<Result>;
  /** Keeps it, with whatever its tasks have left in its memory, until the function that this returns is called. */
  hold(): () => void;
}

/** The threads that one call may use. */
export interface Threads {
  /** Threads in all, with this one. */
  readonly size: number;
  /** Starts them, and gives those that are ready for a task. One that cannot start never is. */
  readyFor(name: TaskName): Thread[];
  /** The same for those that have been started already, once each is ready or has failed. */
  startedFor(name: TaskName): Promise<Thread[]>;
  /** Takes in the results that have arrived, without a turn of the event loop. */
  collect(): void;
}

export interface ThreadSettings {
  readonly threads?: number;
  readonly maxMemoryBytes?: number;
}

/** Gives `asked` threads, or by default as many as suit the machine. Undefined if that is one. */
export type ThreadSource = (asked: number | undefined, streams: boolean) => Promise<Threads | undefined>;

/** A thread takes some 60 ms to start and to warm up, which about this much work repays. */
const WORTH_STARTING_BYTES = 2 ** 25;
/** A thread is kept for this long after its last task. */
export const IDLE_MS = 30_000;

let source: ThreadSource | undefined;
/** The work that threads could have shared since the last long pause. Many files repay a start as one large file does. */
const demand = { bytes: 0, lastSeen: 0 };

export function useThreads(given: ThreadSource): void {
  source = given;
}

/** The threads for `bytes` of work. Unless `threads` asks for some, there are none until they are worth starting. */
export async function threadsFor(
  { threads, maxMemoryBytes = Infinity }: ThreadSettings,
  bytes: number,
  streams: boolean,
): Promise<Threads | undefined> {
  // A budget cannot see the memory of other threads.
  if (!source || threads === 1 || maxMemoryBytes < Infinity) return undefined;
  const now = Date.now();
  demand.bytes = bytes + (now - demand.lastSeen < IDLE_MS ? demand.bytes : 0);
  demand.lastSeen = now;
  if (threads === undefined && demand.bytes < WORTH_STARTING_BYTES) return undefined;
  return source(threads, streams);
}

/**
 * The same for a reader. The collector is slow to notice buffers that another thread has made, so by default a stream
 * takes none unless it is bound for a write, which frees them. If that write has a task for threads too, the one other
 * thread of a stream is started for that, since it has less to warm up there.
 */
export async function threadsToReadWith(
  settings: ThreadSettings & { readonly onPart?: unknown; readonly writerTask?: TaskName },
  bytes: number,
  streams: boolean,
): Promise<Threads | undefined> {
  const { onPart, writerTask } = settings;
  const isSparing = streams && settings.threads === undefined;
  const threads = isSparing && !onPart ? undefined : await threadsFor(settings, bytes, streams);
  if (!isSparing || !writerTask) return threads;
  threads?.readyFor(writerTask);
  return undefined;
}
