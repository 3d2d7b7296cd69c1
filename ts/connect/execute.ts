import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessageInitShape } from '@bufbuild/protobuf';
import { type Channel, rpc } from './channel.js';
import { hasCode } from './faults.js';
import { Outage } from './retry.js';
import { type ExecuteResponse, InterruptType, type PlanSchema, type RelationSchema } from './spark.generated.js';

export type Plan = MessageInitShape<typeof PlanSchema>;
export type Relation = MessageInitShape<typeof RelationSchema>;

/** gRPC reads 16 messages ahead of the consumer, so small messages are what bounds memory, however wide the rows. */
const RESPONSE_BYTES = 1n << 20n;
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
export async function* execute(channel: Channel, plan: Plan, signal?: AbortSignal): AsyncGenerator<ExecuteResponse> {
  signal?.throwIfAborted();
  const operationId = randomUUID();
  const outage = new Outage(channel.timeout);
  let lastResponseId: string | undefined;
  let sent = false;

  let released = false;
  const release = (mayBeInFlight: boolean) => {
    if (!released) void abandon(channel, operationId, mayBeInFlight);
    released = true;
  };
  // A consumer that aborts may never ask for another response, so this cannot wait for the `finally` below.
  const onAbort = () => release(lastResponseId === undefined);
  signal?.addEventListener('abort', onAbort);

  try {
    for (;;) {
      const responses = sent
        ? channel.download(rpc.reattachExecute, { operationId, lastResponseId }, signal)
        : channel.download(rpc.executePlan, { operationId, plan, requestOptions: REQUEST_OPTIONS }, signal);
      sent = true;
      const began = performance.now();
      try {
        // Spark ends a long stream on purpose, without `resultComplete`, and expects us to reattach.
        for await (const response of responses) {
          lastResponseId = response.responseId;
          outage.end();
          if (response.resultComplete) return;
          yield response;
        }
        outage.end();
      } catch (failure) {
        if (lastResponseId === undefined && hasCode(failure, 'INVALID_HANDLE.OPERATION_NOT_FOUND')) {
          sent = false;
        } else if (!hasCode(failure, 'INVALID_HANDLE.OPERATION_ALREADY_EXISTS')) {
          // A stream that stayed open this long was connected, though a slow query gave it nothing to carry.
          if (performance.now() - began > 2 * channel.timeout) outage.end();
          await outage.endure(failure, signal);
        }
      }
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    release(false);
  }
}

/** Runs a plan that returns no rows. */
export async function run(channel: Channel, plan: Plan, signal?: AbortSignal): Promise<void> {
  for await (const _progress of execute(channel, plan, signal));
}

const INTERRUPT_PAUSES_MS = [50, 200, 800];

/** Stops an operation if it still runs, and frees its results. Never fails: Spark does the same itself in time. */
async function abandon(channel: Channel, operationId: string, mayBeInFlight: boolean): Promise<void> {
  const brief = { brief: true };
  try {
    // An abort can overtake the plan on its way to the server, and would then find nothing to stop.
    for (const pause of mayBeInFlight ? INTERRUPT_PAUSES_MS : []) {
      const request = { operationId, interruptType: InterruptType.OPERATION_ID };
      if ((await channel.unary(rpc.interrupt, request, brief)).interruptedIds.length > 0) break;
      await sleep(pause);
    }
    await channel.unary(rpc.releaseExecute, { operationId, releaseAll: {} }, brief);
  } catch {}
}
