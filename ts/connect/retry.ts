import type { Channel } from './channel.js';
import { hasCode, retryDelayOf } from './faults.js';

const FIRST_PAUSE_MS = 25;
const MAX_PAUSE_MS = 1000;
/** PySpark's bounds on a server that asks for a later attempt. */
const MAX_SERVER_DELAY_MS = 600_000;
const MAX_SERVER_DELAYS = 15;

/**
 * Paces the attempts to get through one outage, of a broken connection or a busy server. It gives up when the outage has
 * lasted the channel's `timeout`, not counting the delays that the server asked for.
 */
export class Outage {
  readonly #channel: Channel;
  #deadline: number | undefined;
  #pause = FIRST_PAUSE_MS;
  #serverDelays = 0;

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  /** The server has answered, so the next failure begins a new outage. */
  end(): void {
    this.#deadline = undefined;
    this.#pause = FIRST_PAUSE_MS;
    this.#serverDelays = 0;
  }

  /** Waits until another attempt is due. Throws `failure` if another would not help, or if time has run out. */
  async backOff(failure: unknown, signal: AbortSignal | undefined): Promise<void> {
    const asked = retryDelayOf(failure);
    // DISCONNECTED is what Spark tells a stream that a newer one has replaced.
    if (asked === undefined && !hasCode(failure, 'CONNECTION_FAILED', 'INVALID_CURSOR.DISCONNECTED')) throw failure;
    this.#deadline ??= performance.now() + this.#channel.timeout;
    const left = this.#deadline - performance.now();
    const delay = Math.min(asked ?? 0, MAX_SERVER_DELAY_MS);
    if (left <= 0 || (delay > 0 && ++this.#serverDelays > MAX_SERVER_DELAYS)) throw failure;
    this.#deadline += delay;
    // Jitter keeps clients that lost a server together from all coming back together.
    const pause = Math.min(left, this.#pause * (0.5 + Math.random() / 2));
    this.#pause = Math.min(this.#pause * 2, MAX_PAUSE_MS);
    await this.#channel.pause(Math.max(pause, delay), signal);
  }
}

/**
 * Repeats `attempt` through an outage, or only through the failures that `mayRetry` accepts. Only for calls that do no
 * harm when they arrive twice.
 */
export async function retrying<T>(
  channel: Channel,
  signal: AbortSignal | undefined,
  attempt: () => Promise<T>,
  mayRetry: (failure: unknown) => boolean = () => true,
): Promise<T> {
  const outage = new Outage(channel);
  for (;;) {
    try {
      return await attempt();
    } catch (failure) {
      if (!mayRetry(failure)) throw failure;
      await outage.backOff(failure, signal);
    }
  }
}
