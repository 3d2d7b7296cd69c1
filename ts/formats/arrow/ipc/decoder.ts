import { advise, readerOf } from '../../../advice.js';
import type { Contents } from '../../../columns/contents.js';
import { RowforgeError } from '../../../errors.js';
import { type Account, type MemoryBudget, newBudget } from '../../../memory.js';
import type { Settings } from '../../../options.js';
import { silentLog } from '../../../warnings.js';
import { check, decoding, expansionCounter } from '../faults.js';
import type { ArrowArray, ArrowField } from '../foreign.js';
import { type Importer, type ImportSettings, importerOf, joinContents } from '../importer.js';
import { pandasRangeOf } from '../range-index.js';
import { type Decompress, loadBatch } from './batch.js';
import { FlatTable } from './flatbuffer.js';
import { type IpcField, type IpcSchema, readIpcSchema } from './schema.js';
import { CONTINUATION, FOOTER, HEADER, MAGIC, MESSAGE, RECORD_BATCH } from './tables.js';

/**
 * What the decoder yields: a number asks for that many bytes, and must be answered with them, or with fewer only at the
 * end of the input. So one decoder serves bytes in memory and bytes that are still to come. A function gives the next
 * rows; it is the driver that calls it, so that an exception from the user's `onReject` is not taken for damage.
 */
export type DecodeStep<T> = Generator<number | (() => Contents), T, Uint8Array>;

type Seek = (position: number) => void;

const DICTIONARY = { id: 0, data: 1, isDelta: 2 };
const VERSION_4 = 3;
/** Any four bytes of text count more than this. */
const MAX_LEGACY_METADATA = 2 ** 26;
/** The end-of-stream marker and alignment, before a footer. Any batch is longer. */
const MAX_PADDING = 64;
/** The objects that describe one batch of a dictionary. */
const DICTIONARY_BYTES = 1024;
const MISMATCH = 'the footer does not match the batches';

const text = (bytes: Uint8Array): string => String.fromCharCode(...bytes);
const int32 = (bytes: Uint8Array, at = 0): number =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getInt32(at, true);

export const isIpcFile = (head: Uint8Array): boolean => text(head.subarray(0, MAGIC.length)) === MAGIC;

function* exactly(size: number): DecodeStep<Uint8Array> {
  check(size >= 0, 'a length is negative');
  const bytes = yield size;
  check(bytes.length === size, 'it ends before the end-of-stream marker');
  return bytes;
}

interface Message {
  readonly type: number;
  readonly version: number;
  readonly header: FlatTable;
  readonly body: Uint8Array;
  /** Its bytes in all. */
  readonly size: number;
}

/** The metadata of the next message and the bytes that it took, or nothing at the end-of-stream marker. */
function* readMetadata(budget?: MemoryBudget): DecodeStep<{ message: FlatTable; size: number } | undefined> {
  const start = yield* exactly(4);
  // Before Arrow 0.15, a message started with its length, which padded the two to a multiple of 8.
  const isLegacy = int32(start) !== CONTINUATION;
  const length = isLegacy ? int32(start) : int32(yield* exactly(4));
  if (length === 0) return;
  check(!isLegacy || (length % 8 === 4 && length < MAX_LEGACY_METADATA), 'a message does not start as Arrow IPC does');
  return { message: FlatTable.root(yield* exactly(length), budget?.scratch), size: (isLegacy ? 4 : 8) + length };
}

/** The next message, or nothing at the end-of-stream marker. */
function* readMessage(budget?: MemoryBudget): DecodeStep<Message | undefined> {
  const metadata = yield* readMetadata(budget);
  if (!metadata) return;
  const { message, size } = metadata;
  const header = message.table(MESSAGE.header);
  const version = message.short(MESSAGE.version);
  check(header && version >= VERSION_4, 'a message is malformed, or from before Arrow 0.8');
  const body = yield* exactly(message.long(MESSAGE.bodyLength));
  return { type: message.byte(MESSAGE.headerType), version, header, body, size: size + body.length };
}

const layoutOf = ({ type, children }: IpcField): string =>
  JSON.stringify(type) + children.map((child) => `(${JSON.stringify(child.encoding)}${layoutOf(child)})`);

const importerFor = ({ fields, metadata }: IpcSchema, settings: ImportSettings, length?: number): Importer =>
  importerOf(
    fields.map(({ field }) => field),
    { metadata, length },
    settings,
  );

/** Turns dictionary and record batch messages into Contents. */
function messageHandler(
  fields: readonly IpcField[],
  importer: Importer,
  settings: ImportSettings,
  decompress?: Decompress,
) {
  const dictionaries = new Map<number, readonly ArrowArray[]>();
  const { budget, file } = settings;
  const shared = { dictionaries, decompress, countBytes: expansionCounter(settings, file, budget?.scratch) };
  /** What each dictionary holds for as long as the file is read. */
  const accounts = new Map<number, Account>();
  const encoded = new Map<number, { field: IpcField; isUsed: boolean }>();
  const note = (field: IpcField, isUsed: boolean) => {
    if (field.encoding) {
      const other = encoded.get(field.encoding.id);
      check(!other || layoutOf(other.field) === layoutOf(field), 'two types share one dictionary');
      encoded.set(field.encoding.id, { field: { ...field, encoding: undefined }, isUsed: isUsed || !!other?.isUsed });
    }
    for (const child of field.children) note(child, isUsed);
  };
  for (const [index, field] of fields.entries()) note(field, importer.used.has(index));

  function* handle(message?: Message): DecodeStep<void> {
    const context = { ...shared, unionsHaveValidity: message?.version === VERSION_4 };
    if (!message) yield () => joinContents(importer.schema, []);
    else if (message.type === HEADER.batch) {
      const { length, arrays } = loadBatch(message.header, message.body, fields, context, (i) => importer.used.has(i));
      yield () => importer.next(length, arrays);
    } else {
      const id = message.header.long(DICTIONARY.id);
      const data = message.type === HEADER.dictionary && message.header.table(DICTIONARY.data);
      const owner = encoded.get(id);
      check(data && owner, 'a message is neither a batch nor a dictionary of the schema');
      const { arrays } = loadBatch(data, message.body, [owner.field], context, () => owner.isUsed);
      const earlier = message.header.byte(DICTIONARY.isDelta) ? (dictionaries.get(id) ?? []) : [];
      dictionaries.set(id, [...earlier, ...arrays]);
      if (!budget) return;
      const account = accounts.get(id) ?? budget.account();
      const taken = budget.scratch.bytes;
      budget.scratch.set(0);
      account.set((earlier.length > 0 ? account.bytes : 0) + taken + DICTIONARY_BYTES);
      accounts.set(id, account);
    }
  }
  function end(): void {
    for (const account of accounts.values()) account.set(0);
    budget?.scratch.set(0);
  }
  return { handle, end };
}

function* readSchemaMessage(settings: ImportSettings): DecodeStep<IpcSchema> {
  const message = yield* readMessage(settings.budget);
  check(message?.type === HEADER.schema, 'it does not start with a schema');
  return readIpcSchema(message.header, settings, settings.file);
}

/**
 * Decodes an IPC stream. The first Contents has the schema and no rows. The end-of-stream marker is required: without
 * it, a stream that was cut between two batches would pass for a shorter table.
 */
export function* decodeStream(settings: ImportSettings, decompress?: Decompress): DecodeStep<void> {
  const schema = yield* readSchemaMessage(settings);
  const importer = importerFor(schema, settings);
  const { handle, end } = messageHandler(schema.fields, importer, settings, decompress);
  yield* handle();
  for (let message = yield* readMessage(settings.budget); message; message = yield* readMessage(settings.budget))
    yield* handle(message);
  check((yield 1).length === 0, 'there is more after the end-of-stream marker');
  importer.end();
  end();
}

/** The rows of a file, from the headers of the batches that `blocks` point to. */
function* countRows(blocks: readonly number[], seek: Seek): DecodeStep<number> {
  let count = 0;
  for (let i = 0; i < blocks.length; i += 3) {
    check(blocks[i] >= 8, MISMATCH);
    seek(blocks[i]);
    const metadata = yield* readMetadata();
    count += metadata?.message.table(MESSAGE.header)?.long(RECORD_BATCH.length) ?? 0;
  }
  return count;
}

/** Decodes an IPC file through its footer, as `decodeStream` does a stream. `seek` sets where the next bytes come from. */
export function* decodeFile(
  size: number,
  seek: Seek,
  settings: ImportSettings,
  decompress?: Decompress,
): DecodeStep<void> {
  const trailerStart = size - 4 - MAGIC.length;
  seek(Math.max(trailerStart, 0));
  const trailer = yield size - trailerStart;
  check(isIpcFile(trailer.subarray(4)), `it does not end with ${MAGIC}`);
  const footerStart = trailerStart - int32(trailer);
  check(footerStart >= 8 && footerStart < trailerStart, 'the footer is larger than the file');
  seek(footerStart);
  const footer = FlatTable.root(yield* exactly(trailerStart - footerStart), settings.budget?.scratch);
  const schema = footer.table(FOOTER.schema);
  check(schema, 'the footer has no schema');
  const stored = readIpcSchema(schema, settings, settings.file);
  const length = pandasRangeOf(stored.metadata) && (yield* countRows(footer.longs(FOOTER.batch, 3), seek));
  const { handle, end } = messageHandler(stored.fields, importerFor(stored, settings, length), settings, decompress);
  yield* handle();

  // A footer that has lost a batch is noticed by the bytes that nothing in it accounts for.
  let [start, bytesRead] = [footerStart, 0];
  for (const kind of ['dictionary', 'batch'] as const) {
    // A block is an offset, the length of the metadata and the length of the body.
    const blocks = footer.longs(FOOTER[kind], 3);
    for (let i = 0; i < blocks.length; i += 3) {
      const [offset, , bodyLength] = blocks.slice(i, i + 3);
      check(offset >= 8 && offset < footerStart, 'a batch lies outside the file');
      seek(offset);
      const message = yield* readMessage(settings.budget);
      check(message?.type === HEADER[kind] && message.body.length === bodyLength, MISMATCH);
      start = Math.min(start, offset);
      bytesRead += message.size;
      check(start + bytesRead <= footerStart, MISMATCH);
      yield* handle(message);
    }
  }
  if (bytesRead === 0) {
    // Not every writer starts a file with a schema message, or starts that at byte 8.
    seek(8);
    const hasMessage = int32(yield 4) === CONTINUATION;
    seek(8);
    const message = hasMessage ? yield* readMessage(settings.budget) : undefined;
    if (message) start = 8 + (message.type === HEADER.schema ? message.size : 0);
  }
  check(footerStart - start - bytesRead <= MAX_PADDING, MISMATCH);
  end();
}

/** Drives a decoder over bytes in memory. */
function decodeBytes<T>(bytes: Uint8Array, file: string | undefined, start: (seek: Seek) => DecodeStep<T>) {
  let position = 0;
  const decoder = start((to) => {
    position = to;
  });
  const parts: Contents[] = [];
  for (let from = 0; ; ) {
    const step = decoding({ file }, () => decoder.next(bytes.subarray(from, position)));
    if (step.done) return { parts, result: step.value };
    from = position;
    if (typeof step.value === 'number') position += step.value;
    else parts.push(step.value());
  }
}

/** The rows of an uncompressed IPC stream or file, over `bytes` wherever the layout is ours. */
export function fromIpc(bytes: Uint8Array, given: Settings): Contents {
  // Spark's results come with a schema of their own, so what their Arrow metadata repeats is no loss.
  const settings = { ...given, warnings: silentLog(), budget: newBudget(given) };
  const refuse = () => {
    throw new RowforgeError('UNSUPPORTED_FEATURE', 'the Arrow buffers are compressed.', {
      advice: advise`Use ${readerOf('arrow')}.`,
    });
  };
  const { parts } = decodeBytes(bytes, undefined, (seek) =>
    isIpcFile(bytes) ? decodeFile(bytes.length, seek, settings, refuse) : decodeStream(settings, refuse),
  );
  return joinContents(parts[0].schema, parts);
}

/** The fields of a schema message on its own, as Parquet files carry one. */
export function fieldsOfSchemaMessage(bytes: Uint8Array, settings: ImportSettings): ArrowField[] {
  return decodeBytes(bytes, settings.file, () => readSchemaMessage(settings)).result.fields.map(({ field }) => field);
}
