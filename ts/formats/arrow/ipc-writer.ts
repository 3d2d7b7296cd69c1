import { hasOffsets, valuesLayout } from '../../columns/atomic-types.js';
import type { Batch, Column } from '../../columns/column.js';
import type { Contents } from '../../columns/contents.js';
import { sliceBits } from '../../columns/slice.js';
import { type AnyType, childTypes, type StructType } from '../../types/index.js';
import { bytesOf, countClear, padded } from './bits.js';
import { batchMessage, footer, type SchemaToWrite, schemaMessage } from './ipc/messages.js';
import { CONTINUATION, MAGIC } from './ipc/tables.js';
import { arrowFields } from './types.js';

export type IpcFormat = 'stream' | 'file';

/** Encodes batches one at a time. Each call returns the bytes that have come about since the last. */
export class IpcWriter {
  readonly #type: StructType;
  readonly #schema: SchemaToWrite;
  /** What a file's footer says of each batch. A stream has none. */
  readonly #blocks: number[] | undefined;
  readonly #pieces: Uint8Array[] = [];
  #position = 0;

  constructor(schema: StructType, format: IpcFormat, metadata?: ReadonlyMap<string, string>) {
    this.#type = schema;
    this.#schema = { fields: arrowFields(schema.fields), metadata };
    if (format === 'file') {
      this.#blocks = [];
      this.#add(magic());
    }
    // A file has this message too, for readers that go from front to back.
    this.#addMessage(schemaMessage(this.#schema));
  }

  /** With `isLast`, the end of the stream and any footer follow the batches. */
  write(batches: readonly Batch[], isLast = false): Uint8Array {
    for (const batch of batches) this.#addBatch(batch);
    if (isLast) this.#addMessage(NO_BYTES);
    const tail = isLast && this.#blocks ? fileEnd(footer(this.#schema, this.#blocks)) : NO_BYTES;
    const bytes = new Uint8Array(this.#pieces.reduce((sum, piece) => sum + padded(piece.length), tail.length));
    let end = 0;
    for (const piece of this.#pieces.splice(0)) {
      bytes.set(piece, end);
      end += padded(piece.length);
    }
    bytes.set(tail, end);
    return bytes;
  }

  #addBatch({ length, columns }: Batch): void {
    const body = new Body();
    for (const [index, { dataType }] of this.#type.fields.entries()) body.add(dataType, columns[index], 0, length);
    const start = this.#position;
    this.#addMessage(batchMessage(length, body.nodes, body.regions, body.length));
    this.#blocks?.push(start, this.#position - start, body.length);
    for (const buffer of body.buffers) this.#add(buffer);
  }

  #addMessage(message: Uint8Array): void {
    this.#add(bytesOf(Int32Array.of(CONTINUATION, padded(message.length))));
    this.#add(message);
  }

  #add(piece: Uint8Array): void {
    this.#pieces.push(piece);
    this.#position += padded(piece.length);
  }
}

const NO_BYTES = /* @__PURE__ */ new Uint8Array();

const magic = (): Uint8Array => new TextEncoder().encode(MAGIC);

/** The footer, its length and the magic, with no padding. */
function fileEnd(footer: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(footer.length + 10);
  bytes.set(footer);
  bytes.set(bytesOf(Int32Array.of(footer.length)), footer.length);
  bytes.set(magic(), footer.length + 4);
  return bytes;
}

/** The arrays of one batch, depth first, with views of their buffers. */
class Body {
  /** Keeps the optimised code of the class between calls, as ts/ingest/hidden-classes.ts explains. */
  static readonly retained = new Body();
  readonly nodes: number[] = [];
  readonly regions: number[] = [];
  readonly buffers: Uint8Array[] = [];
  length = 0;

  /** Adds the values from `start` to `end`. */
  add(type: AnyType, column: Column, start: number, end: number): void {
    const length = end - start;
    if (type.kind === 'void') {
      this.nodes.push(length, length);
      return;
    }
    const validity = column.validity && column.nullCount ? sliceBits(column.validity, start, end) : undefined;
    const nullCount = validity ? (length === column.length ? column.nullCount : countClear(validity, length)) : 0;
    this.nodes.push(length, nullCount);
    this.#addBuffer(nullCount ? validity : undefined);

    const { values, children } = column;
    const offsets = hasOffsets(type) && (column.offsets ?? new Int32Array(1));
    const [first, last] = offsets ? [offsets[start], offsets[end]] : [start, end];
    if (offsets) {
      const run = offsets.subarray(start, end + 1);
      this.#addBuffer(first ? run.map((offset) => offset - first) : run);
    }
    const layout = valuesLayout(type);
    if (type.kind === 'boolean') this.#addBuffer(sliceBits(values as Uint8Array, start, end));
    else if (layout) this.#addBuffer(values?.subarray(first * (layout[1] || 1), last * (layout[1] || 1)));
    else if (type.kind === 'map') {
      // The struct of its entries, which has no nulls.
      this.nodes.push(last - first, 0);
      this.#addBuffer(undefined);
    }
    for (const [index, child] of childTypes(type).entries()) this.add(child, children[index], first, last);
  }

  #addBuffer(view: ArrayBufferView | undefined): void {
    const length = padded(view?.byteLength ?? 0);
    this.regions.push(this.length, length);
    this.length += length;
    if (view && length) this.buffers.push(bytesOf(view));
  }
}

export function toIpc({ schema, batches }: Contents, format: IpcFormat): Uint8Array {
  return new IpcWriter(schema, format).write(batches, true);
}
