import { RowforgeError } from '../errors.js';
import type { StoredText } from '../ingest/index.js';
import { preview } from '../printable.js';
import { isPath, type Path, type RandomAccess, requireFileSystem } from './file-system.js';
import { ignore, type Pullable } from './pull.js';

/** What each kind of source comes down to: stored bytes, and what is known about them. */
export interface Origin {
  readonly name?: string;
  readonly folders?: readonly string[];
  readonly size?: number;
  /** Set for the caller's own iterable, which is free to fill one buffer again and again. */
  readonly reusesChunks?: boolean;
  /** The buffer of a source that is all in memory. */
  readonly buffer?: ArrayBufferLike;
  read(borrow: boolean): Pullable<unknown>;
  readonly storedText?: (start: number) => Omit<StoredText, 'reach'>;
  open?(): Promise<RandomAccess> | RandomAccess | undefined;
}

/** The members by which sources are told apart. `instanceof` would miss those of another realm or library. */
type Members = Partial<Omit<Response, 'text'> & Omit<File, 'text'> & ReadableStream & { text: unknown }>;

/** Checks `source` now, and returns a function that lists its origins for each reading. */
export function originsOf(source: unknown): () => Origin[] | Promise<Origin[]> {
  const paths: unknown[] = Array.isArray(source) ? source : [source];
  if (paths.length > 0 && paths.every(isPath)) return () => findFiles(paths);

  const members: Members = Object(source);
  if (ArrayBuffer.isView(source) || 'byteLength' in members) {
    const bytes = ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source as ArrayBuffer);
    return () => [{ size: bytes.length, buffer: bytes.buffer, read: () => [bytes], open: () => inMemory(bytes) }];
  }
  if (typeof members.text === 'string') return () => [{ read: () => [members.text] }];
  if (members.stream && members.slice) return () => [blobOrigin(source as File)];
  if ('bodyUsed' in members) return () => [responseOrigin(source as Response)];
  if (members.getReader || Symbol.asyncIterator in members) {
    holdErrors(source);
    return () => [{ reusesChunks: !members.getReader, read: () => claim(source as Pullable<unknown>) }];
  }
  throw new RowforgeError('INVALID_SOURCE', `${preview(source)} is not a source.`, {
    advice:
      'then' in members
        ? 'Await the promise first.'
        : 'Pass a path, { text }, bytes, a Blob, a Response, a stream or an async iterable of chunks.',
  });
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

async function findFiles(paths: readonly Path[]): Promise<Origin[]> {
  const files = requireFileSystem('Pass text as { text }, or a Blob, a Response or a stream.');
  const found = await Promise.all(paths.map(files.find));
  return found.flat().map((file) => ({
    ...file,
    read: (borrow) => files.read(file, borrow),
    storedText: file.size ? (start) => files.storedText(file, start) : undefined,
    open: () => (file.size === undefined ? undefined : files.open(file)),
  }));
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

function responseOrigin({ url, ok, status, headers, body, bodyUsed }: Response): Origin {
  // The query is left out of messages, because it often holds a token.
  const name = url.split('?')[0] || undefined;
  if (bodyUsed) throw consumed();
  // A Request has no `ok`.
  if (ok === false) {
    body?.cancel().catch(ignore);
    throw new RowforgeError('FAILED_READ_FILE', `the response has status ${status}.`, { file: name });
  }
  const size = headers.has('content-encoding') ? undefined : Number(headers.get('content-length')) || undefined;
  return { name, size, read: () => body ?? [] };
}

export function inMemory(bytes: Uint8Array): RandomAccess {
  return {
    byteLength: bytes.length,
    slice: async (start, end) => bytes.slice(start, end).buffer,
    close: async () => {},
  };
}
