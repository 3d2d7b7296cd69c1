import { PassThrough } from 'node:stream';
import { type Reject, summaryOf } from '../errors.js';
import { jsonSafe } from '../json-safe.js';
import { ignore } from '../storage/pull.js';
import { writeToSink } from '../storage/sink.js';

/** The advice is left out, since it is the same for row after row. */
function rejectLine(reject: Reject): string {
  const { code, file, line, row, path, record } = reject;
  const entry = { code, file, line, row, path, message: summaryOf(reject), record };
  return `${JSON.stringify(jsonSafe(entry))}\n`;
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
