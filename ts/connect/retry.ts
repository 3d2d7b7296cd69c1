import { setTimeout as sleep } from 'node:timers/promises';
import type { Channel } from './channel.js';
import { hasCode } from './faults.js';

const FIRST_PAUSE_MS = 25;
const LONGEST_PAUSE_MS = 1000;

/** Paces the attempts to get through one spell of a broken connection, and gives up when it has lasted `timeout`. */
export class Outage {
  readonly #timeout: number;
  #deadline: number | undefined;
  #pause = FIRST_PAUSE_MS;

  constructor(timeout: number) {
    this.#timeout = timeout;
  }

  /** The server has answered, so the next failure begins a new spell. */
  end(): void {
    this.#deadline = undefined;
    this.#pause = FIRST_PAUSE_MS;
  }

  /** Waits until another attempt is due. Throws `failure` if it is not the connection's, or if time has run out. */
  async endure(failure: unknown, signal: AbortSignal | undefined): Promise<void> {
    // DISCONNECTED is what Spark tells a stream that a newer one has replaced.
    if (!hasCode(failure, 'CONNECTION_FAILED', 'INVALID_CURSOR.DISCONNECTED')) throw failure;
    this.#deadline ??= performance.now() + this.#timeout;
    const left = this.#deadline - performance.now();
    if (left <= 0) throw failure;
    // Jitter keeps clients that lost a server together from all coming back together.
    const pause = Math.min(left, this.#pause * (0.5 + Math.random() / 2));
    this.#pause = Math.min(this.#pause * 2, LONGEST_PAUSE_MS);
    await sleep(pause, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}

/** Repeats `attempt` while the connection is broken. Only for calls that do no harm when they arrive twice. */
export async function retrying<T>(
  channel: Channel,
  signal: AbortSignal | undefined,
  attempt: () => Promise<T>,
): Promise<T> {
  const outage = new Outage(channel.timeout);
  for (;;) {
    try {
      return await attempt();
    } catch (failure) {
      await outage.endure(failure, signal);
    }
  }
}
