// Awaiting a promise lets no timer or socket run. So work that needs no I/O has to give the event loop its turns.

const TURN_MS = 20;
/** About as many bytes as the slower formats get through in that time. */
const TURN_BYTES = 2 ** 21;
/** What a step counts for at least, such as a small file or a small batch. */
const MIN_STEP_BYTES = 2 ** 12;
/** A small call never looks at the clock. */
const BYTES_PER_LOOK = 2 ** 15;

// These are taken now, since a test's fake timers would never end a pause.
const { setTimeout: later, setImmediate: soon } = globalThis;

/** When the last pause of any loop ended. Loops that drive each other need no turn each. */
let lastTurn = -1;

/** Paces one loop: `if (pacer.isDue(bytes)) await pacer.pause()`. A short loop never pauses. */
export class Pacer {
  readonly #signal: AbortSignal | undefined;
  #start = -1;
  #lastSeen = -1;
  /** The work since the last look at the clock. */
  #newBytes = 0;
  /** The work since the clock last moved. In a Worker it moves only with I/O. */
  #untimedBytes = 0;

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  /** Follows a step that worked through about `bytes`. It throws the signal's reason, if there is one. */
  isDue(bytes: number): boolean {
    this.#signal?.throwIfAborted();
    this.#newBytes += Math.max(bytes, MIN_STEP_BYTES);
    if (this.#newBytes < BYTES_PER_LOOK) return false;
    const now = performance.now();
    if (this.#start < 0) this.#start = now;
    this.#untimedBytes = now === this.#lastSeen ? this.#untimedBytes + this.#newBytes : 0;
    this.#newBytes = 0;
    this.#lastSeen = now;
    return now - Math.max(this.#start, lastTurn) >= TURN_MS || this.#untimedBytes >= TURN_BYTES;
  }

  async pause(): Promise<void> {
    await new Promise<void>(afterTurn);
    lastTurn = this.#lastSeen = performance.now();
    this.#untimedBytes = 0;
    this.#signal?.throwIfAborted();
  }
}

/** A timer waits a millisecond or more, and a second in a hidden tab. A message does not, but in a Worker it is no turn. */
function afterTurn(done: () => void): void {
  const isWorker = globalThis.navigator?.userAgent === 'Cloudflare-Workers';
  if (soon && !isWorker) return void soon(done);
  if (globalThis.MessageChannel && !isWorker) {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      done();
    };
    port2.postMessage(0);
    return;
  }
  try {
    later(done, 0);
  } catch {
    // A Worker has no timers while it starts.
    done();
  }
}
