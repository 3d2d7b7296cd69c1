import { RowforgeError } from '../errors.js';
import { preview } from '../printable.js';
import type { Path } from './file-system.js';
import { compressedFor } from './gzip.js';
import { isLocation, resolveLocation } from './location.js';
import { ignore, pull, unlessAborted } from './pull.js';
import type { PutOptions, StorageLocation } from './store.js';

/** The part of a Node writable that is used. */
export interface NodeWritable {
  write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown;
  end(done: () => void): unknown;
  on(event: 'error' | 'close', listener: (error?: Error) => void): unknown;
  off(event: 'error' | 'close', listener: (error?: Error) => void): unknown;
  destroy?(error?: Error): unknown;
}

/**
 * Where bytes go. A stream is closed after the last byte, and aborted on a failure. A path is replaced in one step,
 * and compressed if it ends in `.gz`.
 *
 * @example
 * await df.write.csv('people.csv.gz');
 * await df.write.json(process.stdout);
 */
export type Sink = Path | StorageLocation | WritableStream<Uint8Array> | NodeWritable;

/** What both kinds of stream come down to. */
interface Outlet {
  write(chunk: Uint8Array): Promise<unknown>;
  close(): Promise<unknown>;
  abort(reason: unknown): Promise<unknown>;
}

/** Writes `chunks` no faster than `sink` takes them. A stream may keep a chunk, so none may be written to again. */
export async function writeToSink(
  sink: Sink,
  chunks: AsyncIterable<Uint8Array>,
  { signal, warnings, makeFolders = false }: PutOptions & { readonly signal?: AbortSignal } = {},
): Promise<void> {
  if (isLocation(sink)) {
    const { store, key } = await resolveLocation(sink, 'Pass a WritableStream.');
    return store.put(key, compressedFor(key, pull(chunks, signal)), { warnings, makeFolders });
  }
  const outlet = outletOf(sink);
  try {
    for await (const chunk of pull(chunks, signal)) await unlessAborted(outlet.write(chunk), signal);
    await unlessAborted(outlet.close(), signal);
  } catch (error) {
    // An abort waits for the write in flight, which a stuck sink never finishes.
    outlet.abort(error).catch(ignore);
    throw error;
  }
}

function outletOf(sink: WritableStream<Uint8Array> | NodeWritable): Outlet {
  if ('getWriter' in Object(sink)) return (sink as WritableStream<Uint8Array>).getWriter();
  if ('write' in Object(sink) && 'on' in sink) return nodeOutlet(sink);
  throw new RowforgeError('INVALID_SINK', `${preview(sink)} is not a sink.`, {
    advice: 'Pass a path, a WritableStream or a Node writable.',
  });
}

function isStandardStream(sink: unknown): boolean {
  const { stdout, stderr }: { stdout?: unknown; stderr?: unknown } = globalThis.process ?? {};
  return sink === stdout || sink === stderr;
}

const earlyErrors = new WeakMap<object, Error | undefined>();

/**
 * Keeps the error of a Node stream that fails before its first write, which would otherwise end the process. A writer
 * calls this before it awaits anything.
 */
export function holdSinkErrors(sink: Sink): void {
  if (typeof Object(sink).on !== 'function' || isStandardStream(sink)) return;
  const stream = sink as NodeWritable;
  stream.on('error', (error) => earlyErrors.set(stream, earlyErrors.get(stream) ?? error));
}

function nodeOutlet(stream: NodeWritable): Outlet {
  const staysOpen = isStandardStream(stream);
  let failure = earlyErrors.get(stream);
  let interrupt: (error: Error) => void = ignore;
  const fail = (error?: Error) => {
    failure ??= error || new RowforgeError('FAILED_WRITE_FILE', 'the sink was closed before the last byte.');
    interrupt(failure);
  };
  // A response whose client has gone calls nothing back: it only emits 'close'.
  const step = (start: (done: (error?: Error | null) => void) => void) =>
    new Promise<void>((resolve, reject) => {
      interrupt = reject;
      if (failure) reject(failure);
      else start((error) => (error ? fail(error) : resolve()));
    });
  stream.on('error', fail);
  stream.on('close', fail);
  return {
    write: (chunk) => step((done) => stream.write(chunk, done)),
    async close() {
      if (!staysOpen) await step((done) => stream.end(done));
      stream.off('error', fail);
      stream.off('close', fail);
    },
    // The listeners stay, because the stream emits its error after this returns.
    abort: async (reason) => staysOpen || stream.destroy?.(reason as Error),
  };
}
