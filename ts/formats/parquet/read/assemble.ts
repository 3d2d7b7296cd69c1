import type { Advice } from '../../../advice.js';
import type { Address } from '../../../wasm/kernels.js';
import { Damage } from '../../../wasm/parquet-abi.js';
import { check } from '../../arrow/faults.js';
import { type ArrowArray, TypeId } from '../../arrow/foreign.js';
import { DAMAGE, type ParquetEngine } from '../engine.js';
import type { DecodedChunk } from './chunk.js';
import type { Leaf, ParquetField } from './fields.js';
import type { DecodedValues } from './values.js';

/** Where the columns of one row group come from. */
export interface ChunkSource {
  readonly engine: ParquetEngine;
  /** Decodes the chunk of `leaf`, after which the one before it is gone. */
  read(leaf: Leaf): Promise<DecodedChunk>;
  /** Throws for a value of `leaf`, given the row of the row group that it is in. */
  refuse(leaf: Leaf, row: number, reason: string, advice?: Advice): never;
}

const MISMATCH = DAMAGE[Damage.LengthsDiffer];

/**
 * Turns Dremel's levels into Arrow's bitmaps and offsets. `length` is how many values the parent has room for. A field is
 * read from the levels of its first leaf, so a parent hands that `chunk` on to its first child.
 */
export async function assembleArray(
  parquetField: ParquetField,
  length: number,
  source: ChunkSource,
  chunk?: DecodedChunk,
): Promise<ArrowArray> {
  const { engine } = source;
  const [leaf] = parquetField.leaves;
  chunk ??= await source.read(leaf);
  const { type, nullable } = parquetField.field;
  const { validity, offsets, valueCount } = readSlots(engine, parquetField, chunk, length);
  // A required field under a null struct is not defined, and holds a zero.
  const nullCount = nullable ? length - valueCount : 0;
  const nullBitmap = nullCount ? engine.copyOut(validity, Math.ceil(length / 8)) : null;

  if (type.children) {
    check(
      parquetField.children.length > 0 || chunk.values.count === 0,
      'the placeholder of an empty struct has values',
    );
    const valueOffsets = offsets ? new Int32Array(engine.copyOut(offsets, 4 * length + 4).buffer) : undefined;
    const children: ArrowArray[] = [];
    for (const child of parquetField.children) {
      children.push(
        await assembleArray(child, valueOffsets?.[length] ?? length, source, children.length ? undefined : chunk),
      );
    }
    return { length, nullCount, nullBitmap, valueOffsets, children, checkedAs: type.typeId };
  }
  check(valueCount === chunk.values.count, MISMATCH);
  if (nullCount === length) return { length, nullCount, nullBitmap, checkedAs: type.typeId };
  const decoded = valueCount < length ? spread(engine, chunk.values, validity, length) : chunk.values;
  const buffers = leaf.buffers(engine, decoded, (index, ...why) =>
    source.refuse(leaf, rowOfValue(engine, parquetField, chunk, index), ...why),
  );
  // A copy would make the values of times, which are made only when asked for.
  return Object.assign(buffers, {
    length,
    nullCount,
    nullBitmap,
    checkedAs: buffers.isChecked ? type.typeId : undefined,
  });
}

function readSlots(
  engine: ParquetEngine,
  { field, slot, definition }: ParquetField,
  chunk: DecodedChunk,
  length: number,
) {
  const { entries, repetitions, definitions } = chunk;
  check(repetitions ? length <= entries : length === entries, MISMATCH);
  const isList = field.type.typeId === TypeId.List || field.type.typeId === TypeId.Map;
  const validity = engine.allocate(Math.ceil(length / 8));
  const offsets = isList ? engine.allocate(4 * length + 4) : 0;
  const { readSlots, packLevels } = engine.kernels;
  let valueCount = length;
  if (repetitions) {
    valueCount = readSlots(
      definitions,
      repetitions,
      entries,
      slot.definition,
      slot.repetition,
      definition,
      length,
      validity,
      offsets,
    );
  } else if (chunk.values.count < entries) valueCount = packLevels(definitions, entries, definition, validity);
  return { validity, offsets, valueCount };
}

/** Gives each value its slot, and leaves zeros or empty values in the others. */
function spread(engine: ParquetEngine, decoded: DecodedValues, validity: Address, count: number): DecodedValues {
  const { width, offsets, bytes, isUtf8 } = decoded;
  const out = engine.allocate(offsets ? 4 * count + 4 : count * width);
  if (offsets) engine.kernels.spreadOffsets(offsets, validity, count, out);
  else engine.kernels.spread(bytes, width, validity, count, out);
  return { count, width, offsets: offsets && out, bytes: offsets ? bytes : out, isUtf8 };
}

function rowOfValue(
  { view }: ParquetEngine,
  { slot }: ParquetField,
  { repetitions, definitions }: DecodedChunk,
  index: number,
): number {
  if (!repetitions) return index;
  let row = -1;
  for (let at = 0, seen = 0; seen <= index; at += 2) {
    if (view.getUint16(repetitions + at, true) === 0) row++;
    if (view.getUint16(definitions + at, true) >= slot.definition) seen++;
  }
  return row;
}
