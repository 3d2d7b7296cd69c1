import { PassThrough } from 'node:stream';
import type { Reject } from '../errors.js';
import { ignore } from '../io/pull.js';
import { writeToSink } from '../io/sink.js';

/** The first line of a message holds the place and the cause. The rest is advice, the same for row after row. */
export const summaryOf = (reject: Reject): string => reject.message.split('\n')[0];

function rejectLine(reject: Reject): string {
  const { code, file, line, row, path, record } = reject;
  const entry = { code, file, line, row, path, message: summaryOf(reject), record };
  return `${JSON.stringify(entry, (_, value) => jsonSafe(value))}\n`;
}

/** The records of Arrow and Parquet hold values that `JSON.stringify` refuses or empties. */
function jsonSafe(value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  return value instanceof Map ? [...value] : value;
}

/**
 * Runs `work`, and saves the rejects that it reports as JSON Lines. The file appears only if `work` succeeds, and
 * `signal` stops `work` if the file cannot be written.
 */
export async function savingRejects(
  path: string | undefined,
  work: (save: (reject: Reject) => void, signal?: AbortSignal) => Promise<void>,
): Promise<void> {
  if (path === undefined) return work(ignore);
  const lines = new PassThrough().on('error', ignore);
  const stop = new AbortController();
  let working: Promise<unknown> | undefined;
  // The work starts at the first pull, when the file is known to be writable.
  async function* chunks() {
    working = work((reject) => lines.write(rejectLine(reject)), stop.signal).then(
      () => lines.end(),
      (error) => lines.destroy(error),
    );
    yield* lines;
  }
  try {
    await writeToSink(path === '-' ? process.stdout : path, chunks());
  } catch (error) {
    stop.abort(error);
    await working;
    throw error;
  }
}
