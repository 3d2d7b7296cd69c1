import { check } from '../../../arrow/faults.js';
import { type ArrowArray, TypeId } from '../../../arrow/foreign.js';
import { type Dense, wordsOf } from '../format.js';
import type { Chunk } from './chunk.js';
import type { Leaf, Shape } from './shape.js';

/** Throws for a value of `leaf`, given the row of the row group that it is in. */
export type RejectRow = (leaf: Leaf, row: number, reason: string, advice?: string) => never;

/** Turns Dremel's levels into Arrow's bitmaps and offsets. `length` is how many values the parent has room for. */
export function assemble(
  shape: Shape,
  length: number,
  chunks: ReadonlyMap<number, Chunk>,
  reject: RejectRow,
): ArrowArray {
  const [leaf] = shape.leaves;
  const chunk = chunks.get(leaf.index) as Chunk;
  const { typeId } = shape.field.type;
  const isLeaf = shape.children.length === 0;
  const isList = typeId === TypeId.List || typeId === TypeId.Map;
  const isFull = chunk.values.count === chunk.entries && !chunk.repetitions;
  check(!isFull || chunk.entries === length, MISMATCH);
  const { defined, valueOffsets } = isFull ? NO_SLOTS : readSlots(shape, chunk, length, isList);
  // A required field under a null struct is not defined, and holds a zero.
  const array = { length, nullBitmap: shape.field.nullable ? defined : null };

  if (!isLeaf) {
    const children = shape.children.map((child) => assemble(child, valueOffsets?.[length] ?? length, chunks, reject));
    return { ...array, valueOffsets, children };
  }
  const values = defined && chunk.values.count < length ? spread(chunk.values, defined, length) : chunk.values;
  return { ...array, ...leaf.buffers(values, (index, ...why) => reject(leaf, rowOf(shape, chunk, index), ...why)) };
}

const MISMATCH = 'the columns of a row group differ in length';
const NO_SLOTS = { defined: null, valueOffsets: undefined };

function readSlots(shape: Shape, { entries, repetitions, definitions }: Chunk, length: number, isList: boolean) {
  check(length <= entries && definitions, MISMATCH);
  const { definition: isValue } = shape;
  const { definition: hasSlot, repetition: deepest } = shape.slot;
  const defined = new Uint8Array(Math.ceil(length / 8));
  const valueOffsets = isList ? new Int32Array(length + 1) : undefined;
  let slots = 0;
  let elements = 0;
  for (let i = 0; i < entries; i++) {
    const definition = definitions[i];
    const repetition = repetitions ? repetitions[i] : 0;
    if (repetition <= deepest && definition >= hasSlot) {
      if (definition >= isValue) defined[slots >>> 3] |= 1 << (slots & 7);
      slots++;
    } else if (valueOffsets && repetition === deepest + 1) {
      check(slots > 0 && definition > isValue && definitions[i - 1] > isValue, 'a list goes on that has not begun');
    }
    if (valueOffsets && repetition <= deepest + 1 && definition > isValue) elements++;
    if (valueOffsets) valueOffsets[slots] = elements;
  }
  check(slots === length, MISMATCH);
  return { defined, valueOffsets };
}

/** Moves each value to its slot, in place and from the back, and leaves zeros in the others. */
function spread(dense: Dense, defined: Uint8Array, length: number): Dense {
  const { offsets, bytes, width } = dense;
  const cells = width % 4 ? bytes : wordsOf(bytes);
  const stride = width % 4 ? width : width >> 2;
  for (let slot = length - 1, left = dense.count; slot >= left; slot--) {
    const isDefined = (defined[slot >>> 3] >> (slot & 7)) & 1;
    if (offsets) offsets[slot + 1] = offsets[left];
    left -= isDefined;
    for (let k = 0; k < stride; k++) cells[slot * stride + k] = isDefined ? cells[left * stride + k] : 0;
  }
  return { ...dense, count: length };
}

function rowOf({ slot }: Shape, { repetitions, definitions }: Chunk, index: number): number {
  if (!repetitions || !definitions) return index;
  let row = -1;
  for (let i = 0, seen = 0; seen <= index; i++) {
    if (repetitions[i] === 0) row++;
    if (definitions[i] >= slot.definition) seen++;
  }
  return row;
}
