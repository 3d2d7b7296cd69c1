/** The page's side of worker.js. */
export class Engine {
  #worker;
  #waiting = new Map();
  #lastId = 0;

  constructor() {
    this.restart();
  }

  /** Runs one of the worker's jobs. `onProgress` is given the share that is done. */
  ask(job, parameters, onProgress) {
    const id = ++this.#lastId;
    this.#worker.postMessage({ id, job, parameters });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject, onProgress }));
  }

  /** Stops all work at once, even inside a kernel, and frees the frame. */
  restart() {
    this.#worker?.terminate();
    this.#failAll(new DOMException('Cancelled.', 'AbortError'));
    this.#worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
    this.#worker.onerror = ({ message }) =>
      this.#failAll(new Error(message ?? 'The worker did not load. Run npm run build.'));
    this.#worker.onmessage = ({ data: { id, progress, result, error } }) => {
      const asker = this.#waiting.get(id);
      if (progress !== undefined) return asker?.onProgress(progress);
      this.#waiting.delete(id);
      if (error === undefined) asker?.resolve(result);
      else asker?.reject(Object.assign(new Error(), error));
    };
  }

  #failAll(error) {
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
  }
}
