import { RowforgeError } from '../errors.js';
import type { StoredText } from '../ingest/index.js';
import type { Limits } from '../limits.js';
import { CALLBACK, type Rule } from '../options.js';
import { concat, cut } from './chunks.js';
import type { Path, RandomAccess } from './file-system.js';
import { gunzipIfNeeded, isGzip } from './gunzip.js';
import { inMemory, type Origin, originsOf } from './origins.js';
import { pull } from './pull.js';

export type { RandomAccess };

/**
 * Where bytes come from. A string is a path, a folder or a glob; text in memory goes in as `{ text }`.
 *
 * @example
 * await spark.read.json('events/2024-*.jsonl.gz');
 * await spark.read.csv({ text: 'id,name\n1,Ada\n' });
 */
export type Source =
  | Path
  | readonly Path[]
  | Uint8Array
  | ArrayBuffer
  | Blob
  | Response
  | ReadableStream<Uint8Array | string>
  | AsyncIterable<Uint8Array | string>
  | { readonly text: string };

/** How far a reader has come. Bytes are counted as stored, before any decompression. */
export interface Progress {
  readonly bytesRead: number;
  /** The size of the whole source, when that is known. */
  readonly totalBytes?: number;
  /** The file being read, when it has a name. */
  readonly file?: string;
}

/** Options of every reader of bytes. */
export interface SourceOptions {
  /** Stops the reading, releases the source, and fails with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called after each chunk. */
  readonly onProgress?: (progress: Progress) => void;
}

export const SIGNAL: Rule = ['an AbortSignal', (value) => typeof (value as AbortSignal)?.throwIfAborted === 'function'];
export const SOURCE_RULES: Readonly<Record<keyof SourceOptions, Rule>> = { signal: SIGNAL, onProgress: CALLBACK };

/** One file of a source, or the whole of a source that is not files. It is closed when the next is pulled. */
export interface Input {
  readonly name?: string;
  /** The folders between the root that was given and the file. */
  readonly folders: readonly string[];
  /** The bytes as stored, when that is known. */
  readonly size?: number;
  /** Every file of the source, this one among them, in the order that they come. */
  readonly files: readonly Pick<Origin, 'name' | 'folders'>[];
  /** Whether the bytes can be read again after `chunks` has begun. */
  readonly canSeek: boolean;
  /** Whether the bytes are our own UTF-8 of strings. Known once the first chunk has come. */
  isText(): boolean;
  /** Whether a chunk is part of a source in memory, and so stays good even if it was borrowed. */
  lasts(chunk: Uint8Array): boolean;
  /** The bytes, gunzipped. With `borrow`, chunks are small and each is only good until the next is pulled. */
  chunks(borrow?: boolean): AsyncGenerator<Uint8Array>;
  /** The bytes from `start` on, if they are in a file and not compressed. Known once the first chunk has come. */
  storedText(start: number): StoredText | undefined;
  /** The same bytes in any order. What cannot seek (a stream, gzip) is read into memory first. */
  randomAccess(): Promise<RandomAccess>;
}

const BORROWED_CHUNK = 2 ** 20;

/** The inputs of `source`. Nothing is read until they are pulled, and a stream can be iterated only once. */
export function openSource(source: Source, settings: Limits & SourceOptions): AsyncIterable<Input> {
  const find = originsOf(source);
  const { signal, onProgress } = settings;
  return {
    async *[Symbol.asyncIterator]() {
      const origins = await find();
      const total = origins.reduce((sum, { size }) => sum + (size ?? NaN), 0);
      const totalBytes = Number.isNaN(total) ? undefined : total;
      let bytesRead = 0;
      for (const origin of origins) {
        const start = bytesRead;
        const advance = (count: number) => {
          // Random access may read a byte twice.
          bytesRead = Math.min(bytesRead + count, start + (origin.size ?? Infinity));
          onProgress?.({ bytesRead, totalBytes, file: origin.name });
          signal?.throwIfAborted();
        };
        const releases: (() => Promise<unknown>)[] = [];
        try {
          yield inputOf(origin, origins, settings, advance, releases);
        } finally {
          for (const release of releases) await release();
        }
        if (bytesRead < start + (origin.size ?? 0)) advance(Infinity);
      }
    },
  };
}

function inputOf(
  origin: Origin,
  files: readonly Origin[],
  settings: Limits & SourceOptions,
  advance: (count: number) => void,
  releases: (() => Promise<unknown>)[],
): Input {
  const { name: file, folders = [], size } = origin;
  let isText = false;
  let isCompressed: boolean | undefined;
  let { buffer } = origin;
  let reached = 0;

  function reach(offset: number): void {
    advance(Math.max(offset - reached, 0));
    reached = Math.max(offset, reached);
  }

  async function* stored(borrow: boolean): AsyncGenerator<Uint8Array> {
    const encoder = new TextEncoder();
    // The first half of a surrogate pair that ended the previous string.
    let half = '';
    for await (const chunk of pull(origin.read(borrow), settings.signal)) {
      let bytes: Uint8Array;
      if (typeof chunk === 'string') {
        isText = true;
        const text = half + chunk;
        half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
        bytes = encoder.encode(half ? text.slice(0, -1) : text);
        buffer = bytes.buffer;
      } else if (ArrayBuffer.isView(chunk)) {
        bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
        if (origin.reusesChunks && !borrow) bytes = bytes.slice();
      } else {
        const advice = 'A stream of objects is read with read.rows.';
        throw new RowforgeError('INVALID_SOURCE', 'a chunk must be a Uint8Array or a string.', { file, advice });
      }
      isCompressed ??= bytes.length < 2 || isGzip(bytes);
      for (const piece of cut(bytes, borrow ? BORROWED_CHUNK : Infinity)) {
        reach(reached + piece.length);
        yield piece;
      }
    }
    if (half) yield encoder.encode(half);
  }

  function chunks(borrow = false): AsyncGenerator<Uint8Array> {
    const bytes = gunzipIfNeeded(stored(borrow), settings, file);
    releases.push(() => bytes.return(undefined));
    return bytes;
  }

  function storedText(start: number): StoredText | undefined {
    const text = isCompressed === false ? origin.storedText?.(start) : undefined;
    return text && { ...text, reach: (offset) => reach(start + offset) };
  }

  async function randomAccess(): Promise<RandomAccess> {
    const access = await origin.open?.();
    if (access) releases.push(access.close);
    if (access && !isGzip(new Uint8Array(await access.slice(0, 2)))) {
      return {
        ...access,
        async slice(start, end) {
          const bytes = await access.slice(start, end);
          advance(bytes.byteLength);
          return bytes;
        },
      };
    }
    const all: Uint8Array[] = [];
    for await (const chunk of chunks()) all.push(chunk);
    return inMemory(concat(all));
  }

  return {
    name: file,
    folders,
    size,
    files,
    canSeek: !!origin.open && size !== undefined,
    isText: () => isText,
    lasts: (chunk) => chunk.buffer === buffer,
    chunks,
    storedText,
    randomAccess,
  };
}
