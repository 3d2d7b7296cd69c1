// What each type that has no children is in a column: how it is stored, read back and shown.
import type { AnyType, TypeName } from '../types/index.js';
import type { Values } from './column.js';
import { hexBytes, intervalLiteral, javaNumber, sparkYear, wallClock } from './display.js';
import { each, type Range, readDates, readLongs, readTimestamps, stored, withNulls } from './range.js';
import { bitAt } from './slice.js';
import { readStrings } from './strings.js';
import { dateText, decimalText, intervalText, timestampText } from './text.js';

export type AtomicName = Exclude<TypeName, 'array' | 'map' | 'struct'>;
type Atomic<Name extends AtomicName = AtomicName> = Extract<AnyType, { readonly kind: Name }>;

/** What `collect()` gives for each type. The static types of rows are made from this. */
export interface ReadBack<Long = number | bigint> {
  void: null;
  boolean: boolean;
  byte: number;
  short: number;
  integer: number;
  long: Long;
  float: number;
  double: number;
  decimal: string;
  string: string;
  binary: Uint8Array;
  date: Date;
  time: string;
  timestamp: Date;
  timestamp_ntz: Date;
  interval: string;
}

interface ValuesClass {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/** The array that holds a type's values, and how many of its elements make one value: 0 if offsets say. */
export type ValuesLayout = readonly [ValuesClass, number];

interface TypeRow<Type> {
  readonly layout?: ValuesLayout;
  /** What a value is in JSON. */
  readonly json: 'null' | 'boolean' | 'number' | 'string';
  read(range: Range, type: Type): unknown[];
  /** The text of `show`, for a value that is not null and was read with `times: 'count'`. */
  show(value: never, type: Type, timeZone: string): string;
}

const number = (values: ValuesClass, show: (value: number) => string = String): TypeRow<unknown> => ({
  layout: [values, 1],
  json: 'number',
  read: stored,
  show,
});

const timestamp = (isInstant: boolean): TypeRow<unknown> => ({
  layout: [BigInt64Array, 1],
  json: 'string',
  read(range) {
    const { column, style } = range;
    const longs = column.values as BigInt64Array;
    if (style.times === 'count') return stored(range);
    if (style.times === 'text') return each(range, (i) => timestampText(longs[i]) + (isInstant ? 'Z' : ''));
    return readTimestamps(range, isInstant ? 'timestamp' : 'timestamp_ntz');
  },
  show: (micros, _type, timeZone) => wallClock(micros, isInstant ? timeZone : 'UTC'),
});

/** ISO 8601 with as many digits of the second as it needs: `13:05:00.25`. */
function timeOfDayText(nanos: bigint): string {
  const [seconds, fraction] = [Math.floor(Number(nanos) / 1e9), Number(nanos) % 1e9];
  const part = (size: number) => String(Math.floor(seconds / size) % 60).padStart(2, '0');
  return `${part(3600)}:${part(60)}:${part(1)}${fraction ? `.${String(fraction).padStart(9, '0').replace(/0+$/, '')}` : ''}`;
}

const ROWS: { readonly [Name in AtomicName]: TypeRow<Atomic<Name>> } = {
  void: { json: 'null', read: ({ start, end }) => new Array(end - start).fill(null), show: String },
  boolean: {
    layout: [Uint8Array, 1 / 8],
    json: 'boolean',
    read: (range) => each(range, (i) => bitAt(range.column.values as Uint8Array, i) === 1),
    show: String,
  },
  byte: number(Int8Array),
  short: number(Int16Array),
  integer: number(Int32Array),
  long: {
    ...number(BigInt64Array),
    read: (range) => (range.style.longs === 'bigint' ? stored(range) : withNulls(range, readLongs(range))),
  },
  float: number(Float32Array, (value) => javaNumber(value, true)),
  double: number(Float64Array, (value) => javaNumber(value, false)),
  decimal: {
    // The low word is first.
    layout: [Uint32Array, 4],
    json: 'number',
    read: (range, { scale }) => each(range, (i) => decimalText(range.column.values as Uint32Array, i, scale)),
    show: String,
  },
  string: {
    layout: [Uint8Array, 0],
    json: 'string',
    read(range) {
      const { column, start, end } = range;
      return withNulls(range, readStrings(column.values as Uint8Array, column.offsets as Int32Array, start, end));
    },
    show: String,
  },
  binary: {
    layout: [Uint8Array, 0],
    json: 'string',
    read(range) {
      const [bytes, offsets] = [range.column.values as Uint8Array, range.column.offsets as Int32Array];
      // Not `slice`, which on a Node Buffer does not copy.
      return each(range, (i) => new Uint8Array(bytes.subarray(offsets[i], offsets[i + 1])));
    },
    show: hexBytes,
  },
  // Days since 1970.
  date: {
    layout: [Int32Array, 1],
    json: 'string',
    read(range) {
      const days = range.column.values as Int32Array;
      const { times } = range.style;
      if (times === 'count') return stored(range);
      return times === 'text' ? each(range, (i) => dateText(days[i])) : readDates(range);
    },
    show: (days) => sparkYear(dateText(days)),
  },
  // Nanoseconds since midnight.
  time: {
    layout: [BigInt64Array, 1],
    json: 'string',
    read(range) {
      const nanos = range.column.values as BigInt64Array;
      return range.style.times === 'count' ? stored(range) : each(range, (i) => timeOfDayText(nanos[i]));
    },
    show: timeOfDayText,
  },
  // Microseconds since 1970.
  timestamp: timestamp(true),
  timestamp_ntz: timestamp(false),
  // Microseconds.
  interval: {
    layout: [BigInt64Array, 1],
    json: 'string',
    read(range) {
      const micros = range.column.values as BigInt64Array;
      return range.style.times === 'count' ? stored(range) : each(range, (i) => intervalText(micros[i]));
    },
    show: intervalLiteral,
  },
};

export const rowOf = (type: Atomic): TypeRow<Atomic> => ROWS[type.kind];

export const isAtomic = (type: AnyType): type is Atomic => type.kind in ROWS;

export const valuesLayout = (type: AnyType): ValuesLayout | undefined =>
  isAtomic(type) ? rowOf(type).layout : undefined;

export const hasOffsets = (type: AnyType): boolean =>
  type.kind === 'array' || type.kind === 'map' || valuesLayout(type)?.[1] === 0;

/** The bytes of a value's offset, or else of the value itself. A struct takes none. */
export function bytesPerValue(type: AnyType): number {
  const layout = valuesLayout(type);
  return hasOffsets(type) ? 4 : layout ? layout[0].BYTES_PER_ELEMENT * layout[1] : 0;
}

/** Integers, floats and decimals. */
export const isNumeric = (type: AnyType): boolean => isAtomic(type) && rowOf(type).json === 'number';
