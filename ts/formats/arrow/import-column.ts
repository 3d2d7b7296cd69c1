import { hasOffsets } from '../../columns/atomic-types.js';
import type { Column, Values } from '../../columns/column.js';
import { nullColumn } from '../../columns/nulls.js';
import { sliceBits } from '../../columns/slice.js';
import { RowforgeError } from '../../errors.js';
import type { Account } from '../../memory.js';
import { type AnyType, childTypes, fieldPath } from '../../types/index.js';
import { lengthOf, whole } from '../../wasm/buffers.js';
import { bytesOf, countClear, isSet } from './bits.js';
import { type CountBytes, damaged, MAX_OFFSET } from './faults.js';
import { type ArrowArray, type ArrowField, type ArrowType, type Numbers, TypeId } from './foreign.js';
import { checkUtf8, flattenViews, VIEW_BYTES } from './import-bytes.js';
import { importValues, type Refuse, strideOf } from './import-values.js';
import { PICK_BYTES, take } from './take.js';

/** The column that is being imported, for errors and limits. */
export interface ImportContext {
  readonly file?: string;
  readonly path: string;
  readonly countBytes: CountBytes;
  readonly countEmpty: (count: number) => void;
  /** Counts the copies that are no expansion, and so are only a budget's concern. */
  readonly scratch: Account | undefined;
  /** The values of each dictionary seen so far, since many batches share one. */
  readonly dictionaries: WeakMap<ArrowArray, Column>;
  /** Where a value is in the table. Nothing if it lies under a null, where Arrow allows any bytes. */
  locate(index: number): { row?: number; path: string } | undefined;
}

/** Whether a column of this type may have any length without a byte in any buffer. */
export function takesNoBytes({ typeId, children, byteWidth, listSize }: ArrowType): boolean {
  if (typeId === TypeId.Null || byteWidth === 0 || listSize === 0) return true;
  return (
    (typeId === TypeId.Struct || listSize !== undefined) && (children ?? []).every(({ type }) => takesNoBytes(type))
  );
}

/** Checks `length` values of `array` from `start`, and gives them the layout of `type`, copying only if it differs. */
export function importColumn(
  from: ArrowType,
  type: AnyType,
  array: ArrowArray | undefined,
  start: number,
  length: number,
  context: ImportContext,
): Column {
  const { file, path, countBytes, scratch } = context;
  const { typeId } = from;
  function need(holds: unknown, reason = 'a buffer is too short for its column'): asserts holds {
    if (!holds) throw damaged(reason, { file, path });
  }
  if (length === 0) return nullColumn(type, 0);
  need(array && start + length <= array.length, 'a column is shorter than its parent');
  const firstBit = (array.offset ?? 0) + start;
  const bits = (bitmap: Numbers | undefined) => {
    need(bitmap && bitmap.byteLength * 8 >= firstBit + length);
    return sliceBits(bytesOf(bitmap), firstBit, firstBit + length);
  };
  const run = (buffer: Numbers | undefined, stride: number, extra = 0) => {
    need(buffer && buffer.length >= (start + length) * stride + extra);
    return buffer.subarray(start * stride, (start + length) * stride + extra);
  };

  const isChecked = array.checkedAs === typeId && length === array.length;
  if (type.kind === 'void') countBytes(length);
  const bitmap = array.nullBitmap?.length && array.nullCount !== 0 ? bits(array.nullBitmap) : null;
  const nullCount =
    type.kind === 'void' ? length : bitmap ? (isChecked && array.nullCount) || countClear(bitmap, length) : 0;
  if (nullCount === length) return nullColumn(type, length);
  const validity = nullCount ? bitmap : null;
  const locate = (index: number) => (isSet(validity, index) ? context.locate(index) : undefined);

  if (typeId === TypeId.Dictionary) {
    const indices = run(array.values, 1);
    const chunks = (array.dictionary?.data ?? []).map((chunk) => importDictionary(from, type, chunk, context));
    scratch?.budget.check(PICK_BYTES * length);
    const slices = chunks.map(whole);
    const size = lengthOf(slices);
    const picks = new Int32Array(length).fill(-1);
    for (let i = 0; i < length; i++) {
      if (!isSet(validity, i)) continue;
      const pick = Number(indices[i]);
      need(pick >= 0 && pick < size, 'an index is outside its dictionary');
      picks[i] = pick;
    }
    return take(type, slices, picks, { hasGaps: !!validity, countBytes, account: scratch });
  }

  const refuse: Refuse = (index, value, reason, advice) => {
    const at = locate(index);
    const details = { file, ...at, expected: type.simpleString(), value, advice };
    if (at) throw new RowforgeError('VALUE_OUT_OF_BOUNDS', `${value} ${reason}`, details);
  };
  let offsets: Int32Array | null = null;
  let values: Values | null = null;
  // The part of the bytes, or of the children, that these values use.
  let [first, end] = [start, start + length];
  const width = from.byteWidth ?? from.listSize;
  if (typeId === TypeId.Utf8View || typeId === TypeId.BinaryView) {
    scratch?.add(4 * length);
    const flat = flattenViews(run(array.values, VIEW_BYTES), array.variadicBuffers ?? [], validity, countBytes);
    need(flat, 'a view points outside its buffer');
    ({ offsets, values } = flat);
  } else if (from.readAs === 'text') {
    scratch?.add(TIME_TEXT_BYTES * length);
    ({ offsets, values } = timesAsText(run(array.values, 1), from.unit as number, refuse));
  } else if (hasOffsets(type)) {
    if (width === undefined) {
      const given = run(array.valueOffsets, 1, 1);
      [first, end] = [Number(given[0]), Number(given[length])];
      if (end - first > MAX_OFFSET) countBytes(end - first);
      if (!isChecked && (first !== 0 || !(given instanceof Int32Array))) scratch?.add(4 * length);
      offsets = isChecked ? (given as Int32Array) : rebase(given, first, end);
      need(offsets, 'offsets run backwards');
    } else {
      [first, end] = [first * width, end * width];
      countBytes(end - first > MAX_OFFSET ? end - first : length * 4);
      offsets = new Int32Array(length + 1).map((_, index) => index * width);
    }
    if (!from.children) {
      need(end <= (array.values?.length ?? 0));
      values = bytesOf(array.values ?? new Uint8Array()).subarray(first, end);
    }
  } else if (type.kind === 'boolean') values = bits(array.values);
  else if (isChecked && array.micros) values = array.micros;
  else if (isChecked && typeId === TypeId.Decimal && type.kind === 'decimal') values = array.values as Values;
  else if (type.kind !== 'struct') {
    const given = run(array.values, strideOf(from));
    values = importValues(from, type, given, refuse, (bytes) => scratch?.add(bytes));
  }
  if (type.kind === 'string' && !(isChecked && typeId === TypeId.Utf8)) {
    checkUtf8(offsets as Int32Array, values as Uint8Array, (index) => {
      if (locate(index)) throw damaged('a string is not UTF-8', { file, ...locate(index) });
    });
  }

  // A map's keys and values are the fields of its one child.
  const fields = (type.kind === 'map' ? from.children?.[0].type : from)?.children as ArrowField[];
  const arrays = (type.kind === 'map' ? array.children?.[0] : array)?.children;
  if (offsets && fields?.every((field) => takesNoBytes(field.type))) context.countEmpty(end - first);
  const children = childTypes(type).map((child, index) => {
    const { name, type: childFrom } = fields[index];
    const childContext: ImportContext = offsets
      ? { ...context, locate: (element) => locateElement(offsets, element, locate) }
      : { ...context, path: fieldPath(path, name), locate: (row) => within(locate(row), name) };
    return importColumn(childFrom, child, arrays?.[index], first, end - first, childContext);
  });
  return { length, nullCount, validity, offsets, values, children };
}

/** 32-bit offsets from 0, or null if they are out of order. */
function rebase(given: Numbers, first: number, end: number): Int32Array | null {
  const isOurs = given instanceof Int32Array && first === 0;
  const offsets = isOurs ? given : new Int32Array(given.length);
  // One that is out of range becomes -1, where in 32 bits it could wrap to look right.
  for (let i = 0; !isOurs && i < offsets.length; i++) {
    offsets[i] = given[i] < first || given[i] > end ? -1 : Number(given[i]) - first;
  }
  for (let i = 1; i < offsets.length; i++) if (offsets[i] < offsets[i - 1]) return null;
  return first < 0 || end < first ? null : offsets;
}

type Location = ReturnType<ImportContext['locate']>;

const within = (at: Location, name: string): Location => at && { ...at, path: fieldPath(at.path, name) };

function locateElement(offsets: Int32Array, element: number, locate: ImportContext['locate']): Location {
  let list = 0;
  for (let step = 2 ** 30; step >= 1; step /= 2) if (offsets[list + step] <= element) list += step;
  const at = locate(list);
  return at && { ...at, path: `${at.path}[${element - offsets[list]}]` };
}

function importDictionary(from: ArrowType, type: AnyType, chunk: ArrowArray, context: ImportContext): Column {
  const entries = { ...context, locate: () => ({ path: context.path }) };
  const column =
    context.dictionaries.get(chunk) ??
    importColumn(from.dictionary as ArrowType, type, chunk, 0, chunk.length, entries);
  context.dictionaries.set(chunk, column);
  return column;
}

/** The longest time of day, and its offset. */
const TIME_TEXT_BYTES = 22;
const SECONDS_PER_DAY = 86_400;
const [ZERO, COLON, POINT] = [0x30, 0x3a, 0x2e];

/** Times of day in a `Unit`, as ISO 8601 with as many digits of the second as each needs: `13:05:00.25`. */
function timesAsText(times: Numbers, unit: number, refuse: Refuse): { offsets: Int32Array; values: Uint8Array } {
  const perSecond = 1000 ** unit;
  const offsets = new Int32Array(times.length + 1);
  const values = new Uint8Array(times.length * ('00:00:00.'.length + 3 * unit));
  let end = 0;
  for (let i = 0; i < times.length; offsets[++i] = end) {
    const time = Number(times[i]);
    // PostgreSQL and DuckDB allow 24:00:00.
    if (time < 0 || time > SECONDS_PER_DAY * perSecond) {
      refuse(i, times[i], 'is not a time of day.');
      continue;
    }
    const seconds = Math.floor(time / perSecond);
    for (let size = 3600; size >= 1; size /= 60) {
      const part = Math.floor(seconds / size) % 60;
      if (size < 3600) values[end++] = COLON;
      values[end++] = ZERO + Math.floor(part / 10);
      values[end++] = ZERO + (part % 10);
    }
    let fraction = time % perSecond;
    if (fraction > 0) values[end++] = POINT;
    for (let size = perSecond / 10; fraction > 0; fraction %= size, size /= 10) {
      values[end++] = ZERO + Math.floor(fraction / size);
    }
  }
  return { offsets, values };
}
