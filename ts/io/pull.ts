export const ignore = (): void => {};

/** Settles as `work` does, or fails with the signal's reason as soon as there is one. */
export function unlessAborted<T>(work: T | PromiseLike<T>, signal: AbortSignal | undefined): T | PromiseLike<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    Promise.resolve(work)
      .then(resolve, reject)
      .then(() => signal.removeEventListener('abort', abort));
  });
}

/** Anything that gives its items one at a time. */
export type Pullable<T> = ReadableStream<T> | AsyncIterable<T> | Iterable<T>;

/**
 * Iterates `items`, and releases them if the iteration stops before they end. An abort does not wait for an item that
 * may never come.
 */
export async function* pull<T>(items: Pullable<T>, signal?: AbortSignal): AsyncGenerator<T> {
  const iterator = iterate(items);
  let ended = false;
  let waiting = false;
  try {
    while (!ended) {
      signal?.throwIfAborted();
      waiting = true;
      const next = await unlessAborted(iterator.next(), signal);
      waiting = false;
      if (next.done) ended = true;
      else yield next.value;
    }
  } finally {
    if (!ended) {
      // A generator's `return` queues behind its pending `next`, so a Node stream is told directly.
      if ('pipe' in items) (items as { destroy?(): void }).destroy?.();
      const released = Promise.resolve(iterator.return?.()).catch(ignore);
      if (!waiting) await released;
    }
  }
}

function iterate<T>(items: Pullable<T>): AsyncIterator<T> | Iterator<T> {
  if ('getReader' in items) {
    // Not every browser's streams are async iterable. The lock stays, so that a second reading fails.
    const reader = items.getReader();
    return { next: () => reader.read(), return: () => reader.cancel() } as unknown as AsyncIterator<T>;
  }
  return Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
}
