import { RowforgeError } from '../errors.js';
import { preview } from '../printable.js';
import type { Path } from './file-system.js';
import { isLocation, resolveLocation } from './location.js';
import { inMemory, type Origin } from './origin.js';
import { ignore, type Pullable } from './pull.js';
import type { StorageLocation } from './store.js';

/** An object with a body, as `get` of a Cloudflare R2 bucket gives. */
export interface StoredObject {
  readonly key: string;
  readonly size: number;
  readonly range?: object;
  readonly body: AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;
  readonly bodyUsed: boolean;
}

/** Bytes that are fetched a range at a time, such as with HTTP's `Range`. `end` is not included. */
export interface AsyncBuffer {
  readonly byteLength: number;
  slice(start: number, end: number): ArrayBuffer | Uint8Array | Promise<ArrayBuffer | Uint8Array>;
}

/** The members by which sources are told apart. `instanceof` would miss those of another realm or library. */
type Members = Partial<Omit<Response, 'text'> & Omit<File, 'text'> & ReadableStream & { text: unknown }>;

/** Checks `source` now, and returns a function that lists its origins for each reading. */
export function originsOf(source: unknown, isSelective?: boolean): () => Origin[] | Promise<Origin[]> {
  const paths: unknown[] = Array.isArray(source) ? source : [source];
  if (paths.length > 0 && paths.every(isLocation)) return () => storedOrigins(paths, isSelective);

  const members: Members = Object(source);
  if (ArrayBuffer.isView(source) || /ArrayBuffer]$/.test(Object.prototype.toString.call(source))) {
    const bytes = ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source as ArrayBuffer);
    return () => [{ size: bytes.length, buffer: bytes.buffer, read: () => [bytes], open: () => inMemory(bytes) }];
  }
  if (typeof members.text === 'string') return () => [{ read: () => [members.text] }];
  if (members.stream && members.slice) return () => [blobOrigin(source as File)];
  if ('byteLength' in members && members.slice) return () => [rangesOrigin(source as AsyncBuffer)];
  if ('bodyUsed' in members) {
    return () => [members.headers ? responseOrigin(source as Response) : objectOrigin(source as StoredObject)];
  }
  if (members.getReader || Symbol.asyncIterator in members) {
    holdErrors(source);
    return () => [
      { isOneShot: true, reusesChunks: !members.getReader, read: () => claim(source as Pullable<unknown>) },
    ];
  }
  throw new RowforgeError('INVALID_SOURCE', `${preview(source)} is not a source.`, {
    advice:
      'then' in members
        ? 'Await the promise first.'
        : 'Pass a path, { text }, bytes, a Blob, a Response, a stream or an async iterable of chunks.',
  });
}

export async function canReadAgain(source: unknown): Promise<boolean> {
  return (await originsOf(source)()).every(({ isOneShot }) => !isOneShot);
}

const consumed = () =>
  new RowforgeError('INVALID_SOURCE', 'the source has already been read.', { advice: 'Open it again.' });

const claimedIterators = new WeakSet<object>();

/** Refuses a stream or an iterator that has been used. It looks like an empty one, and would pass for no rows. */
export function claim<T extends object>(stream: T): T {
  const { locked, readableEnded }: { locked?: boolean; readableEnded?: boolean } = stream;
  if (locked || readableEnded || claimedIterators.has(stream)) throw consumed();
  if ('next' in stream) claimedIterators.add(stream);
  return stream;
}

/** A Node stream that fails before it is pulled would end the process. Its iterator reports the error later. */
export function holdErrors(source: unknown): void {
  const { pipe, on } = Object(source);
  if (pipe) on?.call(source, 'error', ignore);
}

async function storedOrigins(locations: readonly (Path | StorageLocation)[], isSelective?: boolean): Promise<Origin[]> {
  const advice = 'Pass text as { text }, or a Blob, a Response or a stream.';
  const resolved = await Promise.all(locations.map((location) => resolveLocation(location, advice)));
  const { findFiles } = await import('./find.js');
  const found = await Promise.all(resolved.map((location) => findFiles(location, isSelective)));
  const passedOver = new Set(found.flatMap(([first]) => first.skipped ?? []));
  for (const { name } of found.flat()) passedOver.delete(name);
  const skipped = [...passedOver].sort();
  return found.flat().map((file) => ({ ...file, skipped }));
}

function blobOrigin(blob: File): Origin {
  return {
    name: blob.name,
    size: blob.size,
    read: () => blob.stream(),
    open: () => ({
      byteLength: blob.size,
      slice: (start, end) => blob.slice(start, end).arrayBuffer(),
      close: async () => {},
    }),
  };
}

/** What is read from start to end is asked for in ranges of this size. */
const RANGE_BYTES = 2 ** 22;

function rangesOrigin(source: AsyncBuffer): Origin {
  const { byteLength } = source;
  if (!Number.isSafeInteger(byteLength) || byteLength < 0) {
    throw new RowforgeError('INVALID_SOURCE', `${preview(byteLength)} is not a byteLength.`);
  }
  async function slice(start: number, end = byteLength): Promise<ArrayBuffer> {
    const size = Math.max(Math.min(end, byteLength) - start, 0);
    const given = size > 0 ? await source.slice(start, start + size) : new ArrayBuffer(0);
    if (given?.byteLength === size) return new Uint8Array(given).buffer as ArrayBuffer;
    const reason = `slice(${start}, ${start + size}) gave ${given?.byteLength ?? 'no'} bytes, and not ${size}.`;
    throw new RowforgeError('FAILED_READ_FILE', reason);
  }
  return {
    size: byteLength,
    async *read() {
      for (let start = 0; start < byteLength; start += RANGE_BYTES)
        yield new Uint8Array(await slice(start, start + RANGE_BYTES));
    },
    open: () => ({ byteLength, slice, close: async () => {} }),
  };
}

function objectOrigin({ key, size, range, body, bodyUsed }: StoredObject): Origin {
  if (bodyUsed) throw consumed();
  return { isOneShot: true, name: key, size: range ? Object(range).length : size, read: () => body };
}

function responseOrigin({ url = '', ok, status, headers, body, bodyUsed }: Response): Origin {
  // The query is left out of messages, because it often holds a token.
  const name = url.split('?')[0] || undefined;
  if (bodyUsed) throw consumed();
  // A Request has no `ok`.
  if (ok === false) {
    body?.cancel().catch(ignore);
    throw new RowforgeError('FAILED_READ_FILE', `the response has status ${status}.`, { file: name });
  }
  const size = headers.has('content-encoding') ? undefined : Number(headers.get('content-length')) || undefined;
  return { isOneShot: true, name, size, read: () => body ?? [] };
}
