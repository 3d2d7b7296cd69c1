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
  /** The same for those that have been started already, after a short wait for them to get ready. */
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

/** What a reading knows of the write that it is bound for. */
export interface WriterSettings extends ThreadSettings {
  readonly onPart?: unknown;
  readonly writerTask?: TaskName;
}

/** By default a stream has one other thread. A write that has a task for it gets it, since that has less to warm up. */
const leavesThread = ({ threads, writerTask }: WriterSettings): boolean => threads === undefined && !!writerTask;

/** Starts the thread of a write while its source of `bytes` is still being opened. */
export async function startForWriter(settings: WriterSettings, bytes: number): Promise<void> {
  if (leavesThread(settings)) (await threadsFor(settings, bytes, true))?.readyFor(settings.writerTask as TaskName);
}

/**
 * The threads of a reader. The collector is slow to notice buffers that another thread has made, so by default a stream
 * takes none unless it is bound for a write, which frees them.
 */
export async function threadsToReadWith(
  settings: WriterSettings,
  bytes: number,
  streams: boolean,
): Promise<Threads | undefined> {
  const savesMemory = !settings.onPart && settings.threads === undefined;
  return streams && (savesMemory || leavesThread(settings)) ? undefined : threadsFor(settings, bytes, streams);
}
