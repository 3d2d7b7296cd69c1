import { RowforgeError } from '../errors.js';
import type { Settings } from '../options.js';
import { BlobCache } from './blobs.js';
import { type Channel, rpc } from './channel.js';
import type { ChunkLimits } from './chunks.js';
import { retrying } from './retry.js';

/** A session on the server, and the settings of the DataFrames that come back from it. */
export interface RemoteSession {
  readonly channel: Channel;
  readonly blobs: BlobCache;
  readonly settings: Settings;
}

export interface UploadLimits extends ChunkLimits {
  /** Arrow data under this size travels inside the plan. */
  readonly inlineBytes: number;
  readonly totalBytes: number;
}

export const SIZE_LIMIT_KEY = 'spark.sql.session.localRelationSizeLimit';
const LIMIT_KEYS = [
  'spark.sql.session.localRelationCacheThreshold',
  'spark.sql.session.localRelationChunkSizeBytes',
  'spark.sql.session.localRelationChunkSizeRows',
  SIZE_LIMIT_KEY,
];
/** The client holds a chunk twice over while it is sent, whatever the server would take. */
const LARGEST_CHUNK = 2 ** 24;

/** Opens the session and applies `config`. Nothing is retried, so a wrong address fails at once. */
export async function openSession(
  channel: Channel,
  settings: Settings,
  config: Readonly<Record<string, string>>,
  signal: AbortSignal | undefined,
): Promise<RemoteSession> {
  const pairs = Object.entries(config).map(([key, value]) => ({ key, value }));
  const opened = await channel.unary(rpc.config, { operation: { set: { pairs } } }, { signal, brief: true });
  channel.pinSession(opened.serverSideSessionId);
  await uploadLimits(channel, signal);
  return { channel, blobs: new BlobCache(channel), settings };
}

/** Asked for each upload, since a `SET` statement can change them. */
export async function uploadLimits(channel: Channel, signal: AbortSignal | undefined): Promise<UploadLimits> {
  const request = { operation: { getOption: { keys: LIMIT_KEYS } } };
  const { pairs } = await retrying(channel, signal, () => channel.unary(rpc.config, request, { signal }));
  const [inlineBytes, chunkBytes, batchRows, totalBytes] = LIMIT_KEYS.map((key) => {
    const amount = parseAmount(pairs.find((pair) => pair.key === key)?.value ?? '');
    if (amount !== undefined) return amount;
    // An older server reads only the first batch of an Arrow stream, and would drop the others without a word.
    throw new RowforgeError('UNSUPPORTED_SPARK_VERSION', `the server has no ${key}: Spark 4.1 or later is needed.`);
  });
  return { inlineBytes, chunkBytes: Math.min(chunkBytes, LARGEST_CHUNK), batchRows, totalBytes };
}

/** Spark reports a setting as it was written: `10000`, `3221225472b`, `3GB`. Its units are powers of 1024. */
function parseAmount(text: string): number | undefined {
  const [, digits, unit] = /^\s*(\d+)([kmgtp]?)b?\s*$/.exec(text.toLowerCase()) ?? [];
  return digits === undefined ? undefined : Number(digits) * 1024 ** (unit ? 'kmgtp'.indexOf(unit) + 1 : 0);
}
