const CANCELLED = { error: { text: 'Cancelled.', remedies: [], isCancelled: true } };

/** The jobs that work on the frame of the last reading, which must outlast them. */
const ON_THE_FRAME = ['write', 'badCells', 'report'];

/** The page's side of worker.js. */
export class Engine {
  #worker;
  #waiting = new Map();
  #lastId = 0;

  /** Runs one of the worker's jobs, and resolves to `{ value }` or `{ error }`. `onProgress` is given the share that is done. */
  ask(job, parameters, { signal, onProgress } = {}) {
    const id = ++this.#lastId;
    this.#worker ??= this.#start();
    this.#worker.postMessage({ id, job, parameters });
    signal?.addEventListener('abort', () => {
      if (!this.#waiting.has(id)) return;
      // Ending the worker stops it at once, even inside a kernel. But the frame goes too.
      if (!ON_THE_FRAME.includes(job)) return this.#end(CANCELLED);
      this.#worker.postMessage({ id, job: 'stop' });
      this.#settle(id, CANCELLED);
    });
    return new Promise((resolve) => this.#waiting.set(id, { resolve, onProgress }));
  }

  #start() {
    const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
    worker.onerror = ({ message = 'The worker did not load.' }) =>
      this.#end({ error: { text: message, remedies: [] } });
    worker.onmessage = ({ data: { id, progress, outcome } }) => {
      if (outcome) this.#settle(id, outcome);
      else this.#waiting.get(id)?.onProgress(progress);
    };
    return worker;
  }

  #settle(id, outcome) {
    this.#waiting.get(id)?.resolve(outcome);
    this.#waiting.delete(id);
  }

  #end(outcome) {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const id of this.#waiting.keys()) this.#settle(id, outcome);
  }
}
