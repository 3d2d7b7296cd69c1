import { Data, type DataType, type Schema, Struct } from 'apache-arrow';
import type { Batch, Column, Values } from '../../columns/column.js';
import { TypeId } from './foreign.js';

const EMPTY_COLUMN: Column = { length: 0, nullCount: 0, validity: null, offsets: null, values: null, children: [] };
const NO_BITMAP = new Uint8Array();

/**
 * Wraps the columns of one table as apache-arrow's `Data`.
 *
 * `tableToIPC` fuses neighbouring buffers that overlap, so no two buffers of a batch may start at the same place, and a
 * repeat is copied. A column of nothing but nulls gets buffers of its own, once, and all fields of its type share them:
 * its bitmap and its values are different buffers, so neither is ever its own neighbour.
 */
export class DataBuilder {
  /** Where the buffers of this batch start, so far. */
  readonly #starts = new Map<ArrayBufferLike, Set<number>>();
  /** The columns of nulls, by type and length. */
  readonly #nulls = new Map<DataType, Map<number, Data>>();

  batch({ fields }: Schema, { length, columns }: Batch): Data {
    this.#starts.clear();
    return this.#wrap(new Struct(fields), { ...EMPTY_COLUMN, length, children: columns }, length, false);
  }

  #data(type: DataType, column: Column, length: number, copies: boolean): Data {
    if (column.nullCount === 0 || column.nullCount < column.length || length === 0)
      return this.#wrap(type, column, length, copies);
    let byLength = this.#nulls.get(type);
    if (!byLength) {
      byLength = new Map();
      this.#nulls.set(type, byLength);
    }
    let data = byLength.get(length);
    if (!data) {
      data = this.#wrap(type, column, length, true);
      byLength.set(length, data);
    }
    return data;
  }

  /** Cuts each buffer to `length`, because apache-arrow's `toArray` and its writer take whole buffers. */
  #wrap(type: DataType, column: Column, length: number, copies: boolean): Data {
    const typeId: number = type.typeId;
    const bitmapBytes = Math.ceil(length / 8);
    if (typeId === TypeId.Null) {
      // apache-arrow counts the nulls of a slice from the bitmap, and writes -1 if there is none.
      return new Data(type, 0, length, length, [undefined, undefined, new Uint8Array(bitmapBytes)]);
    }
    const hasOffsets =
      typeId === TypeId.List || typeId === TypeId.Map || typeId === TypeId.Utf8 || typeId === TypeId.Binary;
    const offsets = hasOffsets ? this.#cut(column.offsets ?? new Int32Array(1), length + 1, copies) : undefined;
    const end =
      offsets?.[length] ?? (typeId === TypeId.Bool ? bitmapBytes : length * (typeId === TypeId.Decimal ? 4 : 1));
    const values = type.children ? undefined : this.#cut(column.values ?? new type.ArrayType(0), end, copies);
    const validity = column.validity ? this.#cut(column.validity, bitmapBytes, copies) : NO_BITMAP;
    const children = typeId === TypeId.Map ? [{ ...EMPTY_COLUMN, children: column.children }] : column.children;
    return new Data(
      type,
      0,
      length,
      column.nullCount && length < column.length ? -1 : column.nullCount,
      [offsets, values, validity],
      type.children?.map((field, index) => this.#data(field.type, children[index] ?? EMPTY_COLUMN, end, copies)),
    );
  }

  #cut<View extends Values>(view: View, length: number, copies: boolean): View {
    if (length > 0 && (copies || this.#isRepeat(view))) return view.slice(0, length) as View;
    return view.length === length ? view : (view.subarray(0, length) as View);
  }

  #isRepeat({ buffer, byteOffset }: Values): boolean {
    const starts = this.#starts.get(buffer);
    if (starts) return starts.size === starts.add(byteOffset).size;
    this.#starts.set(buffer, new Set([byteOffset]));
    return false;
  }
}
