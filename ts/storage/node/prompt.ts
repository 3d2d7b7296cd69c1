// Chooses the thread for a call that reads from disk. One that another thread makes costs a turn of the event loop, which
// V8 uses to mark garbage on this thread, and its bytes must then come from another core's cache. So calls are made on this
// thread in a folder whose last answer was prompt, and the first call in a folder never is.
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers';
import { Pacer } from '../../pacer.js';

/** An answer within this many milliseconds came from the system's cache, or from a disk as fast… */
const PROMPT_MS = 2;
/** …and a long read has as many again for each so many bytes. */
const PROMPT_BYTES = 2 ** 19;
/** A longer read would hold up the thread however prompt it is. */
const MAX_BYTES = 2 ** 23;
/** Answers that were expected to be prompt may hold up the thread for this share of the program's time. */
const MAX_HELD_SHARE = 0.05;
const MAX_FOLDERS = 256;

const promptFolders = new Set<string>();
let heldMs = 0;
/** Paces all calls since the event loop's last turn, so that a loop over small files gives it turns too. */
let pacer: Pacer | undefined;

/** One call in both of Node's forms. */
export interface DiskCall<T> {
  readonly bytes?: number;
  sync(): T;
  async(done: (error: Error | null, result: T) => void): void;
}

export const onOtherThread = <T>(call: DiskCall<T>): Promise<T> =>
  new Promise((resolve, reject) => call.async((error, result) => (error ? reject(error) : resolve(result))));

export const isPrompt = (path: string): boolean =>
  promptFolders.has(dirname(path)) && heldMs <= MAX_HELD_SHARE * performance.now();

/** For a regular file, since a pipe or a device may not answer at all. */
export async function callDisk<T>(path: string, call: DiskCall<T>): Promise<T> {
  const { bytes = 0 } = call;
  const isHere = bytes <= MAX_BYTES && isPrompt(path);
  if (isHere) {
    if (!pacer) {
      pacer = new Pacer();
      setImmediate(() => {
        pacer = undefined;
      });
    }
    if (pacer.isDue(bytes)) await pacer.pause();
  }
  const started = performance.now();
  try {
    return isHere ? call.sync() : await onOtherThread(call);
  } finally {
    const ms = performance.now() - started;
    if (ms > PROMPT_MS * Math.max(1, bytes / PROMPT_BYTES)) {
      promptFolders.delete(dirname(path));
      if (isHere) heldMs += ms;
    } else if (!isHere) {
      if (promptFolders.size === MAX_FOLDERS) promptFolders.clear();
      promptFolders.add(dirname(path));
    }
  }
}
