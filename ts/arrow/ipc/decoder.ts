import type { Contents } from '../../columns/contents.js';
import { RowforgeError } from '../../errors.js';
import type { Settings } from '../../options.js';
import { check, decoding, expansionBudget } from '../faults.js';
import type { ArrowArray, ArrowField } from '../foreign.js';
import { type ImportSettings, importerOf, joinContents } from '../importer.js';
import { type Decompress, loadBatch } from './batch.js';
import { FlatTable } from './flatbuffer.js';
import { readSchema, type StoredField } from './schema.js';

/**
 * What the decoder yields: a number asks for that many bytes, and must be answered with them, or with fewer only at the
 * end of the input. So one decoder serves bytes in memory and bytes that are still to come. A function gives the next
 * rows; it is the driver that calls it, so that an exception from the user's `onReject` is not taken for damage.
 */
export type Step<T> = Generator<number | (() => Contents), T, Uint8Array>;

type Seek = (position: number) => void;

const MAGIC = 'ARROW1';
const CONTINUATION = -1;
const MESSAGE = { version: 0, headerType: 1, header: 2, bodyLength: 3 };
const HEADER = { schema: 1, dictionary: 2, batch: 3 };
const DICTIONARY = { id: 0, data: 1, isDelta: 2 };
const FOOTER = { schema: 1, dictionary: 2, batch: 3 };
const VERSION_4 = 3;
/** The end-of-stream marker and alignment, before a footer. Any batch is longer. */
const MOST_PADDING = 64;
const MISMATCH = 'the footer does not match the batches';

const text = (bytes: Uint8Array): string => String.fromCharCode(...bytes);
const int32 = (bytes: Uint8Array, at = 0): number =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getInt32(at, true);

export const isIpcFile = (head: Uint8Array): boolean => text(head.subarray(0, MAGIC.length)) === MAGIC;

function* exactly(size: number): Step<Uint8Array> {
  check(size >= 0, 'a length is negative');
  const bytes = yield size;
  check(bytes.length === size, 'it ends before the end-of-stream marker');
  return bytes;
}

interface Message {
  readonly type: number;
  readonly header: FlatTable;
  readonly body: Uint8Array;
  /** Its bytes in all. */
  readonly size: number;
}

/** The next message, or nothing at the end-of-stream marker. */
function* readMessage(): Step<Message | undefined> {
  const prefix = yield* exactly(8);
  check(int32(prefix) === CONTINUATION, 'a message does not start as Arrow IPC does');
  if (int32(prefix, 4) === 0) return;
  const message = FlatTable.root(yield* exactly(int32(prefix, 4)));
  const header = message.table(MESSAGE.header);
  check(header && message.short(MESSAGE.version) >= VERSION_4, 'a message is malformed');
  const body = yield* exactly(message.long(MESSAGE.bodyLength));
  return { type: message.byte(MESSAGE.headerType), header, body, size: 8 + int32(prefix, 4) + body.length };
}

const layoutOf = ({ type, children }: StoredField): string =>
  JSON.stringify(type) + children.map((child) => `(${JSON.stringify(child.encoding)}${layoutOf(child)})`);

/** Turns dictionary and record batch messages into Contents. */
function messageHandler(fields: readonly StoredField[], settings: ImportSettings, decompress?: Decompress) {
  const importer = importerOf(
    fields.map(({ field }) => field),
    settings,
  );
  const dictionaries = new Map<number, readonly ArrowArray[]>();
  const context = { dictionaries, decompress, spend: expansionBudget(settings, settings.file) };
  const encoded = new Map<number, { field: StoredField; isUsed: boolean }>();
  const note = (field: StoredField, isUsed: boolean) => {
    if (field.encoding) {
      const other = encoded.get(field.encoding.id);
      check(!other || layoutOf(other.field) === layoutOf(field), 'two types share one dictionary');
      encoded.set(field.encoding.id, { field: { ...field, encoding: undefined }, isUsed: isUsed || !!other?.isUsed });
    }
    for (const child of field.children) note(child, isUsed);
  };
  for (const [index, field] of fields.entries()) note(field, importer.used.has(index));

  return function* handle(message?: Message): Step<void> {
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
    }
  };
}

function* readSchemaMessage(settings: ImportSettings): Step<StoredField[]> {
  const message = yield* readMessage();
  check(message?.type === HEADER.schema, 'it does not start with a schema');
  return readSchema(message.header, settings, settings.file);
}

/**
 * Decodes an IPC stream. The first Contents has the schema and no rows. The end-of-stream marker is required: without
 * it, a stream that was cut between two batches would pass for a shorter table.
 */
export function* decodeStream(settings: ImportSettings, decompress?: Decompress): Step<void> {
  const handle = messageHandler(yield* readSchemaMessage(settings), settings, decompress);
  yield* handle();
  for (let message = yield* readMessage(); message; message = yield* readMessage()) yield* handle(message);
  check((yield 1).length === 0, 'there is more after the end-of-stream marker');
}

/** Decodes an IPC file through its footer, as `decodeStream` does a stream. `seek` sets where the next bytes come from. */
export function* decodeFile(size: number, seek: Seek, settings: ImportSettings, decompress?: Decompress): Step<void> {
  const trailerStart = size - 4 - MAGIC.length;
  seek(Math.max(trailerStart, 0));
  const trailer = yield size - trailerStart;
  check(isIpcFile(trailer.subarray(4)), `it does not end with ${MAGIC}`);
  const footerStart = trailerStart - int32(trailer);
  check(footerStart >= 8 && footerStart < trailerStart, 'the footer is larger than the file');
  seek(footerStart);
  const footer = FlatTable.root(yield* exactly(trailerStart - footerStart));
  const schema = footer.table(FOOTER.schema);
  check(schema, 'the footer has no schema');
  const handle = messageHandler(readSchema(schema, settings, settings.file), settings, decompress);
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
      const message = yield* readMessage();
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
    const message = hasMessage ? yield* readMessage() : undefined;
    if (message) start = 8 + (message.type === HEADER.schema ? message.size : 0);
  }
  check(footerStart - start - bytesRead <= MOST_PADDING, MISMATCH);
}

/** Drives a decoder over bytes in memory. */
function decodeBytes<T>(bytes: Uint8Array, file: string | undefined, start: (seek: Seek) => Step<T>) {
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
export function fromIpc(bytes: Uint8Array, settings: Settings): Contents {
  const refuse = () => {
    throw new RowforgeError('UNSUPPORTED_FEATURE', 'the Arrow buffers are compressed.', { advice: 'Use read.arrow.' });
  };
  const { parts } = decodeBytes(bytes, undefined, (seek) =>
    isIpcFile(bytes) ? decodeFile(bytes.length, seek, settings, refuse) : decodeStream(settings, refuse),
  );
  return joinContents(parts[0].schema, parts);
}

/** The fields of a schema message on its own, as Parquet files carry one. */
export function fieldsOfSchemaMessage(bytes: Uint8Array, settings: ImportSettings): ArrowField[] {
  return decodeBytes(bytes, settings.file, () => readSchemaMessage(settings)).result.map(({ field }) => field);
}
