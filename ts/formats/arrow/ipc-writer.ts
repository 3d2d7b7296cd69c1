import {
  AsyncByteQueue,
  type Field,
  Message,
  RecordBatchFileWriter,
  RecordBatchStreamWriter,
  type RecordBatchWriter,
  type Schema,
} from 'apache-arrow';
import type { Batch } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import type { StructType } from '../../types/index.js';
import { toArrowSchema, toRecordBatch } from './export.js';

export type IpcFormat = 'stream' | 'file';

/** apache-arrow leaves the schema message out of a file, where readers that go from front to back need it. */
class FileWriter extends RecordBatchFileWriter {
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }
}

/** apache-arrow writes no name where it is falsy, and Polars refuses a field that has none. A boxed string is truthy. */
function keepEmptyNames(fields: readonly Field[]): void {
  for (const field of fields) {
    if (field.name === '') Object.assign(field, { name: Object('') });
    keepEmptyNames(field.type.children ?? []);
  }
}

/** Encodes batches one at a time. Each call returns the bytes that have come about since the last. */
export class IpcWriter {
  readonly #pieces: Uint8Array[] = [];
  readonly #schema: Schema;
  readonly #writer: RecordBatchWriter;

  constructor(schema: StructType, format: IpcFormat, metadata: ReadonlyMap<string, string> = new Map()) {
    const sink = Object.assign(new AsyncByteQueue(), { write: (piece: Uint8Array) => this.#pieces.push(piece) });
    this.#schema = toArrowSchema(schema);
    for (const [key, value] of metadata) this.#schema.metadata.set(key, value);
    keepEmptyNames(this.#schema.fields);
    this.#writer = (format === 'file' ? new FileWriter() : new RecordBatchStreamWriter()).reset(sink, this.#schema);
  }

  /** With `isLast`, the end of the stream and any footer follow the batches. */
  write(batches: readonly Batch[], isLast = false): Uint8Array {
    for (const batch of batches) this.#writer.write(toRecordBatch(this.#schema, batch));
    if (isLast) this.#writer.finish();
    const bytes = new Uint8Array(this.#pieces.reduce((sum, piece) => sum + piece.length, 0));
    let end = 0;
    for (const piece of this.#pieces.splice(0)) {
      bytes.set(piece, end);
      end += piece.length;
    }
    return bytes;
  }
}

export function toIpc({ schema, batches }: Contents, format: IpcFormat): Uint8Array {
  return new IpcWriter(schema, format).write(batches, true);
}
