// Keeps the rows of a batch that have a bit.
import { asStruct, type Batch } from '../columns/column.js';
import { takeRows } from '../formats/arrow/take.js';
import type { StructType } from '../types/index.js';
import { withRulesEngine } from '../wasm/rules-engine.js';

/** The index of each of `length` rows that has a bit. The bits past them are clear. */
export function rowsOf(bits: Uint8Array, length: number): Int32Array {
  return withRulesEngine((engine) => {
    const size = Math.ceil(length / 8);
    const [bitsAt, rows] = [engine.copyIn(bits, 0, size), engine.allocate(4 * length)];
    engine.bytes.fill(0, bitsAt + size, bitsAt + size + 8);
    return engine.words.slice(rows >> 2, (rows >> 2) + engine.kernels.listBits(bitsAt, length, rows));
  });
}

/** The rows that have a bit in `isKept`, whose bits past the last row are clear. There may be none. */
export function keepBatch(schema: StructType, batch: Batch, isKept: Uint8Array): Batch {
  const rows = rowsOf(isKept, batch.length);
  if (rows.length === batch.length) return batch;
  return { length: rows.length, columns: takeRows(schema, asStruct(batch), rows).children };
}
