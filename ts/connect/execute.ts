import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { MessageInitShape } from '@bufbuild/protobuf';
import { ignore } from '../storage/pull.js';
import { type Channel, rpc } from './channel.js';
import { hasCode } from './faults.js';
import { Outage, retrying } from './retry.js';
import type { RemoteSession } from './session.js';
import { type ExecuteResponse, InterruptType, type PlanSchema, type RelationSchema } from './spark.generated.js';

export type Plan = MessageInitShape<typeof PlanSchema>;
export type Relation = MessageInitShape<typeof RelationSchema>;

/** gRPC reads 16 messages ahead of the consumer, so small messages are what bounds memory, however wide the rows. */
const RESPONSE_BYTES = 1n << 20n;
const EMPTY_STREAM_PAUSE_MS = 100;
const REQUEST_OPTIONS = [
  { reattachOptions: { reattachable: true } },
  { resultChunkingOptions: { allowArrowBatchChunking: true, preferredArrowChunkSize: RESPONSE_BYTES } },
];

/**
 * Runs a plan at most once, and yields each of its responses exactly once, however often the connection breaks.
 *
 * We choose the operation's id, so after a break we can ask for what follows the last response that we saw. The plan
 * is sent again only when the same session says that it has never heard of that id. Should the first copy arrive
 * late after all, Spark refuses whichever comes second.
 */
export async function* execute(
  session: RemoteSession,
  plan: Plan,
  signal?: AbortSignal,
): AsyncGenerator<ExecuteResponse> {
  signal?.throwIfAborted();
  const { channel } = session;
  const operationId = randomUUID();
  const outage = new Outage(channel);
  const heartbeat = new Heartbeat(session, operationId);
  let lastResponseId: string | undefined;
  let sent = false;

  let released = false;
  const release = (how: typeof free) => {
    heartbeat.stop();
    // Nobody waits for this or hears of its failure: Spark drops an operation that is left alone.
    if (!released) how(channel, operationId).catch(ignore);
    released = true;
  };
  // A consumer that aborts may never ask for another response, so this cannot wait for the `finally` below.
  const onAbort = () => release(interrupt);
  signal?.addEventListener('abort', onAbort);

  try {
    for (;;) {
      const responses = sent
        ? channel.download(rpc.reattachExecute, { operationId, lastResponseId }, signal)
        : channel.download(rpc.executePlan, { operationId, plan, requestOptions: REQUEST_OPTIONS }, signal);
      sent = true;
      const [began, resumedFrom] = [performance.now(), lastResponseId];
      try {
        // Spark ends a long stream on purpose, without `resultComplete`, and expects us to reattach.
        for await (const response of responses) {
          lastResponseId = response.responseId;
          outage.end();
          if (response.resultComplete) return;
          heartbeat.consumerBusy(response.responseId);
          yield response;
          await heartbeat.consumerReady();
        }
        if (lastResponseId === resumedFrom) await sleep(EMPTY_STREAM_PAUSE_MS);
        outage.end();
      } catch (failure) {
        if (lastResponseId === undefined && hasCode(failure, 'INVALID_HANDLE.OPERATION_NOT_FOUND')) {
          sent = false;
        } else if (!hasCode(failure, 'INVALID_HANDLE.OPERATION_ALREADY_EXISTS')) {
          // A stream that stayed open this long was connected, though a slow query gave it nothing to carry.
          if (performance.now() - began > 2 * channel.timeout) outage.end();
          await outage.backOff(failure, signal);
        }
      }
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    release(free);
  }
}

/** Runs a plan that returns no rows. */
export async function run(session: RemoteSession, plan: Plan, signal?: AbortSignal): Promise<void> {
  for await (const _progress of execute(session, plan, signal));
}

/** Frees an operation's results, and stops it if it still runs. */
async function free(channel: Channel, operationId: string): Promise<void> {
  await channel.unary(rpc.releaseExecute, { operationId, releaseAll: {} }, { brief: true });
}

const INTERRUPT_PAUSES_MS = [50, 200, 800];

/** An abort may come while the connection is broken, or overtake the plan on its way, so this insists. */
async function interrupt(channel: Channel, operationId: string): Promise<void> {
  const request = { operationId, interruptType: InterruptType.OPERATION_ID };
  for (const pause of INTERRUPT_PAUSES_MS) {
    const answer = await retrying(channel, undefined, () => channel.unary(rpc.interrupt, request, { brief: true }));
    if (answer.interruptedIds.length > 0) break;
    await sleep(pause);
  }
  await free(channel, operationId);
}

/**
 * Keeps Spark from abandoning an operation whose consumer is slow.
 *
 * Spark ends a stream after two minutes, and drops the operation unless the client reattaches within five more. But the
 * end of the stream waits behind the responses that are not read yet. So while the consumer is busy, this reattaches at
 * intervals and reads nothing. The real stream still delivers what was sent on it, then fails as one that has been
 * replaced, and is resumed like any other that broke.
 */
class Heartbeat {
  readonly #timer: NodeJS.Timeout;
  /** The response that the consumer is busy with. */
  #lastResponseId: string | undefined;
  #dropCall = ignore;

  constructor({ channel, detachedTimeout }: RemoteSession, operationId: string) {
    const beat = () => {
      this.#dropCall();
      if (channel.isClosed) this.stop();
      else if (this.#lastResponseId !== undefined) {
        this.#dropCall = channel.touch(rpc.reattachExecute, { operationId, lastResponseId: this.#lastResponseId });
      }
    };
    this.#timer = setInterval(beat, detachedTimeout / 4).unref();
  }

  /** The consumer has been given a response. */
  consumerBusy(responseId: string): void {
    this.#lastResponseId = responseId;
  }

  /** The consumer wants another. If it never yields to the event loop, this is the timer's only chance to run. */
  async consumerReady(): Promise<void> {
    await nextTurn();
    this.#lastResponseId = undefined;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#dropCall();
  }
}
