// New columns from some values of others. The kernels gather one buffer at a time.
import { bytesPerValue, hasOffsets, valuesLayout } from '../../columns/atomic-types.js';
import { asStruct, type Batch, type Column } from '../../columns/column.js';
import { nullColumn } from '../../columns/nulls.js';
import { IN_COLUMNS, runWithin } from '../../columns/size.js';
import { sliceBatch, sliceColumn } from '../../columns/slice.js';
import type { Account, MemoryBudget } from '../../memory.js';
import { type AnyType, childTypes, type StructType } from '../../types/index.js';
import {
  copyOut,
  copyWords,
  fieldOf,
  free,
  lengthOf,
  loadBits,
  loadOffsets,
  loadValues,
  loadWords,
  room,
  type Slice,
  spanOf,
  whole,
} from '../../wasm/buffers.js';
import type { Engine } from '../../wasm/engine.js';
import type { Address } from '../../wasm/kernels.js';
import { withEngine } from '../../wasm/pool.js';
import type { CountBytes } from './faults.js';

/** What a pick counts for, in an array and in the engine. */
export const PICK_BYTES = 8;
/** Copying this many bytes into the engine takes about as long as copying one value by itself. */
const BYTES_PER_COPY = 2 ** 11;
/** Strings leave the engine in pieces of this size. */
const PIECE_BYTES = 2 ** 20;
/** A step gathers from no more than this at a time, since the engine has to hold it. */
const MAX_BATCH_BYTES = 2 ** 27;

interface TakeOptions {
  /** Whether a pick may be -1. */
  readonly hasGaps?: boolean;
  /** Is told of the values that are made. */
  readonly countBytes?: CountBytes;
  /** Is told of the bitmaps and offsets. */
  readonly account?: Account;
}

/** What a pick of -1 gives, if there may be one. */
type Gap = 'null' | 'zero' | undefined;

/**
 * A new column whose value `i` is value `picks[i]` of the slices together, or null where the pick is -1. Under a null
 * struct, a field that is not `nullable` holds a zero instead, as Arrow's readers expect.
 */
export function take(type: AnyType, slices: readonly Slice[], picks: Int32Array, options: TakeOptions = {}): Column {
  return withEngine((engine) => gather(engine, type, slices, picks, options.hasGaps ? 'null' : undefined, options));
}

function gather(
  engine: Engine,
  type: AnyType,
  slices: readonly Slice[],
  picks: Int32Array,
  gap: Gap,
  options: TakeOptions,
): Column {
  const { kernels } = engine;
  const { length } = picks;
  const isBlank = gap !== 'zero' && slices.every(({ column }) => column.nullCount === column.length);
  const [layout, width, isSpans] = [valuesLayout(type), bytesPerValue(type), hasOffsets(type)];
  options.account?.add(Math.ceil(length / 4) + (isSpans ? 4 * length : 0));
  if (!isSpans && width >= 1) options.countBytes?.(length * width);
  if (isBlank || type.kind === 'void' || length === 0) return nullColumn(type, length);
  const sourceBytes = lengthOf(slices) * width + lengthOf(slices.map(spanOf));
  if (sourceBytes > BYTES_PER_COPY * (length + 8)) [slices, picks] = onlyPicked(slices, picks);
  else options.account?.budget.check(sourceBytes);

  kernels.reset();
  const hasNulls = gap === 'null' || slices.some(({ column }) => column.nullCount > 0);
  const picked = hasNulls || layout || isSpans ? loadWords(engine, picks) : 0;
  function gathered(source: Address, size: number): Address {
    const out = room(engine, length * size);
    kernels.gatherValues(source, size, picked, length, out);
    return out;
  }
  const bits = room(engine, length / 8);
  const valid = hasNulls ? gathered(loadBits(engine, slices, 'validity', gap === 'zero' ? 255 : 0), 1) : 0;
  const nullCount = valid && length - kernels.packBits(valid, length, bits);
  const validity = nullCount ? copyOut(engine, bits, Math.ceil(length / 8)) : null;

  let offsets: Int32Array | null = null;
  let values: Column['values'] = null;
  if (isSpans) {
    const [starts, ends] = [loadOffsets(engine, slices), room(engine, 4 * length + 4)];
    const total = kernels.gatherOffsets(starts, valid, picked, length, ends);
    options.countBytes?.(layout ? total : total * PICK_BYTES);
    offsets = copyWords(engine, ends, length + 1);
    slices = slices.map(spanOf);
    if (layout) {
      values = gatherBytes(engine, [loadValues(engine, slices, 1), starts, picked, ends], offsets);
    } else {
      const out = room(engine, 4 * total);
      kernels.gatherIndexes(starts, picked, ends, length, out);
      [picks, gap] = [copyWords(engine, out, total), undefined];
    }
  } else if (type.kind === 'boolean') {
    kernels.packBits(gathered(loadBits(engine, slices, 'values'), 1), length, bits);
    values = copyOut(engine, bits, Math.ceil(length / 8));
  } else if (layout) {
    const { buffer } = copyOut(engine, gathered(loadValues(engine, slices, width), width), length * width);
    values = new layout[0](buffer, 0, length * layout[1]);
  }

  const children = childTypes(type).map((child, index) => {
    const isNullable = type.kind !== 'struct' || type.fields[index].nullable;
    return gather(engine, child, fieldOf(slices, index), picks, gap && (isNullable ? 'null' : 'zero'), options);
  });
  return { length, nullCount, validity, offsets, values, children };
}

/** The bytes of strings, whose new `offsets` are at `ends` too. Many leave in pieces, so the engine never holds them all. */
function gatherBytes(
  engine: Engine,
  [source, starts, picks, ends]: readonly Address[],
  offsets: Int32Array,
): Uint8Array {
  const length = offsets.length - 1;
  function piece(first: number, last: number): Uint8Array {
    const size = offsets[last] - offsets[first];
    if (last - first === 1) {
      // One value is a run of the source already, and may be too long to hold twice.
      const start = source + engine.words[(starts >> 2) + engine.words[(picks >> 2) + first]];
      return engine.bytes.subarray(start, start + size);
    }
    const out = room(engine, size);
    engine.kernels.gatherBytes(source, starts, picks + 4 * first, ends + 4 * first, last - first, out);
    free(engine, out, size);
    return engine.bytes.subarray(out, out + size);
  }
  if (offsets[length] <= PIECE_BYTES) return new Uint8Array(piece(0, length));
  const bytes = new Uint8Array(offsets[length]);
  for (let first = 0, last = length; first < length; first = last, last = length) {
    while (last - first > 1 && offsets[last] - offsets[first] > PIECE_BYTES) last = (first + last) >>> 1;
    bytes.set(piece(first, last), offsets[first]);
  }
  return bytes;
}

/** A slice for each value that is picked, so that a few values of a long column do not cost a copy of it all. */
function onlyPicked(slices: readonly Slice[], picks: Int32Array): [Slice[], Int32Array] {
  const picked: Slice[] = [];
  const moved = picks.map((pick) => {
    if (pick < 0) return pick;
    let at = 0;
    for (; pick >= slices[at].end - slices[at].start; at++) pick -= slices[at].end - slices[at].start;
    const { column, start } = slices[at];
    return picked.push({ column, start: start + pick, end: start + pick + 1 }) - 1;
  });
  return [picked, moved];
}

/** One value of a column, `length` times. */
export function repeatValue(type: AnyType, column: Column, row: number, length: number, budget?: MemoryBudget): Column {
  budget?.check(PICK_BYTES * length);
  const options = { countBytes: (bytes: number) => budget?.rows.add(bytes), account: budget?.rows };
  return take(type, [{ column, start: row, end: row + 1 }], new Int32Array(length), options);
}

/** The values at `rows`, which ascend. They are copied only if a row between them is left out. */
export function takeRows(type: AnyType, column: Column, rows: Int32Array): Column {
  const [start, end] = [rows[0], rows[rows.length - 1] + 1];
  return end - start === rows.length ? sliceColumn(type, column, start, end) : take(type, [whole(column)], rows);
}

/** The same rows over the same buffers, in batches that `take` has room for. */
export function smallBatches(schema: StructType, batches: readonly Batch[]): Batch[] {
  return batches.flatMap((batch) => {
    const cut: Batch[] = [];
    for (let start = 0, end = 0; start < batch.length; start = end) {
      ({ end } = runWithin(MAX_BATCH_BYTES, IN_COLUMNS, schema, asStruct(batch), start, batch.length));
      cut.push(sliceBatch(schema, batch, start, end));
    }
    return cut;
  });
}
